"""The base of widgets that start from a matrix."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, Unpack

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ... import examples
from ...compute import MatrixModel, checks
from ...compute.matrices.matrix import as_matrix_model
from ...forms.models.matrix import matrix_examples
from ...forms.models.matrix_control import MatrixControl, Population, stage_count
from ...kit import Control, Html, LabWidget, Options
from ...kit.browser.linking import Linking
from ...report.life_cycle import MOST_DRAWN, life_cycle
from ...report.organisms import FigureChoice, stage_figures

ModelChoice: TypeAlias = "MatrixModel | str | MatrixWidget | ArrayLike"


class MatrixWidget(LabWidget):
    """Adds the controls "examples", "stages" and "matrix", and the panel "diagram".

    Parameters
    ----------
    model : MatrixModel, matrix, name of an example, or another such widget to follow
    initial : starting numbers, optional
    figure : the name of a drawing, or a name for each stage. Examples have their own.

    Attributes
    ----------
    model, initial
        Observable traits. Setting either one fills in the grid.
    """

    model = traitlets.Instance(MatrixModel, allow_none=True)
    initial = traitlets.Tuple()

    def __init__(
        self,
        model: ModelChoice,
        initial: ArrayLike | None,
        *,
        show_start: bool = True,
        figure: FigureChoice = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        start = as_population(model)
        stage_figures(figure, start.model.stages)  # A wrong name is refused at once.
        self._opening_stages, self._chosen_figure = start.model.stages, figure
        self._example_figures: dict[str, str] = {}
        self.matrix = MatrixControl(
            start.model, start.initial if initial is None else initial, show_start=show_start
        )
        picker, stages = matrix_examples(self.matrix), stage_count(self.matrix)
        self._base_controls = {"examples": picker, "stages": stages, "matrix": self.matrix}
        self._base_panels["diagram"] = self._diagram = Html("dl-diagram")
        self.accept("model", self._load_model)
        self.accept("initial", self.start_from)
        self._leader = model if isinstance(model, MatrixWidget) else None

    def arrange(
        self,
        controls: Mapping[str, Control],
        panels: Mapping[str, widgets.DOMWidget],
        toolbar: Sequence[widgets.Widget] = (),
    ) -> None:
        super().arrange(controls, panels, toolbar)
        if self.draws("diagram") or self.draws("arithmetic"):
            self.children = [*self.children, Linking()]
        if self._leader:
            self._leader.observe(self._follow_leader, ["model", "initial"])

    @property
    def figure(self) -> FigureChoice:
        """The drawings of the stages. Editing a rate keeps them, and renaming a stage does not."""
        stages = self.matrix.value.model.stages
        if self._chosen_figure and stages == self._opening_stages:
            return self._chosen_figure
        return self._example_figures if stages == tuple(self._example_figures) else None

    def update(self) -> None:
        model, initial = self.matrix.value
        self._example_figures = examples.figures_of(model) or self._example_figures
        self.publish(model=model, initial=initial)
        if self.draws("diagram"):
            in_view = sorted({*self.matrix.rows, *self.matrix.columns})
            stages = in_view if len(initial) > MOST_DRAWN else None
            self._diagram.show(life_cycle(model, stages, figure=self.figure))
        self.note(model.warnings)
        self.draw(model, np.array(initial))

    def draw(self, model: MatrixModel, initial: checks.Floats) -> None:
        """Fill in the reading and the subclass's own panels."""
        raise NotImplementedError

    def start_from(self, initial: ArrayLike) -> None:
        self.matrix.value = self.matrix.value.model, initial

    def close(self) -> None:
        if self.comm is not None and (leader := getattr(self, "_leader", None)):
            leader.unobserve(self._follow_leader, ["model", "initial"])
        super().close()

    def _follow_leader(self, change: dict[str, Any]) -> None:
        if (population := as_population(change["owner"])) != self.matrix.value:
            self.matrix.value = population

    def _load_model(self, model: MatrixModel) -> None:
        fits = len(model.stages) == len(self.initial)
        self.matrix.value = (model, self.initial) if fits else as_population(model)


def as_population(model: ModelChoice) -> Population:
    if isinstance(model, MatrixWidget):
        return Population(*model.matrix.value)
    if isinstance(model, str):
        example = examples.load(model)
        return Population(example.model, example.initial)
    model = as_matrix_model(model)
    return Population(model, (10.0,) * len(model.stages))
