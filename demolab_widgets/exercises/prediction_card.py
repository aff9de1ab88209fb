"""A prediction on the page: the learner commits a guess, which then stands beside the truth."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from ..kit import Html, box, button, set_class
from ..kit.browser.sketch import HEIGHT, Sketch
from ..kit.parts import Pictured, part, plain
from ..report import BLUE, RED, charts
from ..report.charts import Chart, svg
from ..report.text import bold, tag
from .exercise import NotAnAnswerError
from .markdown import as_html, one_line
from .prediction import ChoicePrediction, CurvePrediction, Prediction

STATUSES = ("open", "committed", "skipped")


class PredictionCard(Pictured):
    """Its `status` is "open" until the learner commits a `guess`, or skips."""

    def __init__(self, prediction: Prediction, on_change: Callable[[], None]) -> None:
        self.prediction, self.status = prediction, "open"
        self.guess: Any = None
        self._on_change = on_change
        self._problem, self._outcome = Html("dl-message"), Html("dl-outcome")
        self._shown: object = None
        self._entry = box(
            "dl-guess",
            self._input(),
            button("Commit my prediction", self._commit, "dl-main-action"),
            button("Skip", self._skip),
        )
        question = part(widgets.HTMLMath, "dl-guide-text", value=str(self._question()))
        super().__init__(
            [question, self._entry, self._problem, self._outcome],
            _dom_classes=["dl-guide", "dl-prediction"],
            **plain(widgets.Box),
        )

    def show(self, awaited_step: int | None) -> None:
        """Show the guess, and the truth too unless the step that tests it is still awaited."""
        if self._shown == (showing := (self.status, self.guess, awaited_step)):
            return
        self._shown = showing
        set_class(self._entry, "dl-hidden", self.status != "open")
        set_class(self, "dl-settled", self.status != "open")
        self._outcome.show("" if self.status == "open" else self._comparison(awaited_step))

    def picture(self) -> str:
        options = getattr(self.prediction, "options", ())
        listed = tag("ul", "", *(tag("li", "", option) for option in options)) if options else ""
        return tag(
            "div", "dl-guide dl-prediction", tag("div", "dl-guide-text", self._question(), listed)
        )

    def saved_state(self) -> dict[str, Any]:
        question = one_line(self.prediction.question)
        return {"question": question, "status": self.status, "guess": self.guess}

    def restore_state(self, state: dict[str, Any]) -> None:
        if state["status"] not in STATUSES:
            raise ValueError(f"A prediction cannot be {state['status']!r}.")
        if state["status"] == "committed":
            self.prediction.check_guess(state["guess"])
            self.guess = state["guess"]
        self.status = state["status"]

    def _question(self) -> Markup:
        return as_html(self.prediction.question, opening="Predict.")

    def _input(self) -> widgets.Widget:
        """Set `_given`, which returns what the learner has entered, and make the part for it."""
        prediction = self.prediction
        self._given: Callable[[], Any]
        if isinstance(prediction, CurvePrediction):
            sketch = Sketch(_frame(prediction), prediction.x, prediction.truth()[0])
            self._given = lambda: sketch.heights
            return sketch
        if isinstance(prediction, ChoicePrediction):
            entry = part(
                widgets.RadioButtons, "dl-outcomes", options=prediction.options, value=None
            )
        else:
            unit = getattr(prediction, "unit", "")
            label = f"Your prediction ({unit})" if unit else "Your prediction"
            entry = part(widgets.Text, "dl-guess-box", description=label, continuous_update=False)
        self._given = lambda: entry.value
        return entry

    def _commit(self) -> None:
        if self.status == "open":
            try:
                self.guess = self.prediction.read(self._given())
            except NotAnAnswerError as reason:
                self._problem.show(str(reason))
            else:
                self._settle("committed")

    def _skip(self) -> None:
        if self.status == "open":
            self._settle("skipped")

    def _settle(self, status: str) -> None:
        self.status = status
        self._problem.show("")
        self._on_change()

    def _comparison(self, awaited_step: int | None) -> Markup:
        prediction = self.prediction
        waiting = f"Step {awaited_step} will show."
        if isinstance(prediction, CurvePrediction) and self.guess:
            marks = [charts.line(prediction.x, self.guess, "your prediction", RED, dash="dashed")]
            if not awaited_step:
                marks.append(charts.line(prediction.x, prediction.truth(), "the result", BLUE))
            axes = _frame(prediction)
            chart = Chart(waiting if awaited_step else "", axes.chart.x, axes.chart.y, marks)
            drawing = svg.plot(svg.Frame(chart, axes.x, axes.y), HEIGHT)
            return tag("div", "dl-sketch", svg.heading(chart), drawing)
        if isinstance(prediction, CurvePrediction):
            return tag("span", "", "You skipped this prediction.")
        guess = "skipped" if self.guess is None else bold(prediction.in_words(self.guess))
        truth = waiting if awaited_step else bold(prediction.in_words(prediction.truth()))
        return tag("span", "", "Your prediction: ", guess) + tag("span", "", "The result: ", truth)


def _frame(prediction: CurvePrediction) -> svg.Frame:
    """Empty axes that have room for the true curve."""
    x = replace(prediction.x_axis, low=prediction.x[0], high=prediction.x[-1])
    truth = charts.line(prediction.x, prediction.truth())
    fitted = svg.Frame.around(Chart("", x, prediction.y_axis, [truth]))
    return svg.Frame(Chart("Your prediction", x, prediction.y_axis, []), fitted.x, fitted.y)
