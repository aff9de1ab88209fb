"""What a learner may be asked to predict: a choice, a number or a curve. None is marked."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..compute import ModelError, checks
from ..report import text
from ..report.charts import Axis
from .exercise import Lazy, NotAnAnswerError, worked_out
from .typed_answer import read_answer

RANGE = re.compile(r"^[^\d]*[\d.,]+ ?%? ?[-–] ?[\d.,]+[^\d]*$")  # As in "10-20 animals".


@dataclass(frozen=True)
class Prediction:
    """The base of every prediction. Its question is Markdown, with $maths$.

    Parameters
    ----------
    after_steps : int
        How many of the steps that follow must be done before the answer is shown.
    """

    question: str
    _: KW_ONLY
    after_steps: int = 0

    def read(self, given: Any) -> Any:
        """The guess to keep, from what the learner gave; or a `NotAnAnswerError`."""
        raise NotImplementedError

    def check_guess(self, guess: Any) -> None:
        """Raise an error if a guess that was kept does not fit this prediction."""
        self.read(guess)

    def in_words(self, guess: Any) -> str:
        raise NotImplementedError

    def truth(self) -> Any:
        """The guess that would have been exactly right."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class ChoicePrediction(Prediction):
    """One of a few outcomes.

    Parameters
    ----------
    options : list of plain text
    answer : the option that comes true, or a function that returns it
    """

    options: Sequence[str]
    answer: Lazy[str]

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or len(self.options) < 2:
            raise ModelError("options must be a list of at least two outcomes.")
        if not callable(self.answer):
            self.truth()

    def read(self, given: Any) -> str:
        if given not in self.options:
            raise NotAnAnswerError("Choose one of the options first.")
        return str(given)

    def in_words(self, guess: str) -> str:
        return guess

    def truth(self) -> str:
        return checks.choice("The answer", worked_out(self.answer), self.options)


@dataclass(frozen=True, kw_only=True)
class NumberPrediction(Prediction):
    """A number to type.

    Parameters
    ----------
    answer : number, or a function that returns one
        A percentage is given as a share: 0.25 for 25%.
    unit : str
        The number's noun, such as "years". Use "%" to ask for a percentage.
    digits : int
        How many significant digits of the answer to show. Whole numbers are shown in full.
    """

    answer: Lazy[float]
    unit: str = ""
    digits: int = 3

    def read(self, given: Any) -> float:
        if RANGE.search(str(given)):  # It would be read as a subtraction, and cannot be undone.
            raise NotAnAnswerError("Give your one best guess, and not a range.")
        return read_answer(str(given), as_percentage=self.unit == "%").meanings[0]

    def check_guess(self, guess: Any) -> None:
        checks.number("A prediction", guess)

    def in_words(self, guess: float) -> str:
        if self.unit == "%":
            return f"{text.amount(100 * guess, 6)}%"
        return f"{text.amount(guess, 6)} {self.unit}".strip()

    def truth(self) -> float:
        answer = checks.number("The answer", worked_out(self.answer))
        if abs(answer) >= 10**self.digits:
            return round(answer)
        return float(f"{answer:.{self.digits}g}")


@dataclass(frozen=True, kw_only=True)
class CurvePrediction(Prediction):
    """A curve to draw. Its first point is given.

    Parameters
    ----------
    x : list of rising numbers
        Where the curve is drawn: some 6 to 20 places.
    answer : function of `x`, which returns the true curve
    x_axis, y_axis : Axis
        Give `y_axis` a `high` end that leaves room for a guess above the truth.
    """

    x: Sequence[float]
    answer: Callable[[Any], ArrayLike]
    x_axis: Axis
    y_axis: Axis

    def __post_init__(self) -> None:
        if len(self.x) < 3 or (np.diff(self.x) <= 0).any():
            raise ModelError("x must be at least three numbers, each larger than the last.")

    def read(self, given: Any) -> list[float]:
        if len(given) != len(self.x) or None in given:
            raise NotAnAnswerError("Draw your line all the way to the right-hand edge first.")
        return [float(f"{checks.number('A height', height):.3g}") for height in given]

    def in_words(self, guess: Sequence[float]) -> str:
        pairs = zip(self.x, guess, strict=True)
        return "; ".join(f"{text.amount(y)} at {text.amount(x)}" for x, y in pairs)

    def truth(self) -> list[float]:
        return list(np.asarray(self.answer(np.asarray(self.x)), float))
