"""Which entries of a saved state to take up, given what has happened to the widget meanwhile.

A state is a dict of entries. Those whose names begin with `SETTING` can also be set by code.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .values import digest

SETTING = "control "
DRAWS = "draws"  # The entry for seeds and counts, which follow from the settings.
TYPED = "typed"  # The entry for the boxes of controls that hold a wrong value.
OWN = "own "  # Begins the entry for the learner's own values, behind a menu of examples.


class Digests(NamedTuple):
    """The digest of each entry, at three moments before any work was restored."""

    made: Mapping[str, str]  # As the widget was made.
    opening: Mapping[str, str]  # Once the cells had run.
    saved_opening: Mapping[str, str]  # The same, on the page that saved the work.


def digests(state: Mapping[str, Any]) -> dict[str, str]:
    return {name: digest(value) for name, value in state.items()}


def merged(
    present: Mapping[str, Any],
    saved: Mapping[str, Any],
    earlier: Digests,
    *,
    is_notebook: bool,
    is_new_code: bool,
) -> tuple[dict[str, Any], list[str]]:
    """The state to restore, and the names of the saved entries that had to be left out.

    What the learner has already changed stays. So does a new value from code: in a notebook any
    such value, and on a dashboard one that was set after the widget was made.
    """
    before, now = earlier.saved_opening, digests(present)
    changed = {
        name for name in {*now, *earlier.opening} if now.get(name) != earlier.opening.get(name)
    }
    from_code = {
        name
        for name in before
        if name.startswith(SETTING)
        and (is_notebook or earlier.opening.get(name) != earlier.made.get(name))
        and (earlier.opening.get(name) != before[name] or (is_notebook and is_new_code))
    }
    held = changed | from_code
    if any(name.startswith(SETTING) for name in held):  # These would bring old values with them.
        held |= {name for name in saved if name == TYPED or name.startswith(OWN)}
    if is_notebook and from_code:
        held.add(DRAWS)

    state, left_out = dict(present), []
    for name, value in saved.items():
        is_untouched = digest(value) == before.get(name)
        if name == DRAWS and name not in held:  # The seeds are kept even if nothing was drawn.
            state[name] = value
        elif is_untouched or digest(value) == now.get(name):
            continue
        elif name not in held:
            state[name] = value
        elif name != DRAWS or value.get("presses"):
            left_out.append(name)
    return state, left_out
