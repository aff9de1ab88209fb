"""A widget's earlier trials: faint curves on its charts, and a log of changes and outcomes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..report import GREY
from ..report.charts import Mark
from .browser.trial_log import TrialLog
from .example_picker import OWN, ExamplePicker
from .handles import offers
from .settings import DISPLAY_CONTROLS, changes, starting_values, with_settings
from .typed_numbers import editable

if TYPE_CHECKING:
    from .lab_widget import LabWidget

MOST_TRIALS = 5  # Including the present one.


@dataclass
class Trial:
    """One set of settings, and what came of it."""

    number: int
    settings: dict[str, list[str]]  # The label and value of each that differs from the opening.
    idle: list[str]  # The controls that had no effect.
    outcome: str
    curves: dict[str, Mark]
    is_finished: bool = False


class Trials:
    """Make one before `arrange`. In `update`, call `record`, and put `curves` among the marks.

    `ignoring` names further controls that change only what is shown, and so make no new trial.
    """

    def __init__(self, widget: "LabWidget", ignoring: Iterable[str] = ()) -> None:
        self._widget = widget
        self._ignored = {*DISPLAY_CONTROLS, *ignoring}
        self._examples: dict[str, str] = {}  # The example that each menu last loaded.
        self._trials: list[Trial] = []
        self._present: dict[str, list[str]] | None = None  # The settings on show, if a trial's.
        self._dragged: str | None = None  # The control whose drag made the latest trial.
        self.log = TrialLog()
        self.log.on_msg(self._hear)
        widget.kept["trials"] = self
        widget.beneath.append(self.log)
        widget.on_reset += [self.clear, self._examples.clear]

    def record(self, outcome: str, **curves: Mark) -> None:
        """Note what the present settings give: a few words, and any lines, each under a name.

        With the same settings, or in the course of one drag, this revises the latest trial.
        """
        settings, idle = self._settings_and_idle()
        self._present = settings
        latest = self._trials[-1] if self._trials else None
        number = latest.number + 1 if latest else 1
        if latest and not latest.is_finished:
            is_same = latest.settings == settings
            dragged = self._dragged if is_same else self._dragged_since(latest, settings)
            if is_same or (dragged and dragged == self._dragged):
                number = self._trials.pop().number
            self._dragged = dragged
        trial = Trial(number, settings, idle, outcome, curves)
        self._trials = [*self._trials, trial][-MOST_TRIALS:]
        self._show_log()

    def finish(self) -> None:
        """End the latest trial, when the widget has no outcome to show until it is run again."""
        self._present = self._dragged = None
        if self._trials:
            self._trials[-1].is_finished = True
        self._show_log()

    def curves(self, name: str) -> Mark:
        """The earlier trials' lines of this name, as one faint mark that stretches no axis."""
        lines = [
            replace(_faint(line.x, line.y, f"trial {trial.number}"), tag=str(trial.number))
            for trial in self._earlier()
            if (line := trial.curves.get(name))
        ]
        x = np.concatenate([[], *(np.r_[line.x, np.nan] for line in lines)])
        y = np.concatenate([[], *(np.r_[line.y, np.nan] for line in lines)])
        return replace(_faint(x, y, "earlier trials"), read_as=tuple(lines))

    def clear(self) -> None:
        self._trials, self._dragged = [], None
        self._show_log()

    def saved_state(self) -> list[dict[str, Any]]:
        return [
            vars(trial) | {"curves": {name: _listed(line) for name, line in trial.curves.items()}}
            for trial in self._trials
        ]

    def restore_state(self, state: Any) -> None:
        self._trials = [
            Trial(
                int(saved["number"]),
                {name: [str(label), str(to)] for name, (label, to) in saved["settings"].items()},
                list(saved["idle"]),
                str(saved["outcome"]),
                {name: _unlisted(rows) for name, rows in saved["curves"].items()},
                is_finished=bool(saved["is_finished"]) or self._present is None,
            )
            for saved in state
        ][-MOST_TRIALS:]
        self._dragged = None
        self._widget.refresh()

    def _settings_and_idle(self) -> tuple[dict[str, list[str]], list[str]]:
        """What differs from the opening, and the opening settings that no longer apply.

        An example that was loaded is named, in place of all its cells.
        """
        widget, settings, loaded = self._widget, {}, {}
        idle = list(widget.idle_controls())
        for name, menu in widget.controls.items():
            if isinstance(menu, ExamplePicker):
                if menu.value != OWN or menu.target.value == menu.target.starting_value:
                    self._examples[name] = menu.value
                example = self._examples.get(name, OWN)
                if example not in (OWN, menu.starting_value) and offers(widget, menu):
                    loaded[name], settings[name] = example, [menu.label, menu.in_words(example)]
                    idle += menu.target.named_cells(menu.target.starting_value)
        for change in changes(widget, with_settings(widget, starting_values(widget), loaded)):
            if change.control not in self._ignored:
                settings[change.name] = [change.label.strip("“”"), change.value]
        return settings, idle

    def _dragged_since(self, trial: Trial, settings: dict[str, list[str]]) -> str | None:
        """The one control that has changed since this trial, if it was dragged and not typed."""
        before = trial.settings
        moved = [name for name in before | settings if before.get(name) != settings.get(name)]
        for name, control in self._widget.controls.items():
            own = {name, *control.named_cells(control.value)} if control.was_dragged else ()
            if len(moved) == 1 and moved[0] in own:
                return moved[0]
        return None

    def _earlier(self) -> list[Trial]:
        if self._trials and not self._trials[-1].is_finished:
            return self._trials[:-1]
        return self._trials

    def _show_log(self) -> None:
        trials, earlier = self._trials, self._earlier()
        labels = {name: label for trial in trials for name, (label, _) in trial.settings.items()}
        opening = self._opening_words() if labels else {}
        rows = []
        for trial in trials if earlier else []:
            values = {n: opening.get(n, "") for n in labels if n not in trial.idle}
            values |= {name: value for name, (_, value) in trial.settings.items()}
            said = "; ".join(f"{labels[name]}: {value}" for name, value in values.items() if value)
            number = str(trial.number) if trial in earlier else f"{trial.number} (now)"
            rows.append([number, said or "The opening settings", trial.outcome])
        self.log.show(rows, ends_with_present=len(earlier) < len(trials))

    def _opening_words(self) -> dict[str, str]:
        """The opening value of each setting that can be put in words."""
        words: dict[str, str] = {}
        for name, control in self._widget.controls.items():
            cells = control.named_cells(control.starting_value)
            words |= {cell: editable(x) for cell, x in cells.items() if isinstance(x, float | int)}
            if (said := control.in_words(control.starting_value)) != "changed":
                words[name] = said
        return words

    def _hear(self, _: object, message: str, __: object) -> None:
        if message == "clear":
            self.clear()
            self._widget.refresh()
        self._dragged = None


def _faint(x: Any, y: Any, label: str) -> Mark:
    return Mark("line", x, y, label, GREY, opacity=0.6, width=1.5, fits=False, unfolds=False)


def _listed(line: Mark) -> list[list[float | None]]:
    return [[float(v) if np.isfinite(v) else None for v in vs] for vs in (line.x, line.y)]


def _unlisted(rows: list[list[float | None]]) -> Mark:
    x, y = np.array(rows, dtype=np.float64)
    return _faint(x, y, "")
