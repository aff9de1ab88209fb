"""Individuals side by side, each with its own draw: how many young it had, or whether it lived."""

from collections.abc import Sequence
from urllib.parse import quote

from markupsafe import Markup

from . import text
from .organisms import SIDE, Figure
from .theme import style_sheet

MOST_SHOWN, MOST_YOUNG = 30, 6


def drawn_individuals(
    outcomes: Sequence[float], is_count: bool, figure: Figure, new: int = 0
) -> Markup:
    """A card for each of the latest individuals. The last `new` of them are marked as new.

    Each outcome is a number of offspring if `is_count`, and otherwise 1 for lived or 0 for died.
    """
    drawn, total = len(outcomes), int(sum(outcomes))
    if is_count:
        tally = f"{text.counted(drawn, 'adult')} had {total:,} offspring"
    else:
        tally = (
            f"Of {text.counted(drawn, 'individual')}, {total:,} lived and {drawn - total:,} died"
        )
    cards = [
        _card(int(outcomes[place]), is_count, place >= drawn - new)
        for place in range(max(drawn - MOST_SHOWN, 0), drawn)
    ]
    outline = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}">'
        f'<path d="{figure.outline}"/></svg>'
    )
    crowd = Markup('<ol class="dl-crowd" style="--dl-drawing:url(data:image/svg+xml,{})">{}</ol>')
    note = "The latest draws are outlined."
    if drawn > MOST_SHOWN:
        note = f"Only the last {MOST_SHOWN} are pictured. {note}"
    return (
        style_sheet("living")
        + text.caption(tally)
        + crowd.format(quote(outline), Markup().join(cards))
        + text.small(note)
    )


def _card(outcome: int, is_count: bool, is_new: bool) -> Markup:
    css, adult = "dl-new" if is_new else "", text.tag("i", "")
    if not is_count:
        fate = "lived" if outcome else "died"
        return text.tag("li", f"{css} dl-{fate}", adult, fate)
    young = [text.tag("i", "")] * min(outcome, MOST_YOUNG) + ["…"] * (outcome > MOST_YOUNG)
    return text.tag("li", css, adult, text.bold(outcome), text.tag("span", "dl-young", *young))
