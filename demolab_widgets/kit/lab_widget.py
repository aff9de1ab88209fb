"""The base of every widget: layout, errors, batching, seeds, starting over, closing, pictures."""

import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import Any, ClassVar, TypeAlias, TypedDict

import ipywidgets as widgets
import traitlets
from markupsafe import Markup

from ..compute import ModelError, UndefinedError, checks
from ..report import text
from ..report.theme import style_sheet
from .background_task import TaskBar, Work
from .chart_view import ChartView
from .controls import Control
from .keeping.kept_widget import KeptWidget
from .parts import Html, box, button, close_all, fold, is_making_pictures, set_class
from .picture import picture

NameList: TypeAlias = Iterable[str] | None


class Options(TypedDict, total=False):
    """The keyword arguments that every widget takes. See `LabWidget`."""

    title: str
    controls: NameList
    more: NameList
    panels: NameList
    settings: Mapping[str, Any]
    time_unit: str


class LabWidget(KeptWidget):
    """Controls in, charts out. A subclass calls `arrange` once and defines `update`.

    Parameters
    ----------
    title : str
    controls, more : lists of names
        The controls to show, and those to fold under "More options". All stay in
        `widget.controls`, where setting a control's `value` acts as a learner would.
    panels : list of names
        The charts and tables to show.
    settings : dict
        A starting value for any control, by name.
    time_unit : str
        What one step is called.

    Attributes
    ----------
    problem : str
        Why the charts are out of date, or "". An observable trait.
    """

    TITLE: ClassVar[str]
    STYLES: ClassVar[tuple[str, ...]] = ("style", "charts")  # The kit's CSS files that it needs.
    CHANGES_STOP_WORK: ClassVar[bool] = True  # Whether any change outdates work in progress.
    FOLDED: ClassVar[tuple[str, ...]] = ()  # Controls under "More options" by default.
    LEFT_OUT: ClassVar[tuple[str, ...]] = ()  # Controls not shown at all by default.
    OPTIONAL: ClassVar[tuple[str, ...]] = ()  # Panels left out by default.

    problem = traitlets.Unicode()

    def __init__(
        self,
        *,
        title: str | None = None,
        controls: NameList = None,
        more: NameList = None,
        panels: NameList = None,
        settings: Mapping[str, Any] | None = None,
        time_unit: str = "year",
        seed: int | None = None,
    ) -> None:
        self.controls: dict[str, Control] = {}
        self.panels: dict[str, widgets.DOMWidget] = {}
        self.groups: dict[str, list[str]] = {}  # Names that stand for several controls.
        self.buttons: dict[str, widgets.Button] = {}  # Those made by `button`, by label.
        self.presses: Counter[str] = Counter()  # How often each of them has taken effect.
        self.beneath: list[widgets.Widget] = []  # Parts that stand under the panels.
        self.on_reset: list[Callable[[], None]] = []  # Called by Start over, before the redraw.
        self._base_controls: dict[str, Control] = {}  # A base class's, put before the subclass's.
        self._base_panels: dict[str, widgets.DOMWidget] = {}  # These go after the subclass's.
        self._fixed_parts: list[widgets.Widget] = []
        super().__init__(_dom_classes=["dl-widget"])
        self.time_unit, self._settings = time_unit, dict(settings or {})
        self._title = self.TITLE if title is None else title
        self._wanted = [_listed(names) for names in (controls, more, panels)]
        self._first_seed = None if seed is None else checks.whole("seed", seed)
        self._held_seed: int | None = None
        self._reseed()
        self._batches = 0
        self._needs_refresh = self._is_open = self._is_publishing = False
        self.reading, self.notes = Html("dl-reading"), Html("dl-notes")
        self._message = Html("dl-message")
        self._task = TaskBar(self._stop)
        self._fixed_parts += [self.reading, self.notes, self._message, self._task, self._keeper]

    # For subclasses to define

    def update(self) -> None:
        """Read the controls; fill in `reading` and the panels. Any error is shown to the user."""
        raise NotImplementedError

    def idle_controls(self) -> Iterable[str]:
        """The controls that have no effect at present, and so are hidden."""
        return ()

    # For subclasses to call

    def arrange(
        self,
        controls: Mapping[str, Control],
        panels: Mapping[str, widgets.DOMWidget],
        toolbar: Sequence[widgets.Widget] = (),
    ) -> None:
        """Lay the widget out and draw it for the first time."""
        self.controls = controls = {**self._base_controls, **controls}
        self.panels = panels = {**panels, **self._base_panels}
        for name, value in self._settings.items():
            control = controls[checks.choice("A control", name, controls)]
            control.value = value
            control.starting_value = control.value
        shown, folded, drawn = self._wanted
        if folded is None:
            folded = [name for name in self.FOLDED if shown is None]
        folded = self._expand(folded)
        if shown is None:
            shown = [name for name in controls if name not in (*folded, *self.LEFT_OUT)]
        shown = self._expand(shown)
        if drawn is None:
            drawn = [name for name in panels if name not in self.OPTIONAL]
        inputs = [controls[checks.choice("A control", name, controls)] for name in shown]
        if folded:
            inputs += fold([controls[checks.choice("A control", n, controls)] for n in folded])
        self._drawn = {checks.choice("A panel", name, panels): panels[name] for name in drawn}
        start_over = button("Start over", self.reset, "dl-quiet")
        side = [box("dl-controls", *inputs)] if inputs else []
        buttons = [box("dl-toolbar", *toolbar)] if toolbar else []
        results = [self._task, box("dl-panels", *self._drawn.values()), *self.beneath, self.notes]
        self.children = [
            box("dl-style", Html("", style_sheet(*self.STYLES))),
            box("dl-header", Html("dl-title", self._title), self._keeper, start_over),
            box("dl-body", *side, box("dl-main", self._message, self.reading, *buttons, *results)),
        ]
        for control in controls.values():
            control.listeners.append(self.refresh)
        self.refresh()
        self._is_open = True
        self._keeper.note_made(self._title)

    def put_above(self, *parts: widgets.Widget) -> None:
        """Show parts between the title and the controls."""
        style, header, *rest = self.children
        self.children = [style, header, *parts, *rest]

    @property
    def is_working(self) -> bool:
        """Whether work is going on in the background."""
        return self._task.is_busy

    def draws(self, panel: str) -> bool:
        return panel in self._drawn

    def read(self, control: str) -> Any:
        return self.controls[control].value

    @property
    def values(self) -> dict[str, Any]:
        """The last good value of every control."""
        return {name: control.value for name, control in self.controls.items()}

    def button(self, label: str, action: Callable[[], None], css: str = "") -> widgets.Button:
        """A button whose errors are shown. It does nothing while a control holds a wrong value."""

        def press() -> None:
            # New draws are a redraw with another seed, so they need no replay of their own.
            with nullcontext() if action == self.draw_again else self._recorded(label):
                action()
            self.presses[label] += 1

        self.buttons[label] = button(label, partial(self._attempt, press), css)
        return self.buttons[label]

    def next_seed(self) -> int:
        """A seed for new draws: the widget's own first, then the numbers that follow it."""
        self._seed += 1
        return self._seed - 1

    @property
    def held_seed(self) -> int:
        """A seed that stays while controls move, so that each change on show has one cause."""
        if self._held_seed is None:
            self._held_seed = self.next_seed()
        return self._held_seed

    def draw_again(self) -> None:
        """Redraw with a new `held_seed`."""
        self._held_seed = None
        self.refresh()

    def publish(self, **traits: Any) -> None:
        """Set traits that report the widget's state, as opposed to a caller setting that state."""
        self._is_publishing = True
        try:
            with self.hold_trait_notifications():
                for name, value in traits.items():
                    self.set_trait(name, value)
        finally:
            self._is_publishing = False

    def accept(self, trait: str, load: Callable[[Any], None]) -> None:
        """Let callers set `trait`, or link it to another widget's: `load` moves the controls."""

        def changed(change: dict[str, Any]) -> None:
            if not self._is_publishing:
                with self.batch():
                    load(change["new"])

        self.observe(changed, trait)

    def work(
        self, job: Work, finish: Callable[[Any], None], news: Callable[[], Any] | None = None
    ) -> None:
        """Call `finish(job(progress))`, with a progress bar and Stop if that takes a while.

        Meanwhile, `finish` is also given any unfinished answer that `news()` has.
        """

        step = self._step_in_progress

        def finish_late(outcome: "Future[Any]") -> None:
            if step:
                step.is_finished = True
            self._attempt(lambda: finish(outcome.result()))

        def show_news() -> None:
            if news and (unfinished := news()) is not None:
                self._attempt(lambda: finish(unfinished))

        if self._task.is_busy:
            self._message.show("That stopped the work that was in progress.")
        if not self._is_open or self._is_replaying or is_making_pictures():
            finish(job(lambda _: None))
        elif done := self._task.start(job, finish_late, show_news if news else None):
            finish(done.result())
        elif step:
            step.is_finished = False

    def note(self, cautions: Iterable[str], small_print: str = "") -> None:
        """Show cautions about the model beneath the panels."""
        small = text.small(small_print) if small_print else Markup()
        self.notes.show(small + text.notes(cautions))

    # For everyone

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Change several controls, and redraw once at the end."""
        self._batches += 1
        try:
            yield
        finally:
            self._batches -= 1
            if self._needs_refresh:
                self.refresh()

    def refresh(self) -> None:
        """Redraw from the controls."""
        self._needs_refresh = self._batches > 0
        if not self._needs_refresh:
            if self.CHANGES_STOP_WORK:
                self._task.stop()
            self._attempt(self._redraw)

    def reset(self) -> None:
        """Go back to the starting state."""
        self._reseed()
        self._history.clear()
        self.forget()
        for action in self.on_reset:
            action()
        for panel in self.panels.values():
            if isinstance(panel, ChartView):
                panel.release_axes()
        with self.batch():
            for control in self.controls.values():
                control.restore()

    def picture(self) -> str:
        """The widget as it stands, as self-contained HTML."""
        css = " ".join([*self._dom_classes, "dl-picture"])
        return str(text.tag("div", css, *map(picture, self.children)))

    def close(self) -> None:
        """Close the widget and every part of it."""
        if self.comm is not None:
            if hasattr(self, "_task"):
                self._task.stop()
            parts = [*self.controls.values(), *self.panels.values()]
            super().close()
            close_all(*parts, *self._fixed_parts)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _redraw(self) -> None:
        with self._recorded():
            self.update()

    def _expand(self, names: list[str]) -> list[str]:
        return [member for name in names for member in self.groups.get(name, [name])]

    def _reseed(self) -> None:
        self._held_seed = None
        self._seed = secrets.randbelow(10**6) if self._first_seed is None else self._first_seed

    def _stop(self) -> None:
        show_news = self._task.meanwhile
        self._task.stop()
        if show_news:
            show_news()
            self._message.show("Stopped before the end. What was done by then is kept.")
        else:
            self._report("Stopped before the end, so nothing below has changed.")

    def _attempt(self, action: Callable[[], None]) -> None:
        self._show_errors_of(action)
        self.tell_watchers()

    def _show_errors_of(self, action: Callable[[], None]) -> None:
        """Do `action` if the controls allow, and show any error: Voilà would swallow it."""
        idle = set(self.idle_controls())
        for name, control in self.controls.items():
            set_class(control, "dl-hidden", name in idle)
        if wrong := [c for name, c in self.controls.items() if c.problem and name not in idle]:
            self._report(wrong[0].problem, shown="Out of date until the marked value is mended.")
            return
        self._report("")
        try:
            action()
        except Exception as error:
            if not self._is_open:
                raise
            if isinstance(error, ModelError | UndefinedError):
                self._report(str(error))
            else:
                self.log.exception("%r failed", self)
                self._report(f"Something went wrong: {type(error).__name__}: {error}")

    def _report(self, problem: str, shown: str = "") -> None:
        self._message.show(shown or problem)
        set_class(self, "dl-stale", bool(problem))
        self.problem = problem


def _listed(names: NameList) -> list[str] | None:
    return None if names is None else checks.as_list(names)
