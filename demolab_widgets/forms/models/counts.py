"""The editor for a series of counts, and its form."""

from dataclasses import replace
from typing import Any

import numpy as np

from ... import examples
from ...compute import CountModel, ModelError
from ...files import AmbiguousError, read_text
from ...files.tables.records.count_series import count_model
from ...files.tables.result import Reading
from ...kit import OptionalNumber, Switch, Words
from ...kit.file_transfer import Upload
from ...report import text
from ..table_picker import TablePicker
from .kind_menu import ModelForm
from .start import Start


class CountSeries(Words):
    """Counts that are typed, pasted or uploaded. Its value is a `CountModel`."""

    def __init__(self, model: CountModel) -> None:
        self.remarks: tuple[str, ...] = ()  # What the reader had to assume.
        self._picker: TablePicker | None = None
        super().__init__("Years and counts: edit, or paste your own", model, rows=7)  # type: ignore[arg-type]
        self.label = "Counts"  # For messages and logs.
        self.children = [self.box, Upload("Upload counts", self._upload), self._message, self.hint]

    def check(self, value: Any) -> CountModel:
        if isinstance(value, str):
            value = read_text(value, kind="counts")
        if isinstance(value, Reading):
            model = count_model(value)
            self.remarks = (*value.warnings, *value.notes)
            return model
        if not isinstance(value, CountModel):
            raise ModelError("Give a CountModel, such as CountModel.fit(years, counts).")
        self.remarks = ()
        return replace(value, uncertain=False)

    def in_words(self, value: Any) -> str:
        return f"{len(value.counts)} of them, the largest {text.amount(max(value.counts))}"

    def display(self, value: Any) -> None:
        rows = [f"{y:.15g}, {n:.15g}" for y, n in zip(value.years, value.counts, strict=True)]
        super().display("\n".join([f"{value.fixed_time_unit}, count", *rows]))

    def _upload(self, filename: str, content: bytes) -> None:
        if self._picker is None:  # Most pages never need it.
            self._picker = TablePicker(self._picked, kind="counts")
            self.children = [*self.children, self._picker]
        self._picker.load(content)

    def _picked(self, outcome: Reading | ModelError) -> None:
        if isinstance(outcome, Reading):
            self.take(lambda: outcome)
        else:
            self.complain(
                "Answer the question below."
                if isinstance(outcome, AmbiguousError)
                else str(outcome)
            )
            self.announce()


class CountsForm(ModelForm):
    KIND, NAME, TITLE = CountModel, "counts", "A series of counts"

    def __init__(self) -> None:
        self._series = CountSeries(examples.grizzly())
        initial = OptionalNumber("Starting size", None, "last count", kind="count", low=0)
        uncertain = Switch("Sampling error in μ and σ²", False)
        super().__init__({"counts": self._series, "initial": initial, "uncertain": uncertain})

    def build(self, values: dict[str, Any]) -> Start:
        self._series.hint.show(text.notes(self._series.remarks))
        model = replace(values["counts"], uncertain=values["uncertain"])
        return Start(model, model.counts[-1] if values["initial"] is None else values["initial"])

    def settings(self, value: Start) -> dict[str, Any]:
        if value.model.counts != self._series.value.counts:
            self._series.hint.show("")
        model, initial = value.model, float(np.sum(value.initial))
        own = None if initial == model.counts[-1] else initial
        return {"counts": model, "initial": own, "uncertain": model.uncertain}
