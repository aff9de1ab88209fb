"""A question whose answer is a number."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..compute import checks
from ..report import text
from .exercise import Exercise, Lazy, NotAnAnswerError, Verdict, worked_out
from .typed_answer import read_answer

DEFAULT_TOLERANCE = 0.01  # As a share of the answer.
CLOSE = 3  # Within this many tolerances, the method is probably right.


@dataclass(frozen=True, kw_only=True)
class NumberQuestion(Exercise):
    """A number to type, or a sum that gives it.

    Parameters
    ----------
    answer : number, or a function that returns one
        A percentage is given as a share: 0.25 for 25%.
    within : number, optional
        How far off a right answer may be; 1% of the answer by default.
    unit : str
        Shown beside the box. Use "%" to ask for a percentage.
    hints : list of (wrong answer, hint)
        A wrong answer may also be a function.
    """

    answer: Lazy[float]
    within: float | None = None
    unit: str = ""
    hints: Sequence[tuple[Lazy[float], str]] = ()

    def __post_init__(self) -> None:
        if self.within is not None:
            checks.number("within", self.within, low=0)
        for value in (self.answer, *(wrong for wrong, _ in self.hints)):
            if not callable(value):
                checks.number("An answer", value)

    def check(self, typed: str) -> Verdict:
        """Mark what a learner typed."""
        answer = checks.number("The answer", worked_out(self.answer))
        tolerance = DEFAULT_TOLERANCE * abs(answer) if self.within is None else self.within
        tolerance += 1e-9 * abs(answer)
        reading = read_answer(typed, as_percentage=self.unit == "%")
        given = min(reading.meanings, key=lambda meaning: abs(meaning - answer))
        shown = f"{text.amount(100 * given, 5)}%" if self.unit == "%" else text.amount(given, 5)
        total = f"Your sum comes to {shown}." if reading.is_sum else ""
        if abs(given - answer) <= tolerance:
            return Verdict(typed.strip(), True, total)

        hints = (self._hint_for(meaning, tolerance) for meaning in [given, *reading.meanings])
        hint = next((hint for hint in hints if hint), "")
        may_be_share = not self.unit and abs(answer) < 1 and not reading.has_percent_sign
        if not hint and may_be_share and abs(given / 100 - answer) <= tolerance:
            raise NotAnAnswerError(f"Do you mean {shown}%? If so, type the % sign too.")
        if not hint and abs(given - answer) <= CLOSE * tolerance:
            hint = "That is close. Check your rounding, and keep more digits."
        if not hint:
            subject = shown if self.unit == "%" and not reading.is_sum else "That"
            hint = f"{subject} is too {'high' if given > answer else 'low'}."
        return Verdict(typed.strip(), False, f"{total} {hint}".strip())

    def _hint_for(self, given: float, tolerance: float) -> str:
        """The hint for the nearest of the likely wrong answers, or "" if none is near."""
        wrong = [(worked_out(value), hint) for value, hint in self.hints]
        near = [
            (abs(given - value), hint)
            for value, hint in wrong
            if abs(given - value) <= max(tolerance, DEFAULT_TOLERANCE * abs(value))
        ]
        return min(near)[1] if near else ""
