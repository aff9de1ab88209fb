"""From a learner's file or pasted cells to a model, by way of a preview."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from ..compute import ModelError
from ..files import template
from ..files.tables.options import KINDS, AmbiguousError
from ..files.tables.result import Reading
from ..forms.table_picker import Outcome, TablePicker
from ..kit import Html, Words, box, button, close_all, fold, set_class
from ..kit.background_task import Work
from ..kit.file_transfer import Upload
from ..report import text
from ..report.model_views import summary
from ..report.text import download_link
from .import_forms import Imported, ImportForm, form_for

ROWS, COLUMNS = 12, 14


class Importer:
    """`inputs` takes data and `preview` shows what was read. Nothing is used until accepted."""

    def __init__(
        self,
        use: Callable[[Imported], None],
        open_scenarios: Callable[[str, bytes], None],
        changed: Callable[[], None],
        work: Callable[[Work, Callable[[Any], None]], None],
    ) -> None:
        self._use, self._open_scenarios, self._changed = use, open_scenarios, changed
        self.picker = TablePicker(self._present, work)
        self._form: ImportForm | None = None
        self._pasted = Words("Cells copied from a spreadsheet, R or MATLAB", "", 6)
        links = [
            download_link(title, f"{kind}-template.csv", template(kind).encode())
            for kind, title in KINDS.items()
        ]
        paste, pasting = fold([self._pasted, button("Read the cells", self._paste)], "Paste cells")
        offer, templates = fold([Html("dl-downloads", Markup().join(links))], "Templates")
        self.inputs = box(
            "dl-form",
            box("dl-toolbar", Upload("Upload data", self.upload), paste, offer),
            pasting,
            templates,
        )
        self._heading, self._fault = Html("dl-caption"), Html("dl-message")
        self._table, self._outcome = Html(""), Html("")
        self._asking = box("dl-asking")
        self._accept = button("Use this", self._accepted, "dl-main-action")
        actions = box("dl-toolbar", self._accept, button("Discard", self.discard))
        parts = self._heading, self.picker, self._table, self._asking, self._fault, self._outcome
        self.preview = box("dl-preview dl-form dl-hidden", *parts, actions)

    @property
    def is_waiting(self) -> bool:
        return self.picker.source is not None

    def upload(self, name: str, content: bytes) -> None:
        if name.lower().endswith(".toml"):
            self._open_scenarios(name, content)
        else:
            self._begin(name, content)

    def _paste(self) -> None:
        self._begin("the pasted cells", self._pasted.value)

    def discard(self) -> None:
        self.picker.load(None)
        self._show(None)
        set_class(self.preview, "dl-hidden", True)
        self._changed()

    def _begin(self, name: str, source: str | bytes) -> None:
        self._name = name
        self._heading.show(f"Not read yet: {name}")
        self._show(None)
        set_class(self.preview, "dl-hidden", False)
        self.picker.load(source)
        self._changed()

    def _present(self, outcome: Outcome) -> None:
        if isinstance(outcome, Reading):
            kind = KINDS[outcome.kind].lower()
            self._heading.show(f"Read from {self._name}: {kind}. Is it right?")
            self._show(form_for(outcome))
        elif isinstance(outcome, AmbiguousError):
            self._heading.show(f"One question about {self._name}")
            self._show(None)
        else:
            self._heading.show(f"Could not use {self._name}. Your work is as it was.")
            self._show(None, str(outcome))

    def _show(self, form: ImportForm | None, fault: str = "") -> None:
        """Show what was read and the questions about using it, or clear them."""
        self._form, parts = form, []
        self._table.show(_as_read(form.reading) if form else "")
        if form:
            form.listeners.append(self._conclude)
            parts.append(form)
        if form and form.reading.kind in ("matrix", "matrix_set", "patches"):
            swap = not self.picker.options.get("transpose")
            parts.append(
                button("Swap rows and columns", lambda: self.picker.answer(transpose=swap))
            )
        old, self._asking.children = self._asking.children, parts
        close_all(*old)
        self._conclude(fault)

    def _conclude(self, fault: str = "") -> None:
        outcome = Markup()
        if self._form and not self._form.problem:
            try:
                found = self._form.imported()
                unit = self._form.reading.time_unit or "step"
                outcome = text.tag("div", "dl-reading", summary(found.start.model, unit))
                outcome += text.notes(found.notes)
            except ModelError as error:
                fault = f"{error} Your work is as it was."
        self._fault.show(fault)
        self._outcome.show(outcome)
        set_class(self._accept, "dl-hidden", not outcome)

    def _accepted(self) -> None:
        if self._form:
            found = self._form.accepted()
            self.discard()
            self._use(found)


def _as_read(reading: Reading) -> Markup:
    table = reading.table
    part = table.iloc[:ROWS, :COLUMNS]

    def cell(value: Any) -> str:
        if isinstance(value, str) or value is None or value != value:
            return value if isinstance(value, str) else ""
        return f"{value:.8g}"

    rows = ([cell(value) for value in row] for row in part.astype(object).itertuples(index=False))
    size = (
        f"The first {len(part)} of {len(table):,} rows, and {part.shape[1]} of "
        f"{table.shape[1]} columns."
    )
    small = reading.notes if part.shape == table.shape else [size, *reading.notes]
    tables = text.table(list(part.columns), rows, "As it was read")
    if reading.sds is not None:
        stages = reading.value.stages[:ROWS]
        sds = ([to, *map(cell, row[:ROWS])] for to, row in zip(stages, reading.sds, strict=False))
        tables += text.table(["SD", *stages], sds)
    return tables + text.small(" ".join(small)) + text.notes(reading.warnings)
