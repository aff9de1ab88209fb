"""From rows of field records to a matrix."""

from functools import partial
from typing import Unpack

import pandas as pd
import traitlets

from ... import examples
from ...compute import Census, MatrixModel
from ...compute.estimation.bootstrap import Bootstrap
from ...files import read_text
from ...files.tables.result import Reading
from ...forms.census import KNOWLEDGE, USES, census_choice, census_of
from ...kit import (
    Choice,
    Html,
    LabWidget,
    Number,
    NumberList,
    Options,
    Trials,
    Words,
    box,
    set_class,
)
from ...kit.browser.census_plot import CensusPlot
from ...kit.typed_numbers import parse_names
from ...report import text
from ...report.organisms import stage_figures
from ...report.tables import rates_table
from .interval_panels import IntervalPanels
from .marked_individuals import MOST_DRAWN, MarkedIndividuals, fates_table, fractions_table

HERB_FIGURES = {"seedling": "small seedling", "small": "medium rosette", "large": "flowering plant"}


class CensusExplorer(LabWidget):
    """Census rows, their table of fates and their matrix, under each kind of knowledge of births.

    `rows` is a DataFrame as for `Census`; by default, made-up records of a herb. The other
    arguments start the controls of the same names, and their defaults suit the herb.
    Controls: rows, known, recruits, flag, breeders, reproductive, weight, census, sampling, level,
    recorded. Panels: plot, fates, matrix, histogram, structure, entries.

    With the plot on show, only the individuals that the learner has `recorded` in it are used, and
    `model` is None until every stage has some. Rows that are edited or pasted are all used at once.
    """

    TITLE = "From field records to a matrix"
    FOLDED = ("sampling", "level")
    LEFT_OUT = ("recorded",)
    OPTIONAL = ("plot", "structure", "entries")

    model = traitlets.Instance(MatrixModel, read_only=True, allow_none=True)

    def __init__(
        self,
        rows: pd.DataFrame | None = None,
        *,
        known: str = "parents",
        recruits: float = 21,
        flag: str = "flowered",
        breeders: tuple[float, ...] = (0, 4, 8),
        reproductive: str = "small; large",
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        table = examples.herb_census() if rows is None else pd.DataFrame(rows)
        records = table.to_csv(index=False, lineterminator="\n").strip()
        self._intervals = IntervalPanels(self)
        self.trials = Trials(self)
        self._figures = HERB_FIGURES if rows is None else None
        recorded = NumberList("The individuals recorded", (), low=1)
        controls = {
            "rows": Words("Records (click outside to apply)", records, 14),
            "known": Choice("What we know of the parents", known, KNOWLEDGE, menu=True),
            "recruits": Number("Recruits found in all", recruits, kind="count", low=0),
            "flag": Words("Column of the records that says who bred", flag),
            "breeders": NumberList("Number that bred in each stage", breeders, low=0),
            "reproductive": Words("Stages that can breed (put ; between them)", reproductive),
            "weight": Words("Column to share recruits by (optional)", ""),
            "census": census_choice("pre"),
            **self._intervals.controls,
            "recorded": recorded,
        }
        controls["known"].add_class("dl-long-options")
        panels = {
            "plot": CensusPlot(recorded),
            "fates": Html(""),
            "matrix": Html(""),
            **self._intervals.panels,
        }
        self._recording = box(
            "dl-toolbar dl-hidden",
            self.button("Record them all", partial(self._record, dead_too=True), "dl-main-action"),
            self.button("Record only the living", partial(self._record, dead_too=False)),
            self.button("Clear the records", partial(recorded.take, tuple)),
        )
        self.arrange(controls, panels, [self._recording])
        if not self.draws("histogram"):
            panels["fates" if self.draws("fates") else "matrix"].add_class("dl-leading")

    def idle_controls(self) -> set[str]:
        return {name for uses in USES.values() for name in uses} - set(USES[self.read("known")])

    @property
    def census(self) -> Census:
        """What the controls describe, with all its individuals, recorded in the plot or not."""
        return self._census(self._records().value)

    def _records(self) -> Reading:
        return read_text(self.read("rows"), kind="census")

    def _census(self, rows: pd.DataFrame) -> Census:
        breeding = parse_names(self.read("reproductive"))
        return census_of(rows, None, self.values | {"reproductive": breeding})

    def update(self) -> None:
        records = self._records()
        census = self._census(records.value)
        remarks = [*records.warnings, *records.notes]
        marked = self._marked(census)
        can_record = (
            marked is not None and self.read("rows") == self.controls["rows"].starting_value
        )
        set_class(self._recording, "dl-hidden", not can_record)
        if marked is None:
            self.panels["fates"].show(fates_table(census.stages, census.fates.to_numpy()))
            self.panels["matrix"].show(rates_table("The matrix", census.model))
            limits = f"A plot is drawn for up to {MOST_DRAWN} individuals, with known parents."
            self.panels["plot"].show(text.small(limits), [], can_record=False)
            self._show_growth(census, remarks)
            return

        tags = marked.tags[marked.among(self.read("recorded"))] if can_record else marked.tags
        fates, recruits = marked.tallies(tags)
        self.panels["fates"].show(fates_table(census.stages, fates, recruits))
        self.panels["matrix"].show(fractions_table(census.stages, fates, recruits))
        drawing = marked.drawing(stage_figures(self._figures, census.stages), self.time_unit)
        self.panels["plot"].show(drawing, tags.tolist(), can_record=can_record)
        so_far = f"You have recorded {len(tags)} of the {len(marked.tags)} individuals. "
        if fates.sum(axis=0).all():
            chosen = Census(marked.records(records.value, tags), census.stages)
            self._show_growth(chosen, remarks, so_far if can_record else "")
        else:
            self.publish(model=None)
            self.reading.show(f"{so_far}To find λ, you need at least one from every stage.")
            self.note(remarks)
            self._intervals.hide()

    def _marked(self, census: Census) -> MarkedIndividuals | None:
        """The individuals to draw, if there is a plot and it can show them."""
        can_draw = self.read("known") == "parents" and census.individuals.sum() <= MOST_DRAWN
        return MarkedIndividuals(census) if self.draws("plot") and can_draw else None

    def _record(self, *, dead_too: bool) -> None:
        if marked := self._marked(self.census):
            self.controls["recorded"].value = marked.tags[marked.is_alive | dead_too].tolist()

    def _show_growth(self, census: Census, remarks: list[str], opening: str = "") -> None:
        model = census.model
        self.publish(model=model)
        remarks = [*remarks, *model.warnings]
        self.note(remarks)
        if not self.draws("plot"):  # There, each individual recorded would be a trial.
            fecundities = zip(model.fecundity.sum(axis=0), model.stages, strict=True)
            said = ", ".join(f"{text.amount(x)} ({stage})" for x, stage in fecundities if x)
            self.trials.record(f"λ = {model.growth_rate:.3f}; fecundity {said or 0}")
        if not any(map(self.draws, self._intervals.panels)):
            trend = text.trend(model.growth_rate, self.time_unit)
            self.reading.show(
                opening
                + text.bold(f"λ = {model.growth_rate:.3f}")
                + f": by these records the population {trend}."
            )
            return

        def show(result: Bootstrap) -> None:
            self.reading.show(opening + self._intervals.draw(result))
            self.note([*remarks, *result.warnings])

        self.work(self._intervals.job(census, seed=self.held_seed), show)
