"""One exercise on the page: its question, a way to answer, the feedback and the solution."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from ..kit import LabWidget, set_class
from ..kit.parts import part, plain
from ..kit.settings import DISPLAY_CONTROLS, changes
from ..report.text import tag
from .choice import ChoiceQuestion
from .exercise import Exercise, NotAnAnswerError, Verdict, worked_out
from .goal import Goal
from .markdown import as_html
from .number import NumberQuestion

# A screen reader speaks an alert as soon as it is put on the page.
FEEDBACK = Markup('<div role="alert" class="dl-verdict dl-{}"><b>{}</b>{}</div>')


class Card(widgets.Box):
    """Shows one exercise, and keeps the `attempts` up to the first that is right.

    `on_record` is called whenever an attempt, or a look at the solution, is recorded.
    """

    children: list[widgets.Widget]

    def __init__(
        self, number: int, exercise: Exercise, on_record: Callable[[], None], heading: str = ""
    ) -> None:
        self.number, self.exercise = number, exercise
        self._title = heading or f"Exercise {number}"
        self.attempts: list[Verdict] = []
        self.saw_solution = False  # Whether the learner looked before getting it right.
        self.opened: LabWidget | None = None  # The widget that a goal has opened in this card.
        self._on_record = on_record
        self._gauge = Markup()
        self._marked_values: dict[str, Any] = {}  # A goal's controls, when it was last marked.
        self._solution: widgets.HTMLMath | None = None
        self._feedback = _html_passage("dl-feedback")
        self._reveal = self._button("Show solution", self._toggle_solution, "dl-aside")
        self._check = self._button("Check", self._mark, "dl-check")
        question = _html_passage("dl-question", self._heading() + as_html(exercise.question))
        children = [question, *self._inputs(), self._check, self._reveal, self._feedback]
        super().__init__(children, _dom_classes=["dl-exercise"], **plain(widgets.Box))
        self._watch_for_changes()

    @property
    def is_solved(self) -> bool:
        return any(attempt.is_right for attempt in self.attempts)

    def picture(self) -> Markup:
        """The question, with its solution folded."""
        exercise = self.exercise
        question = self._heading() + as_html(exercise.question)
        solution = as_html(worked_out(exercise.solution))
        if isinstance(exercise, ChoiceQuestion):
            question += tag("ul", "", *(tag("li", "", option) for option in exercise.options))
        if isinstance(exercise, Goal):
            note = "This one needs a live page: a dashboard, a notebook or the served book."
            question += tag("p", "dl-score", note)
        folded = Markup("<details><summary>Solution</summary>{}</details>").format(solution)
        return tag("div", "dl-exercise", tag("div", "dl-passage", question, folded))

    def _button(self, label: str, action: Callable[[], None], css: str) -> widgets.Button:
        button = part(widgets.Button, f"dl-action {css}", description=label)
        button.on_click(lambda _: self._guard(action))
        return button

    def _heading(self) -> Markup:
        return tag("div", "dl-number-of", self._title)

    def _inputs(self) -> list[widgets.Widget]:
        """Set `_verdict`, which marks the present answer, and return the parts that take it."""
        exercise = self.exercise
        self._verdict: Callable[[], Verdict]
        if isinstance(exercise, NumberQuestion):
            unit = f" ({exercise.unit})" if exercise.unit else ""
            box = part(
                widgets.Text, "dl-entry", description=f"Your answer{unit}", continuous_update=False
            )
            box.observe(lambda _: self._guard(self._mark if box.value else self._clear), "value")
            self._verdict = lambda: exercise.check(box.value)
            return [box]
        if isinstance(exercise, ChoiceQuestion):
            options = part(
                widgets.RadioButtons, "dl-options", options=list(exercise.options), value=None
            )
            options.observe(lambda _: self._clear(), "value")
            self._verdict = lambda: exercise.check(options.value)
            return [options]
        assert isinstance(exercise, Goal)
        self._verdict = lambda: self._judge(exercise, self.opened or worked_out(exercise.widget))
        if callable(exercise.widget):
            self._check.description = "Open the widget"
        else:
            self._watch(exercise, exercise.widget)
        return []

    def _judge(self, goal: Goal, widget: LabWidget) -> Verdict:
        value = goal.measured(widget)
        self._marked_values, self._gauge = widget.values, goal.gauge(value)
        return goal.judge(value, widget)

    def _watch(self, goal: Goal, widget: LabWidget) -> None:
        """Draw a goal's target, and withdraw its verdict whenever the widget is changed."""
        goal.draw_target(widget)

        def withdraw() -> None:
            if not self._marked_values:
                return
            changed = {change.control for change in changes(widget, self._marked_values)}
            if changed - set(DISPLAY_CONTROLS):
                self._marked_values = {}
                words = "Press Check to mark it again."
                if self.is_solved:
                    words += " Your earlier right answer still counts."
                self._respond("unread", "The widget has changed.", tag("p", "", words))

        widget.watchers.append(withdraw)

    def _mark(self) -> None:
        exercise = self.exercise
        if isinstance(exercise, Goal) and callable(exercise.widget) and self.opened is None:
            self.opened = exercise.widget()
            self._watch(exercise, self.opened)
            self.children = [self.children[0], self.opened, *self.children[1:]]
            self._check.description = "Check"
            self.add_class("dl-opened")
            return
        verdict = self._verdict()
        # Leaving a box to press Check gives the same answer twice, and that is one attempt.
        if not self.is_solved and self.attempts[-1:] != [verdict]:
            self.attempts.append(verdict)
            self._on_record()
        if verdict.is_right:
            self._respond("right", "✓ Right.", as_html(verdict.advice) + self._gauge)
            self._show_solution(True)
        else:
            self._respond("wrong", "✗ Not yet.", as_html(verdict.advice) + self._gauge)

    def _toggle_solution(self) -> None:
        self._show_solution(self._solution is None or "dl-away" in self._solution._dom_classes)

    def _show_solution(self, showing: bool) -> None:
        if self._solution is None:
            words = as_html(worked_out(self.exercise.solution))
            self._solution = _html_passage("dl-solution", words)
            self.children = [*self.children, self._solution]
            self.saw_solution = not self.is_solved
            self._on_record()
        set_class(self._solution, "dl-away", not showing)
        self._reveal.description = "Hide solution" if showing else "Show solution"

    def _guard(self, action: Callable[[], None]) -> None:
        """Do `action`, and show any error: Voilà would swallow it."""
        try:
            action()
        except NotAnAnswerError as reason:
            self._respond("unread", "Not marked.", tag("p", "", reason))
        except Exception as error:
            self.log.exception("Exercise %d failed", self.number)
            fault = f"This exercise has a fault. {type(error).__name__}: {error}"
            self._respond("unread", "Not marked.", tag("p", "", fault))

    def _respond(self, kind: str, opening: str, rest: Markup) -> None:
        self._clear()  # So that the same words are announced again.
        self._feedback.value = str(FEEDBACK.format(kind, opening, rest))

    def _clear(self) -> None:
        self._feedback.value = ""

    # Keeping the learner's work

    def progress(self) -> tuple[int, int]:
        return int(self.is_solved), 1

    def saved_state(self) -> dict[str, Any]:
        """The answer as it stands, the attempts, the solution's state and any widget's."""
        return {
            "answer": self._entry.value if self._entry else None,
            "is marked": bool(self._feedback.value if self._entry else self._marked_values),
            "attempts": [[a.given, bool(a.is_right), a.advice] for a in self.attempts],
            "saw solution": self.saw_solution,
            "shows solution": self._solution and "dl-away" not in self._solution._dom_classes,
            "widget": self.opened.saved_state() if self.opened else None,
        }

    def restore_state(self, state: Mapping[str, Any]) -> None:
        """Take up a `saved_state`. Feedback is worked out afresh, so no stored text is HTML."""
        attempts = [Verdict(str(a), bool(right), str(why)) for a, right, why in state["attempts"]]
        try:
            if self._entry:
                self._entry.value = state["answer"]
                self._guard(self._mark if state["is marked"] else self._clear)
            elif state["is marked"] and attempts and attempts[-1].is_right:
                self._respond("right", "✓ Right.", tag("p", "", attempts[-1].given))
            if state["shows solution"] is not None:
                self._show_solution(bool(state["shows solution"]))
            if state["widget"] is not None:
                if self.opened is None:
                    self._mark()  # A goal's first press opens its widget.
                assert self.opened
                self.opened.restore_state(state["widget"])
            if isinstance(self.exercise, Goal) and state["is marked"] and self._feedback.value:
                self._marked_values = (self.opened or worked_out(self.exercise.widget)).values
        finally:
            self.attempts, self.saw_solution = attempts, bool(state["saw solution"])
            self._on_record()

    @property
    def _entry(self) -> widgets.Text | widgets.RadioButtons | None:
        kinds = widgets.Text | widgets.RadioButtons
        return next((child for child in self.children if isinstance(child, kinds)), None)

    def _watch_for_changes(self) -> None:
        self.watchers: list[Callable[[], None]] = []  # Called after the state may have changed.

        def tell_watchers(_: object = None) -> None:
            if self.opened and tell_watchers not in self.opened.watchers:
                self.opened.watchers.append(tell_watchers)
            for watcher in self.watchers:
                watcher()

        self.observe(tell_watchers, "children")
        self._feedback.observe(tell_watchers, "value")
        self._reveal.observe(tell_watchers, "description")
        if self._entry:
            self._entry.observe(tell_watchers, "value")


def _html_passage(css: str, html: str = "") -> widgets.HTMLMath:
    return part(widgets.HTMLMath, f"dl-passage {css}", value=str(html))
