"""Step 2: what a table may be, and each column's role, from its values as well as its heading.

Each kind has a file that proposes mappings from the `Clues`. `choosing.py` takes one, or asks.
"""

from contextlib import suppress
from itertools import islice

from ....compute import ModelError
from ..options import ROLES_OF
from ..table import Mapping, Table
from . import census, counts, life_table, matrix
from .clues import Clues

FAMILIES = {"matrix_set": "matrix", "patches": "matrix", "survivorship": "life_table"}
RECORDS = {"census": census.propose, "life_table": life_table.propose, "counts": counts.propose}


def identify(table: Table) -> list[Mapping]:
    """The likely mappings of a table: the first kind that is recognised, or else every guess."""
    options = table.body.sheet.options
    views = []
    if options.headings is None and len(table) <= 100 and len(table.headings) > 2:
        with suppress(ModelError):  # It may lack a column that the user named.
            views.append(Clues(table.turned()))
    try:
        views.insert(0, Clues(table.turned() if options.headings == "side" else table))
    except ModelError:
        if not views:
            raise
    views = views[: 1 if options.roles else 2]
    attempts = [
        *((clues, "matrix", matrix.propose) for clues in views),
        *((clues, kind, propose) for clues in views for kind, propose in RECORDS.items()),
        (views[0], "matrix", matrix.propose_by_shape),
    ]
    guesses: list[Mapping] = []
    for clues, kind, propose in attempts:
        is_wanted = FAMILIES.get(options.kind or "", options.kind) in (None, kind)
        if is_wanted and set(clues.given.values()) <= {"unused", "group", *ROLES_OF[kind]}:
            found = list(islice(propose(clues), 200))
            if recognised := [mapping for mapping in found if mapping.is_recognised]:
                return recognised
            if clues is views[0]:
                guesses += [mapping for mapping in found if mapping.is_guess or not guesses]
    return guesses
