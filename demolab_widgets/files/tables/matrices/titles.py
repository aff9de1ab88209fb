"""What the titles of grids say: which are SDs, results or parts, and how likely each one is."""

import math
import re
from dataclasses import replace

import numpy as np

from ....compute import ModelError
from ....compute.checks import Floats, listed
from ..options import AmbiguousError
from ..sheets.cells import as_numbers, key
from ..sheets.sheet import Sheet
from ..table import Mapping
from .grids import Grid, read_grids

CHANCE = re.compile(r"(?i)\(?\b(?:probability|prob|p ?[=:])[ =:]*(\d[\d.,]*(?: ?%)?)\)?")
PERCENTAGE = re.compile(r"[\s,(]*(?:freq\w* ?=? ?)?(\d[\d.,]* ?%|0[.,]\d+)( of years)?\)?$")
SD = re.compile(r"(?i)\b(s\.? ?ds?|sigma|σ|std?\.? ?(dev\w*)?|standard deviations?)\b")
NOT_SD = re.compile(
    r"(?i)\b(means?|averages?|s\.?e|standard errors?|var|variances?|cv|ranges?|widths?)\b"
)
NOT_RATES = re.compile(
    r"(?i)elasticit|sensitivit|fundamental|variance|confidence|\bcvs?\b|sample.?size|"
    r"(lower|upper).9[059]|st\w*[ ._]*(err|dev)"
)
# These could also name places, as SE does. Errors, though, are much smaller than their rates.
MAYBE_ERRORS = re.compile(r"(?i)(?<![a-z.])(s\.?[ed]\.?|sem|ci)s?(?![a-z])")
AVERAGE = re.compile(r"(?i)(the )?(means?|average|pooled|overall|all years)\b")
PARTS = {
    "clonal": r"(?:mat ?)?c|clonal(?: reproduction)?",
    "survival": r"(?:mat ?)?[utp]|survival|transitions?",
    "fecundity": r"(?:mat ?)?f|fecundity|fecundities|fertility|(?:sexual )?reproduction",
    "whole": r"(?:mat ?)?a|whole|projection",
}
MAX_SURVIVAL = 1.02  # Survival rates that were rounded can add up to this.
Member = tuple[Grid, Floats | None]  # Survival and fecundity, or else a whole matrix and None.


def titled_grids(mappings: list[Mapping]) -> list[Grid]:
    """The grids of a sheet's tables. If there are several tables, their titles name them."""
    grids = []
    for mapping in mappings:
        own, lines = read_grids(mapping), []
        for line in mapping.table.titles * (len(mappings) > 1):
            if (chance := CHANCE.search(line)) and (values := as_numbers(chance[1]).values()):
                own[0].probability = min(values)
            line = re.sub(r"^, ,|[$`]|\[\[|\]\]|=$", " ", CHANCE.sub("", line))
            lines.append(" ".join(line.split()).strip(" ,:#"))
        above, title = ["", "", *filter(None, lines)][-2:]
        grids += [replace(grid, name=f"{title} {grid.name}".strip(), above=above) for grid in own]
    if len({grid.corner for grid in grids}) > 1:
        grids = [replace(grid, name=f"{grid.name} {grid.corner}".strip()) for grid in grids]
    if len(grids) == 1 and any(map(names_sds, [grids[0].corner, *mapping.table.titles[-1:]])):
        mapping.table.body.sheet.warnings.append(
            "These numbers are headed as SDs, but were read as the rates themselves. If they are "
            "SDs, put the matrix of means above them."
        )
    return grids


def names_sds(title: str) -> bool:
    """Whether a title speaks of SDs and nothing else. "Means and SDs" may stand over the means."""
    return bool(SD.search(words := title.replace("_", " "))) and not NOT_SD.search(words)


def rates_and_sds(sheet: Sheet, grids: list[Grid]) -> tuple[list[Grid], list[Grid]]:
    """Set apart the SDs, and drop elasticities, standard errors and a mean of the others."""
    member = key(sheet.options.member or "\n")
    if sheet.options.blocks == "set" or member in (key(grid.name) for grid in grids):
        return grids, []
    titles, most = [f"{g.part} {g.name}".strip() for g in grids], max(g.rates.sum() for g in grids)
    # "SD" could be a place in a set of places, but not beside a mean or a matrix with no name.
    has_means = any(re.search(r"^$|\b(means?|averages?|matrix|rates)\b", key(t)) for t in titles)
    kept, sds, dropped = list[Grid](), list[Grid](), list[Grid]()
    for grid, title in zip(grids, titles, strict=True):
        is_small = grid.rates.sum() < most / 2
        if names_sds(title) and (has_means or is_small or key(title) != "sd"):
            sds.append(grid)
        else:
            is_result = NOT_RATES.search(title) or (is_small and MAYBE_ERRORS.search(title))
            is_mean = SD.search(title) and len(grids) == 2 and not is_small  # "Means and SDs".
            (dropped if is_result and not is_mean else kept).append(grid)
    if not kept:
        return grids, []
    years, means = (
        [g for g in kept if bool(AVERAGE.match(g.name)) == side] for side in (False, True)
    )
    if means and len(years) > 1 and all(grid.probability is None for grid in kept):
        is_alike = len({grid.rates.shape for grid in kept}) == 1
        if is_alike and all(
            np.allclose(g.rates, np.mean([y.rates for y in years], axis=0), 0.01, 0.005)
            for g in means
        ):
            kept, dropped = years, dropped + means
        else:
            sheet.note(
                f"{listed(g.name for g in means)} was kept as a matrix of its own. If it sums up "
                "the rest, remove it."
            )
    if dropped:
        sheet.note(f"Skipped as results or errors, not rates: {listed(g.name for g in dropped)}.")
    return [replace(kept[0], name="", part="")] if len(kept) == 1 and sds else kept, sds


def _part_of(title: str) -> tuple[str, str]:
    """The part of a matrix that a title names, if just one, and the rest of the title."""
    found, rest = list[str](), title.replace("_", " ")
    for part, names in PARTS.items():
        rest, uses = re.subn(rf"(?i)\b(?:{names})\b", "", rest)
        if uses and not (found and part == "whole"):
            found.append(part)
    rest = re.sub(r"(?i)\b(matrix|mat|and|growth)\b|\(\W*\)", "", rest)
    return (found[0], " ".join(rest.split()).strip(" ,:-")) if len(found) == 1 else ("", title)


def pair_parts(sheet: Sheet, grids: list[Grid]) -> list[Member]:
    """Join the grids that are the survival and the fecundity of one matrix."""
    asked, wholes = sheet.options.blocks, list[Member]((grid, None) for grid in grids)
    parts = [(_part_of(g.part)[0], g.name) if g.part else _part_of(g.name) for g in grids]
    if asked == "set":
        return wholes
    if not {"survival", "fecundity"} <= set(dict(parts)) and not any(g.part for g in grids):
        if len(grids) != 2:
            return wholes
        u, f = grids = sorted(grids, key=lambda grid: not grid.rates[1:].any())
        if asked is None:
            if len(u.rates) == 1 or f.rates[1:].any() or u.rates.sum(axis=0).max() > MAX_SURVIVAL:
                return wholes
            raise AmbiguousError(
                f"{f.place}: this matrix has numbers in its first row only. Is it the fecundity "
                "that goes with the other one, or a whole matrix of its own?",
                "blocks",
                {"parts": "Survival and fecundity of one matrix", "set": "Two whole matrices"},
            )
        parts = [("survival", ""), ("fecundity", "")]
    is_single, name = [part for part, _ in parts].count("survival") == 1, ""
    groups: dict[str, dict[str, Grid]] = {}
    for grid, (part, rest) in zip(grids, parts, strict=True):
        name = "" if is_single else rest or grid.above or name
        if not part or part in groups.setdefault(key(name), {}):
            raise ModelError(
                f"{grid.place}: it is not clear what this block belongs to. Each matrix needs "
                "one block named 'survival' and one named 'fecundity'."
            )
        groups[key(name)][part] = replace(grid, name=name)
    return [_joined(sheet, group) for group in groups.values()]


def _joined(sheet: Sheet, parts: dict[str, Grid]) -> Member:
    for needed in (part for part in ("survival", "fecundity") if part not in parts):
        place = next(iter(parts.values())).place
        raise ModelError(f"{place}: this matrix has no block of {needed} to go with it.")
    survival, births = parts["survival"], parts["fecundity"].rates
    if "clonal" in parts and parts["clonal"].rates.any():
        sheet.note("Clonal offspring were counted as fecundity.")
        births = births + parts["clonal"].rates
    if "whole" in parts and not np.allclose(parts["whole"].rates, survival.rates + births, 0, 2e-3):
        sheet.warnings.append(
            f"{parts['whole'].place}: this matrix is not the sum of its parts. They were used."
        )
    for detail in ("start", "probability", "capacity"):
        given = (getattr(grid, detail) for grid in (survival, *parts.values()))
        setattr(survival, detail, next((value for value in given if value is not None), None))
    return survival, births


def take_shares_from_titles(grids: list[Grid]) -> None:
    """Take probabilities from titles such as "wet (30%)", if they add up to 100%."""
    found = [PERCENTAGE.search(grid.name) for grid in grids if grid.probability is None]
    shares = [min(as_numbers(each[1]).values(), default=math.nan) for each in found if each]
    if len(shares) == len(grids) > 1 and abs(sum(shares) - 1) < 0.011:
        for grid, share in zip(grids, shares, strict=True):
            grid.name, grid.probability = PERCENTAGE.sub("", grid.name), share
