"""The rows of the table of answers that a learner hands in."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from ..kit import LabWidget
from .card import Card
from .guide import Guide
from .markdown import one_line
from .prediction_card import PredictionCard
from .quick_check import QuickCheck


def exercise_row(label: int | str, card: Card) -> dict[str, Any]:
    return {
        "exercise": label,
        "result": "right" if card.is_solved else "wrong" if card.attempts else "not tried",
        "attempts": len(card.attempts),
        "saw solution first": "yes" if card.saw_solution else "no",
        "answers": " | ".join(attempt.given for attempt in card.attempts),
        "question": one_line(card.exercise.question),
    }


def prediction_row(label: str, card: PredictionCard) -> dict[str, Any]:
    results = {"open": "not tried", "skipped": "skipped", "committed": "not marked"}
    is_committed = card.status == "committed"
    return {
        "exercise": label,
        "result": results[card.status],
        "attempts": int(is_committed),
        "saw solution first": "no",
        "answers": card.prediction.in_words(card.guess) if is_committed else "",
        "question": one_line(card.prediction.question),
    }


def earlier_rows(parts: Sequence[LabWidget | QuickCheck]) -> Iterator[dict[str, Any]]:
    """A row for each prediction in these widgets, and for each of these checks."""
    predictions, checks = count(1), count(1)
    for each in parts:
        if isinstance(each, QuickCheck):
            yield exercise_row(f"check {next(checks)}", each.card)
        elif isinstance(guide := each.kept.get("guide"), Guide):
            for _, card in guide.cards:
                yield prediction_row(f"prediction {next(predictions)}", card)
