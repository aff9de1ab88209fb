"""An experiment: predictions and steps that guide a learner through a widget."""

from collections.abc import Sequence
from typing import TypeVar

from ..compute import ModelError, checks
from ..kit import LabWidget
from .guide import Guide
from .prediction import Prediction
from .step import Step
from .step_list import StepList

Widget = TypeVar("Widget", bound=LabWidget)


class Experiment:
    """Predictions and steps, in the order in which the learner meets them.

    A prediction that comes first veils the widget's results until it is committed or skipped.

    Parameters
    ----------
    *parts : Step, ChoicePrediction, NumberPrediction or CurvePrediction
    free : list of names of controls
        Those that the steps leave to the learner. Set it up does not put them back.
    pictured_step : int, optional
        The book's picture shows the widget after this step; by default, after the last.
    """

    def __init__(
        self, *parts: Step | Prediction, free: Sequence[str] = (), pictured_step: int | None = None
    ) -> None:
        self.steps: list[Step] = []
        self.predictions: list[tuple[int, Prediction]] = []  # With the step that each precedes.
        for each in parts:
            if isinstance(each, Prediction):
                self.predictions.append((len(self.steps), each))
            elif isinstance(each, Step):
                self.steps.append(each)
            else:
                raise ModelError(f"An experiment is made of predictions and steps, not {each!r}.")
        if not self.steps:
            raise ModelError("An experiment needs at least one step.")
        for place, prediction in self.predictions:
            if place + max(1, prediction.after_steps) > len(self.steps):
                raise ModelError(f"Too few steps follow the prediction “{prediction.question}”")
        self.free = checks.as_list(free)
        last = len(self.steps)
        self.pictured_step = checks.whole(
            "pictured_step", last if pictured_step is None else pictured_step, high=last
        )

    def guide(self, widget: Widget) -> Widget:
        """Put the predictions and steps inside a widget, and return that widget."""
        if not isinstance(widget, LabWidget) or "guide" in widget.kept:
            raise ModelError(f"An experiment needs a widget that has none yet, not {widget!r}.")
        steps = StepList(self.steps, widget, self.free)
        guide = Guide(self.predictions, steps, self.pictured_step)
        widget.kept["guide"] = guide
        return widget
