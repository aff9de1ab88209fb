"""A whole population viability analysis, from a learner's own data to a report."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Unpack

import traitlets

from .. import examples
from ..compute import Analysis, Comparison, Demographic, ModelError, Scenario
from ..files import load_scenarios
from ..files.export import file_name
from ..files.scenarios.scenario_file import scenario_bytes
from ..forms.models.model_editor import ModelEditor
from ..kit import Choice, Control, Html, LabWidget, Number, Options, Words, box, button, set_class
from ..kit.board import Board
from ..kit.controls import target_risk_number
from ..kit.file_transfer import Download, Upload
from ..kit.keeping.control_state import set_values
from ..kit.keeping.merging import DRAWS, SETTING
from ..kit.keeping.values import decode, encode
from ..report import model_views, text
from ..report.layout import Item, Wide
from ..report.risk_table import EVENTS
from . import steps
from .analysis_draft import MADE_UP, TEXT_FIELDS, AnalysisDraft
from .draft_state import draft_from_state, draft_state
from .finding_request import FindingRequest
from .import_forms import Imported
from .importer import Importer
from .process_list import ProcessList
from .result_cache import ResultCache
from .risk_map import RiskMapForm
from .run_form import RunForm
from .scenario_bar import ScenarioBar
from .status_line import StatusLine

MEMORY_BUDGET = 300e6  # bytes for the runs of all scenarios together


class Workbench(LabWidget):
    """Seven steps from a model to what matters most, for several scenarios at once.

    Parameters
    ----------
    analysis : Analysis, optional
        What to open with; by default, a made-up population. `files.load_scenarios` gives one.
    step : str
        "model", "long_run", "chance", "management", "run", "results" or "levers".

    Attributes
    ----------
    analysis : Analysis
        An observable trait. Setting it replaces the work.
    result : Comparison
        An observable trait: the runs, or None while they are out of date.

    Controls: scenario, name, model, processes, run, extinct_below, title, notes, event, target.
    Panel: board.
    """

    TITLE = "The workbench"
    CHANGES_STOP_WORK = False
    STYLES = (*LabWidget.STYLES, "workbench")

    analysis = traitlets.Instance(Analysis, allow_none=True)
    result = traitlets.Instance(Comparison, read_only=True, allow_none=True)

    def __init__(
        self,
        analysis: Analysis | None = None,
        *,
        step: str = "model",
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(seed=seed, **options)
        self.add_class("dl-workbench")
        self._random_seed = self.held_seed if analysis is None and seed is None else None
        if analysis is None:
            shore = examples.load("two_stage_steady")
            scenario = Scenario(shore.model, shore.initial, processes=[Demographic()])
            analysis = Analysis(
                {"As it is": scenario}, seed=self.held_seed, time_unit=self.time_unit
            )
        self._work = work = AnalysisDraft.of(analysis)
        self._cache = ResultCache()
        draft = work.drafts.open
        self._bar = bar = ScenarioBar(
            draft.name, self.button("Copy", self._copy), button("Delete", self._delete)
        )
        self._status = StatusLine(lambda before: self._replace_work(before, "That was undone."))
        self._cards = ProcessList(draft.entries, work.context)
        self.step = Choice("Step", step, {name: s.label for name, s in steps.STEPS.items()})
        self.importer = Importer(
            partial(self._guarded, self._use),
            partial(self._guarded, self._open),
            self._show_step,
            self.work,
        )
        self._save, self._report_link = Download("Save work"), Html("dl-downloads")
        self.risk_map = RiskMapForm(self.button("Map the risk", self.map_risk, "dl-main-action"))
        self._buttons = {
            "share": self.button("Use this model in every scenario", self._share_model),
            "rank": self.button("Rank the changes", self.rank, "dl-main-action"),
            "search": self.button("Find the size needed", self.search),
            "harvest": self.button("Find the largest safe harvest", self.search_harvest),
            "report": self.button("Make the report", self.make_report),
            "next": button("Next step →", self._next),
        }
        controls: dict[str, Control] = {
            "scenario": bar.picker,
            "name": bar.name,
            "model": ModelEditor(draft.start),
            "processes": self._cards,
            "run": RunForm(dict(work.run)),
            "extinct_below": Number(
                "This scenario is extinct below", draft.extinct_below, kind="count", low=0
            ),
            "title": Words("Title of the report", work.title),
            "notes": Words("Your notes: sources, and what you conclude", work.notes, 3),
            "event": Choice("The chance of", "extinct", EVENTS, menu=True),
            "target": target_risk_number(),
        }
        bar.picker.listeners.append(self._switch)
        self.step.listeners += [lambda: self._status.say(""), self._show_step]
        self.accept(
            "analysis",
            lambda given: self._replace_work(AnalysisDraft.of(given), "The analysis was replaced."),
        )
        self.risk_map.watch(self.tell_watchers)
        self.arrange(controls, {"board": Board()})
        self._lay_out()
        self._opening = self._work
        self._show_step()

    def _lay_out(self) -> None:
        """Lift the scenario's controls into a bar, and put the buttons in their places."""
        style, header, body = self.children
        *sides, main = body.children
        inputs = [part for side in sides for part in side.children]
        named, buttons = (self._bar.picker, self._bar.name), self._buttons
        keeping = [
            self.button("Run all", self.run, "dl-main-action"),
            self._save,
            Upload("Open saved", partial(self._guarded, self._open)),
        ]
        message, reading, task, *rest = main.children
        main.children = [reading, self.importer.preview, *rest]
        self._side = sides[0] if sides else box("dl-controls")
        self._side.children = [
            self.importer.inputs,
            *(c for c in inputs if c not in named),
            buttons["share"],
            box("dl-toolbar", buttons["rank"], buttons["search"], buttons["harvest"]),
            self.risk_map.widget,
            box("dl-toolbar", buttons["report"], self._report_link),
        ]
        body.children = [self._side, main]
        self.children = [
            style,
            header,
            box("dl-keeping", box("dl-toolbar", *keeping), task, message),
            *self._bar.rows(inputs),
            self._status.widget,
            box("dl-steps", self.step),
            body,
            box("dl-onward", buttons["next"]),
        ]

    # From the controls to the analysis

    def update(self) -> None:
        self._read_controls()
        self._draw()

    def refresh(self) -> None:
        """Redraw. A run goes on, unless the change is to something that it depends on."""
        was_busy, inputs = self._task.is_busy, self._cache.inputs
        super().refresh()
        if was_busy and inputs != self._cache.inputs:
            self._task.stop()
            self._status.say(
                "That change stopped the work in progress, which it had put out of date."
            )

    def _draft_in_controls(self) -> AnalysisDraft:
        """The work, with the last good value of each control."""
        before, editor = self._work, self.controls["model"]
        name, entries, threshold = map(self.read, ("name", "processes", "extinct_below"))
        draft = before.drafts.open._replace(
            name=name, entries=entries, extinct_below=threshold, other_kinds=editor.others
        ).with_start(editor.value)
        return AnalysisDraft(
            before.drafts.with_open(draft), self.read("run"), *map(self.read, TEXT_FIELDS)
        )

    def _read_controls(self) -> None:
        before, work = self._work, self._draft_in_controls()
        draft = work.drafts.open
        work, news = work.with_imported_time_step(before)
        if news:
            self.controls["run"].follow(dict(work.run))
            self._status.say(news)
        self._cards.follow_context(draft.entries, work.context)
        self._work = work.with_open(draft._replace(entries=self._cards.value))
        if loss := draft.loss_since(before.drafts.open):
            self._status.say(f"{loss} {news}".strip(), before)
        self._offer_scenarios()
        try:
            self._analysis = analysis = self._work.analysis()
            self._save.offer(self.file_name, scenario_bytes(analysis))
        except ModelError:
            self._save.mark_behind()
            self._bar.describe(None, draft.name)
            raise
        self._bar.describe(analysis, draft.name)
        self._cache.follow(analysis)
        self.publish(analysis=analysis, result=self._cache.comparison)

    @property
    def file_name(self) -> str:
        return file_name(self._work.title, ".toml")

    @property
    def _view(self) -> steps.View:
        name = self._work.drafts.open.name
        return steps.View(self._analysis, name, self.result, self._cache.findings, self.file_name)

    def _draw(self) -> None:
        draft, view = self._work.drafts.open, self._view
        if self.step.value == "levers":
            self.risk_map.follow(view.scenario)
        page = steps.STEPS[self.step.value].draw(view)
        if cautions := model_views.source_cautions(view.scenario.model):
            page = page._replace(items=[Wide(text.notes(cautions)), *page.items])
        made_up = [f"{MADE_UP} Type in your own, in step 1."] if draft.has_made_up_start else []
        self._present(page._replace(warnings=[*made_up, *page.warnings]))

    def _present(self, page: steps.Page) -> None:
        self._report_link.show("")  # The report would lack whatever has changed.
        self.reading.show(page.reading)
        self.panels["board"].show(page.items if self.draws("board") else [])
        self.note(page.warnings)

    # Moving about

    def _show_step(self) -> None:
        """Show the present step. This stops no run, and works while a value is wrong."""
        step = self.step.value
        is_importing = step == "model" and self.importer.is_waiting
        parts = {**self.controls, **self._buttons, "data": self.importer.inputs}
        parts["map"] = self.risk_map.widget
        for name in steps.PARTS:
            set_class(parts[name], "dl-elsewhere", name not in steps.STEPS[step].parts)
        if is_importing:  # On a phone, the preview would otherwise be out of sight below it.
            set_class(parts["model"], "dl-elsewhere", True)
        set_class(self._side, "dl-elsewhere", not steps.STEPS[step].parts)
        set_class(self.importer.preview, "dl-elsewhere", not is_importing)
        set_class(self, "dl-importing", is_importing)
        set_class(self._buttons["next"], "dl-hidden", step == "levers")
        self._cards.show_step("management" if step == "management" else "chance")
        self._attempt(self.update)
        if self.problem:  # What is on show belongs to another step.
            self._present(steps.Page(""))

    def _next(self) -> None:
        names = list(steps.STEPS)
        self.step.value = names[names.index(self.step.value) + 1]

    def _report(self, problem: str, shown: str = "") -> None:
        if shown:  # A control holds a wrong value, so nothing is being taken in.
            self._save.mark_behind()
        super()._report(problem)  # In full, as the marked value may be in another step.

    # Scenarios

    def _offer_scenarios(self) -> None:
        self._bar.offer(self._work.drafts)
        set_class(self._buttons["share"], "dl-hidden", self._work.drafts.are_of_one_model)

    def _show_work(self, work: AnalysisDraft) -> None:
        self._work, draft = work, work.drafts.open
        self._offer_scenarios()
        self._cards.context = work.context
        values = {
            "name": draft.name,
            "model": draft.start,
            "processes": draft.entries,
            "run": dict(work.run),
            "extinct_below": draft.extinct_below,
            "title": work.title,
            "notes": work.notes,
        }
        for name, value in values.items():
            self.controls[name].follow(value)
        self.controls["model"].remember(draft.other_kinds)
        self.refresh()

    def _replace_work(self, work: AnalysisDraft, news: str) -> None:
        """Replace the whole draft, say so with `news`, and offer to undo it."""
        before = self._work
        try:
            self._show_work(work)
        except ModelError:
            self._show_work(before)
            raise
        self._status.say(news, before)

    def _switch(self) -> None:
        place = int(self._bar.picker.value)
        if any(control.problem for control in self.controls.values()):
            self._bar.picker.follow(
                str(self._work.drafts.place)
            )  # Leaving would lose what was typed.
        elif place != self._work.drafts.place:
            self._show_work(self._work._replace(drafts=self._work.drafts._replace(place=place)))

    def _copy(self) -> None:
        self._show_work(self._work._replace(drafts=self._work.drafts.with_copy()))
        self._status.say("You are now changing the copy. Name it after the change that you make.")

    def _delete(self) -> None:
        drafts = self._work.drafts
        if len(drafts.all) > 1:
            heir = "" if drafts.place else f" “{drafts.all[1].name}” is now the baseline."
            news = f"Deleted “{drafts.open.name}”.{heir}"
            self._replace_work(self._work._replace(drafts=drafts.without_open()), news)

    def _share_model(self) -> None:
        shared = self._work._replace(drafts=self._work.drafts.sharing_model())
        self._replace_work(shared, "Every scenario now has this model and these starting numbers.")

    def reset(self) -> None:
        self.importer.discard()
        self.forget()
        with self.batch():
            for name in ("event", "target"):
                self.controls[name].restore()
            self.step.restore()
            self._replace_work(self._opening, "Started over.")

    def forget(self) -> None:
        self._cache.clear()

    # Keeping the work in the browser

    def _redraw(self) -> None:
        self.update()  # The draft is the whole state, so no history of presses is needed.

    def _saved_work(self) -> dict[str, Any]:
        # While a value is wrong, changes to the other controls have not reached the draft.
        work = self._draft_in_controls() if self.problem else self._work
        if work.run["seed"] == self._random_seed:  # It is no setting of the code's.
            work = work._replace(run=work.run | {"seed": None})
        return {
            SETTING + "analysis": draft_state(work),
            SETTING + "step": self.step.value,
            **{SETTING + name: self.read(name) for name in ("event", "target")},
            DRAWS: {
                "random seed": self._random_seed,
                "has run": self.result is not None,
                "findings": encode(self._cache.requests),
            },
            "map": self.risk_map.saved_state(),
        }

    def _restore_work(self, state: Mapping[str, Any]) -> None:
        before, draws = self._work, state[DRAWS]
        if state[SETTING + "analysis"] == self._saved_work()[SETTING + "analysis"]:
            work = before  # It may hold code from Python, which no saved state can.
            has_random_seed = work.run["seed"] == self._random_seed
        else:
            work = draft_from_state(state[SETTING + "analysis"])
            has_random_seed = work.run["seed"] is None
        if has_random_seed:
            self._random_seed = draws["random seed"]
            work = work._replace(run=work.run | {"seed": self._random_seed})
        try:
            self._show_work(work)
        except Exception:
            self._show_work(before)
            raise
        others = {"step": self.step, **{name: self.controls[name] for name in ("event", "target")}}
        unfit = set_values(others, {name: state[SETTING + name] for name in others})
        if not self.problem:
            self.risk_map.follow(self._view.scenario)
            self.risk_map.restore_state(state["map"])
            requests = [FindingRequest(*saved) for saved in decode(draws["findings"])]
            self._attempt(partial(self._work_out_again, draws["has run"], requests))
        if unfit:
            raise ModelError(", ".join(unfit))

    def _work_out_again(self, has_run: bool, requests: list[FindingRequest]) -> None:
        """Results are not stored, since the seed gives the same ones."""

        def find() -> None:
            self.update()
            self._find(*requests)

        if has_run:
            self._run_then(find)
        else:
            self._find(*requests)

    # Files

    def _guarded(self, action: Callable[..., None], *arguments: Any) -> None:
        try:
            action(*arguments)
        except ModelError as error:
            self._status.complain(f"{error} Your work is as it was.")

    def _open(self, name: str, content: bytes) -> None:
        self._replace_work(AnalysisDraft.of(load_scenarios(content)), f"Opened {name}.")

    def _use(self, found: Imported) -> None:
        self._replace_work(*self._work.with_import(found))

    # Running

    def run(self) -> None:
        """Run every scenario, and show the results."""
        self._read_controls()
        self._run_then(self._show_results)

    def _show_results(self) -> None:
        self.step.value = "results"

    def make_report(self) -> None:
        """Offer the report with the findings so far, after any runs that it still needs."""

        def offer() -> None:
            self.update()
            self._report_link.show(steps.report_link(self._view))

        self._read_controls()
        if self.result:
            offer()
        else:
            self._run_then(offer)

    def _run_then(self, show: Callable[[], None]) -> None:
        analysis, inputs = self._analysis, self._cache.inputs

        def keep(comparison: Comparison) -> None:
            self._cache.keep_runs(inputs, comparison)
            show()

        self.work(
            lambda progress: analysis.run(progress=progress, memory_budget=MEMORY_BUDGET), keep
        )

    def rank(self) -> None:
        """Change each of the open scenario's rates and levers a little, and list the effects."""
        self._find(self._request("ranking"))

    def search(self) -> None:
        """Find the starting size at which the open scenario meets the target risk."""
        self._find(self._request("size"))

    def search_harvest(self) -> None:
        """Find the largest harvest at which the open scenario meets the target risk."""
        self._find(self._request("harvest"))

    def map_risk(self) -> None:
        """Sweep the parameters that are chosen in `risk_map`, and draw each cell as it is done."""
        request = self._request("map")
        self.risk_map.follow(self._analysis.as_run[self._work.drafts.open.name])
        swept = tuple((each.name, tuple(each.values.tolist())) for each in self.risk_map.chosen)
        self._find(request._replace(swept=swept))

    def _request(self, kind: str) -> FindingRequest:
        self._read_controls()
        return FindingRequest(self._work.drafts.place, kind, *map(self.read, ("event", "target")))

    def _find(self, *requests: FindingRequest) -> None:
        """Work out and show each of these findings in turn."""
        if not requests:
            return
        request, question = requests[0], self._cache.question(requests[0].place)
        job, news = request.job(self._analysis, MEMORY_BUDGET / 2)

        def show(outcome: tuple[list[Item], bool]) -> None:
            answer, is_finished = outcome
            self._cache.keep_finding(request, question, answer, is_finished=is_finished)
            self._draw()
            if is_finished:
                self._find(*requests[1:])

        def unfinished() -> tuple[list[Item], bool] | None:
            return (answer, False) if news and (answer := news()) is not None else None

        self.work(lambda progress: (job(progress), True), show, unfinished if news else None)
