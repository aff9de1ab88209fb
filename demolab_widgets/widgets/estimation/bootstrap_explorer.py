"""How far to trust a matrix, given how many individuals were studied."""

from collections.abc import Iterable
from typing import Unpack

import numpy as np
import traitlets

from ... import examples
from ...compute import MatrixModel
from ...compute.checks import Floats
from ...compute.estimation.bootstrap import Bootstrap
from ...kit import Number, NumberList, Options, Trials
from ..matrices.matrix_widget import MatrixWidget, ModelChoice
from .interval_panels import IntervalPanels


class BootstrapExplorer(MatrixWidget):
    """Intervals for λ, the entries, the stable structure and reproductive value.

    `sample_sizes` is the number studied in each stage: by default an example's real ones, or
    else 50. Controls: examples, stages, matrix, sample_sizes, effort, sampling, level.
    Panels: histogram, structure, entries, diagram. `result` is the bootstrap.
    """

    TITLE = "How sure is this matrix?"
    FOLDED = ("examples", "stages", "matrix")
    OPTIONAL = ("diagram",)

    result = traitlets.Instance(Bootstrap, read_only=True, allow_none=True)

    def __init__(
        self,
        model: ModelChoice = "barnacle",
        sample_sizes: Iterable[float] | None = None,
        *,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(model, None, show_start=False, seed=seed, **options)
        if sample_sizes is None:
            published = examples.load(model).sample_sizes if isinstance(model, str) else ()
            sample_sizes = published or [50] * self.matrix.size
        self._intervals = IntervalPanels(self)
        self.trials = Trials(self)
        controls = {
            "sample_sizes": NumberList("Individuals studied in each stage", sample_sizes, low=1),
            "effort": Number("Multiply those numbers by", 1, slider=(0.25, 16, 0.25), above=0),
            **self._intervals.controls,
        }
        again = self.button("Resample again", self.draw_again, "dl-main-action")
        self.arrange(controls, self._intervals.panels, [again])

    def draw(self, model: MatrixModel, initial: Floats) -> None:
        self.controls["sample_sizes"].hint.show(f"In order: {', '.join(model.stages)}.")
        sizes = np.maximum(np.round(self.read("effort") * np.array(self.read("sample_sizes"))), 1)

        def show(result: Bootstrap) -> None:
            self.publish(result=result)
            low, high = self._intervals.interval(result)
            outcome = f"{low:.3f} to {high:.3f}, a width of {high - low:.3f}"
            self.trials.record(outcome, interval=self._intervals.bracket(result))
            earlier = self.trials.curves("interval")
            self.reading.show(self._intervals.draw(result, earlier))
            self.note(
                [*model.warnings, *result.warnings],
                f"This study has {sizes.sum():,.0f} individuals in all.",
            )

        self.work(self._intervals.job(model, sizes, seed=self.held_seed), show)
