"""An experiment's predictions and steps, as they stand inside its widget."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as widgets
from markupsafe import Markup

from ..compute import ModelError, checks
from ..kit import Html, box, button, set_class
from ..kit.browser import BrowserPart, script
from ..kit.parts import Pictured, is_making_pictures, part, plain
from ..report.text import counted, tag
from ..report.theme import style_sheet
from .markdown import as_html, one_line
from .prediction import Prediction
from .prediction_card import PredictionCard
from .step_list import StepList


class _Keys(BrowserPart):
    _esm = script("guide_keys")


class Guide(Pictured):
    """The bar that shows one step at a time. It also decides which prediction is on show."""

    def __init__(
        self, predictions: Sequence[tuple[int, Prediction]], steps: StepList, pictured_step: int
    ) -> None:
        self.steps, self._pictured_step, widget = steps, pictured_step, steps.widget
        self.cards = [(place, PredictionCard(p, widget.tell_watchers)) for place, p in predictions]
        self._ticks, self._caution = Html("dl-ticks"), Html("dl-small dl-strays")
        self._words = part(widgets.HTMLMath, "dl-guide-text")
        self._set_up = button("Set it up", partial(self._act, steps.set_up))
        self._back = button("‹ Back", partial(self._act, self._go_back))
        self._next = button("Next ›", partial(self._act, self._go_on))
        self._fault, self._is_open = "", False
        super().__init__(
            [
                box("dl-step-words", self._words, self._caution),
                box(
                    "dl-step-side",
                    self._ticks,
                    box("dl-toolbar", self._set_up, self._back, self._next),
                ),
            ],
            _dom_classes=["dl-guide", "dl-step"],
            **plain(widgets.Box),
        )
        unseen = box("dl-style", Html("", style_sheet("guide")), _Keys())
        widget.put_above(unseen, *(card for _, card in self.cards), self)
        if is_making_pictures():
            for place in range(pictured_step):
                steps.go_to(place)
                steps.set_up()
        else:
            widget.watchers.insert(0, self._follow)  # First, so that what it ticks is then kept.
            self._follow()
        self._is_open = True

    def progress(self) -> tuple[int, int]:
        return len(self.steps.ticked), len(self.steps.steps)

    def saved_state(self) -> dict[str, Any]:
        """Each guess and tick is kept with the words that it answers, in case those change."""
        steps = self.steps
        return {
            "step": steps.place,
            "done": {
                str(place): one_line(steps.steps[place].instruction)
                for place in sorted(steps.ticked)
            },
            "predictions": [card.saved_state() for _, card in self.cards if card.status != "open"],
        }

    def restore_state(self, state: dict[str, Any]) -> None:
        """Take up all that still fits, and then raise an error if anything did not."""
        steps, changed = self.steps, []
        cards = {one_line(card.prediction.question): card for _, card in self.cards}
        instructions = dict(enumerate(one_line(step.instruction) for step in steps.steps))
        for kept in state["predictions"]:
            if kept["question"] in cards:
                cards[kept["question"]].restore_state(kept)
            else:
                changed.append(kept["question"])
        steps.go_to(checks.whole("The step", state["step"]))
        steps.ticked = set()
        for place, instruction in state["done"].items():
            if instructions.get(int(place)) == instruction:
                steps.ticked.add(int(place))
            else:
                changed.append(instruction)
        self._show()
        if changed:
            raise ModelError(f"The lesson no longer asks: “{changed[0]}”")

    def picture(self) -> str:
        items = (tag("li", "", as_html(step.instruction)) for step in self.steps.steps)
        moment = f"after step {self._pictured_step}" if self._pictured_step else "as it starts"
        words = tag("b", "", "Try this.") + f" The picture shows the widget {moment}."
        listed = tag("div", "dl-guide-text", tag("p", "", words), tag("ol", "", *items))
        return tag("div", "dl-guide dl-step", listed)

    def _go_back(self) -> None:
        self.steps.go_to(self.steps.place - 1)

    def _go_on(self) -> None:
        steps = self.steps
        if steps.step.is_only_to_look and steps.place not in steps.ticked:
            steps.ticked.add(steps.place)
            if steps.step.finding:  # Stay, so that it can be read.
                return
        steps.go_to(steps.place + 1)

    def _act(self, action: Callable[[], None]) -> None:
        """Do `action`, and show any error: Voilà would swallow it."""
        self._fault = ""
        try:
            action()
        except ModelError as error:
            self._fault = f"That could not be set up. {error}"
        except Exception as error:
            self.log.exception("A step failed")
            self._fault = f"This step has a fault. {type(error).__name__}: {error}"
        self.steps.widget.tell_watchers()

    @property
    def _open_card(self) -> PredictionCard | None:
        """The prediction that the learner must commit or skip before going on."""
        met = (card for place, card in self.cards if place <= self.steps.place)
        return next((card for card in met if card.status == "open"), None)

    def _follow(self) -> None:
        try:
            if not self._open_card:
                self.steps.follow()
            self._show()
        except Exception:  # A function written for the lesson's model may not suit the learner's.
            if not self._is_open:
                raise
            self.log.exception("A step could not be checked")
            self._caution.show("This step cannot be checked with these settings.")

    def _show(self) -> None:
        steps, open_card = self.steps, self._open_card
        latest = max((place for place, _ in self.cards if place <= steps.place), default=None)
        for place, card in self.cards:
            is_shown = card is open_card or (place == latest and card.status != "open")
            set_class(card, "dl-hidden", not is_shown)
            tested_by = place + card.prediction.after_steps  # The number of a step, from 1.
            is_tested = tested_by == place or tested_by - 1 in steps.ticked
            if is_shown:
                card.show(None if is_tested or steps.place >= tested_by else tested_by)
        is_veiled = any(place == 0 and card.status == "open" for place, card in self.cards)
        set_class(steps.widget, "dl-veiled", is_veiled)
        set_class(self, "dl-hidden", open_card is not None)
        if not open_card:
            self._show_step()

    def _show_step(self) -> None:
        steps, step, count = self.steps, self.steps.step, len(self.steps.steps)
        is_done, is_last = steps.place in steps.ticked, steps.place == count - 1
        words = as_html(step.instruction, opening=f"Step {steps.place + 1} of {count}.")
        if is_done:
            finding = steps.finding()
            words += tag("div", "dl-finding", as_html(finding, opening="✓ Done."))
        self._words.value = str(Markup('<div aria-live="polite">{}</div>').format(words))
        self._ticks.show(Markup().join(map(self._tick, range(count))))
        self._caution.show(caution := self._fault or self._about_strays())
        is_waiting_for_learner = step.is_only_to_look and not is_done
        self._next.description = "I have looked" if is_waiting_for_learner else "Next ›"
        set_class(self._next, "dl-main-action", is_done or is_waiting_for_learner)
        set_class(self._next, "dl-hidden", is_last and not is_waiting_for_learner)
        set_class(self._back, "dl-hidden", not steps.place)
        set_class(self._set_up, "dl-hidden", not (step.can_be_set_up or caution))

    def _tick(self, place: int) -> Markup:
        is_done = place in self.steps.ticked
        css = "dl-ticked" if is_done else ""
        if place == self.steps.place:
            css += " dl-present"
        spoken = f"Step {place + 1} is {'done' if is_done else 'not done'}"
        return Markup('<span class="{}" role="img" aria-label="{}">{}</span>').format(
            css, spoken, "✓" if is_done else place + 1
        )

    def _about_strays(self) -> str:
        """Name the settings that this step needs put back, while it is still to be done."""
        strays = [] if self.steps.place in self.steps.ticked else self.steps.strays()
        if not strays:
            return ""
        first = strays[0]
        wanted = f"{first.label} as it was"
        if first.earlier_value != first.value:
            wanted = f"{first.label} set to {first.earlier_value}"
        if len(strays) > 1:
            wanted += f", and {counted(len(strays) - 1, 'other setting')} put back"
        return f"This step expects {wanted}. Set it up does that for you."
