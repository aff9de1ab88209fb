"""A lesson's exercises as one widget, with a record of answers to hand in."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import pandas as pd
from markupsafe import Markup

from ..compute import ModelError
from ..files.export import csv_bytes, file_name
from ..kit import LabWidget, box
from ..kit.file_transfer import Download
from ..kit.keeping.keeper import Keeper
from ..kit.keeping.values import digest
from ..kit.parts import Pictured, part
from ..report.text import tag
from ..report.theme import style_sheet
from .card import Card
from .choice import ChoiceQuestion
from .exercise import Exercise
from .goal import Goal
from .hand_in import earlier_rows, exercise_row
from .number import NumberQuestion
from .quick_check import QuickCheck


class Worksheet(Pictured):
    """Shows exercises in order, checks each on the spot, and offers the answers as a CSV file.

    Parameters
    ----------
    title : str
        Names the worksheet in that file.
    *exercises : NumberQuestion, ChoiceQuestion or Goal
    earlier : list of widgets that an `Experiment` guides, and of `QuickCheck`s
        Their predictions and answers are handed in too.
    """

    def __init__(
        self, title: str, *exercises: Exercise, earlier: Sequence[LabWidget | QuickCheck] = ()
    ) -> None:
        if not isinstance(title, str) or not exercises:
            raise ModelError("A worksheet needs a title, and then at least one exercise.")
        for number, each in enumerate(exercises, start=1):
            if not isinstance(each, NumberQuestion | ChoiceQuestion | Goal):
                raise ModelError(
                    f"Exercise {number} must be a NumberQuestion, ChoiceQuestion or Goal, "
                    f"not {each!r}."
                )
        self.title, self.exercises, self._earlier = title, exercises, list(earlier)
        self._rows_on_offer: list[dict[str, object]] = []
        for each in self._earlier:
            if not isinstance(each, LabWidget | QuickCheck):
                raise ModelError(f"earlier must hold widgets and checks, not {each!r}.")
            each.watchers.append(self._refresh_if_answered)
        self.watchers: list[Callable[[], None]] = []  # Called after anything may have changed.
        self._cards = [Card(i, e, self._refresh) for i, e in enumerate(exercises, start=1)]
        self._name = part(widgets.Text, "dl-entry dl-name-of", description="Your name")
        self._name.observe(lambda _: self._refresh(), "value")
        self._score = part(widgets.HTML, "dl-passage dl-score")
        self._download = Download("Download your answers")
        style = part(widgets.HTML, value=str(style_sheet("exercise")))
        hidden = box("dl-away", style)
        keeper = Keeper(self, f"Worksheet {title}")
        for card in self._cards:
            card.watchers.append(self._tell_watchers)
        children = [hidden, *self._cards, keeper, self._score, self._name, self._download]
        super().__init__(children, _dom_classes=["dl-worksheet"])
        self._refresh()

    @property
    def answers(self) -> pd.DataFrame:
        """What the learner downloads: a row for each exercise, then each prediction and check."""
        return pd.DataFrame(self._rows())

    def _rows(self) -> list[dict[str, object]]:
        rows = [exercise_row(card.number, card) for card in self._cards]
        whose = {"name": self._name.value, "worksheet": self.title}
        return [whose | row for row in (*rows, *earlier_rows(self._earlier))]

    def _refresh_if_answered(self) -> None:
        """An earlier widget calls this at every move of a control, so it must be quick."""
        if self.comm is not None and (rows := self._rows()) != self._rows_on_offer:
            self._rows_on_offer = rows
            self._refresh()

    def progress(self) -> tuple[int, int]:
        """How many exercises are right, and how many there are."""
        return sum(card.is_solved for card in self._cards), len(self._cards)

    def saved_state(self) -> dict[str, Any]:
        """The learner's name and the work on each exercise, in values that JSON can hold."""
        cards = {key: card.saved_state() for key, card in self._cards_by_key().items()}
        return {"name": self._name.value, **cards}

    def restore_state(self, state: Mapping[str, Any]) -> None:
        """Take up all that fits of a `saved_state`, and then raise an error if any does not."""
        cards, unfit = self._cards_by_key(), []
        for key, saved in state.items():
            try:
                if key == "name":
                    self._name.value = saved
                elif saved != cards[key].saved_state():
                    cards[key].restore_state(saved)
            except Exception as error:  # The other exercises may still fit.
                unfit.append(f"{key} ({error!r})")
        if unfit:
            raise ModelError(f"Some of the saved answers do not fit: {'; '.join(unfit)}.")

    def _cards_by_key(self) -> dict[str, Card]:
        """Answers go by their question, so that none is moved to another by a change of order."""
        cards: dict[str, Card] = {}
        for card in self._cards:
            key = f"exercise {digest(card.exercise.question.split())}"
            while key in cards:
                key += " again"
            cards[key] = card
        return cards

    def _tell_watchers(self) -> None:
        for watcher in self.watchers:
            watcher()

    def picture(self) -> str:
        """The questions with their solutions folded, as HTML."""
        cards = (card.picture() for card in self._cards)
        return str(tag("div", "dl-worksheet", style_sheet("exercise"), *cards))

    def _refresh(self) -> None:
        solved = sum(card.is_solved for card in self._cards)
        self._score.value = Markup(
            "<b>{} of {} right.</b> To hand in your answers, download them."
        ).format(solved, len(self._cards))
        name = file_name(f"{self._name.value[:30]} {self.title}", ".csv")
        self._download.offer(name, csv_bytes(self.answers))
        self._tell_watchers()

    def __repr__(self) -> str:
        return f"<Worksheet {self.title!r}>"
