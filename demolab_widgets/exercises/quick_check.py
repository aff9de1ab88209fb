"""One question that checks a section of a lesson."""

from ..compute import ModelError
from ..kit import Html, box
from ..kit.keeping.keeper import Keeper
from ..kit.keeping.values import digest
from ..kit.parts import Pictured
from ..report.text import tag
from ..report.theme import style_sheet
from .card import Card
from .choice import ChoiceQuestion
from .number import NumberQuestion


class QuickCheck(Pictured):
    """Shows one `NumberQuestion` or `ChoiceQuestion`, and marks it on the spot."""

    def __init__(self, question: NumberQuestion | ChoiceQuestion) -> None:
        if not isinstance(question, NumberQuestion | ChoiceQuestion):
            raise ModelError(f"A check is a NumberQuestion or a ChoiceQuestion, not {question!r}.")
        self.card = Card(1, question, self._tell_watchers, heading="Check yourself")
        self.watchers = self.card.watchers
        keeper = Keeper(self.card, f"Check {digest(question.question.split())}")
        style = box("dl-away", Html("", style_sheet("exercise")))
        super().__init__(
            [style, self.card, keeper], _dom_classes=["dl-worksheet", "dl-quick-check"]
        )

    def picture(self) -> str:
        """The question with its solution folded, as HTML."""
        return str(tag("div", "dl-worksheet", style_sheet("exercise"), self.card.picture()))

    def __repr__(self) -> str:
        return "<QuickCheck>"

    def _tell_watchers(self) -> None:
        for watcher in self.watchers:
            watcher()
