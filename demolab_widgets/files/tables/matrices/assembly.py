"""Assembling grids of rates into a matrix, a set or patches."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ....compute import MatrixModel, MatrixSet, ModelError
from ....compute.checks import Floats, listed
from ....compute.patches.metapopulation import MAX_PATCHES
from ..options import AmbiguousError
from ..records.census_rows import DEATHS, warn_of_immortal
from ..result import Reading
from ..sheets.cells import key, quoted, stage_key
from ..sheets.sheet import Sheet
from .grids import Grid
from .titles import MAX_SURVIVAL, pair_parts, rates_and_sds, take_shares_from_titles


def assemble(sheet: Sheet, grids: list[Grid]) -> Reading:
    """Make one `Reading` of all the grids of a file, and add any notes to `sheet`."""
    options = sheet.options
    grids, sds = rates_and_sds(sheet, [_without_the_dead(sheet, grid) for grid in grids])
    named = next((grid for grid in grids if grid.stages), grids[0])
    members = pair_parts(sheet, [aligned(grid, named) for grid in grids])
    take_shares_from_titles([grid for grid, _ in members])
    labels = [grid.name or f"matrix {i}" for i, (grid, _) in enumerate(members, start=1)]
    if len(set(labels)) < len(labels):
        labels = [f"{label} ({i})" for i, label in enumerate(labels, start=1)]
    if len(members) > 1 and (options.kind == "matrix" or options.member is not None):
        if not (
            wanted := [i for i, name in enumerate(labels) if key(name) == key(options.member or "")]
        ):
            raise AmbiguousError(
                f"The file holds {len(labels)} matrices: {listed(labels)}. Which one do you want?",
                "member",
                {label: label for label in labels},
            )
        members, labels = [members[wanted[0]]], [labels[wanted[0]]]
    heads = [grid for grid, _ in members]
    kind = options.kind or ("matrix_set" if len(heads) > 1 else "matrix")
    has_capacity = any(grid.capacity is not None for grid in heads)
    if (heads[0].is_patch or (has_capacity and len(heads) > 1)) and not (
        options.kind or options.member
    ):
        kind = "patches"
    if kind == "patches" and len(heads) > MAX_PATCHES:
        raise ModelError(f"The file has {len(heads):,} patches, and the limit is {MAX_PATCHES}.")
    models = [
        MatrixModel(s.rates, s.stages)
        if f is None
        else MatrixModel.from_parts(s.rates, f, s.stages)
        for s, f in members
    ]
    for place, stage in enumerate(models[0].stages):
        if place and all(m.matrix[place, place] == 1 == m.matrix[:, place].sum() for m in models):
            warn_of_immortal(sheet, stage)
    if has_capacity and kind != "patches":
        sheet.note("The capacity was not used, as only patches have one.")
    weights = _probabilities(sheet, heads, labels) if kind == "matrix_set" else []
    starts = [grid.start or (0.0,) * len(grid.rates) for grid in heads]
    initial = next((grid.start for grid in heads if grid.start), None)
    if differ := kind == "matrix_set" and len({grid.start for grid in heads} - {None}) > 1:
        sheet.note("The matrices have different starting numbers. Only patches can use them all.")
    if options.transpose:
        sheet.note("Rows and columns were swapped, as you asked.")
    if swapped := 2 * sum(_looks_swapped(*member) for member in members) > len(members):
        sheet.warnings.append(
            "The rows and columns look swapped. Each column must be the stage that individuals "
            "come from, and each row the stage that they go to. λ is the same either way, but the "
            "stable structure and the risk are not."
        )
    capacities = tuple(grid.capacity for grid in heads) if kind == "patches" else ()
    about = {
        "patch" if capacities else "matrix": labels * (kind != "matrix"),
        "capacity": capacities,
        "probability": weights,
    }
    table = _table(
        models, about, starts if initial else [], is_split=any(f is not None for _, f in members)
    )
    spread, titles = None, listed(grid.name or grid.part for grid in sds)
    if kind == "matrix" and len(sds) == 1 and sds[0].rates.shape == named.rates.shape:
        sheet.note(f"The block {titles} holds SDs, and is not a second matrix.")
        spread = (aligned(sds[0], named) if named.stages else sds[0]).rates
    elif sds:
        sheet.note(f"Skipped as results or errors, not rates: {titles}.")
    if kind == "matrix":
        return Reading(kind, models[0], table, initial=initial, looks_swapped=swapped, sds=spread)
    return Reading(
        kind,
        MatrixSet(models, weights or None),
        table,
        tuple(labels),
        initial=tuple(starts) if initial and kind == "patches" else initial,
        capacities=capacities,
        looks_swapped=swapped,
        member_initials=tuple(starts) if differ else (),
    )


def _without_the_dead(sheet: Sheet, grid: Grid) -> Grid:
    alive = [place for place, name in enumerate(grid.stages or ()) if key(name) not in DEATHS]
    if len(alive) in (0, len(grid.rates)):
        return grid
    sheet.note("The dead are not a stage, so their row and column were left out.")
    return grid.picked(alive)


def aligned(grid: Grid, first: Grid) -> Grid:
    """Put the grid's stages in the order of `first`, whose stages they must be."""
    own, wanted = ([stage_key(name) for name in each.stages or ()] for each in (grid, first))
    if set(own) != set(wanted):  # COMPADRE heads the parts of a matrix A1, U1, F1 and C1.
        own, wanted = (
            [re.sub(r"^[aufc](?=\d+$)", "", name) for name in names] for names in (own, wanted)
        )
    if len(grid.rates) != len(first.rates) or (own and set(own) != set(wanted)):
        has, needs = (listed(g.stages or ()) or f"{len(g.rates)} stages" for g in (grid, first))
        raise ModelError(
            f"{grid.place}: this matrix has {has}, but another has {needs}. They must all have "
            "the same stages."
        )
    if own and own != wanted:
        grid = grid.picked([own.index(name) for name in wanted])
    return replace(grid, stages=first.stages)


def _probabilities(sheet: Sheet, grids: list[Grid], labels: list[str]) -> list[float]:
    """The probability of each matrix, or an empty list if the file gives none."""
    given = [grid.probability for grid in grids if grid.probability is not None]
    total = sum(given)
    is_scaled = (
        abs(total - 1) < 0.011 or abs(total - 100) < 1.1 or (total and grids[0].is_frequency)
    )
    for grid, label in zip(grids, labels, strict=True):
        if given and grid.probability is None:
            raise ModelError(f"{grid.place}: {quoted(label)} has no probability, but others do.")
        if not is_scaled and (grid.probability or 0) > 1:
            raise ModelError(
                f"{grid.place}: the probability is {grid.probability:g}, but it cannot be more "
                "than 1."
            )
    if is_scaled and abs(total - 1) > 1e-6:
        sheet.note(f"The probabilities add up to {total:g}, so they were scaled to make 1.")
        return [chance / total for chance in given]
    return given


def _table(
    models: list[MatrixModel], about: dict[str, Any], starts: list[Any], *, is_split: bool
) -> pd.DataFrame:
    """Stack the matrices in one table, each row starting with what is known `about` its matrix."""
    stages, copies = models[0].stages, 1 + is_split
    left = {
        name: np.repeat(values, copies * len(stages)).tolist()
        for name, values in about.items()
        if values
    }
    if is_split:
        left["part"] = np.repeat(["survival", "fecundity"] * len(models), len(stages))
    left["stage"] = stages * copies * len(models)
    if starts:
        left["start"] = np.repeat(starts, copies, axis=0).ravel()
    rates = [
        part for m in models for part in ((m.transitions, m.fecundity) if is_split else (m.matrix,))
    ]
    return pd.concat([pd.DataFrame(left), pd.DataFrame(np.vstack(rates), columns=stages)], axis=1)


def _looks_swapped(grid: Grid, births: Floats | None) -> bool:
    """Whether its labels, or else its numbers, suggest that its rows are "from"."""
    if grid.hints_swapped and not grid.says_swapped:  # "From" may be meant for the headings.
        return not _reads_backwards(grid.rates.T, None if births is None else births.T)
    return grid.says_swapped or _reads_backwards(grid.rates, births)


def _reads_backwards(rates: Floats, births: Floats | None) -> bool:
    """Whether the matrix makes sense as a life cycle only with its rows as "from"."""
    if births is not None:
        if births[1:, 0].any() and not births[:, 1:].any():
            return True
        return bool(rates.sum(axis=0).max() > MAX_SURVIVAL >= rates.sum(axis=1).max())
    if rates[0, 2:].any() and np.diag(rates, -1).all() and not np.tril(rates, -2).any():
        return False  # A Leslie matrix, where classes of unequal width put survival above 1.
    if np.triu(rates, 1).max() <= 1 and np.tril(rates, -1).max() > MAX_SURVIVAL:
        return True  # Only births can pass 1, and they lead to earlier stages.
    if rates[1:].sum(axis=0).max() > MAX_SURVIVAL >= rates[:, 1:].sum(axis=1).max():
        return True
    is_chain = len(rates) > 2 and np.diag(rates, 1).all() and not np.triu(rates, 2).any()
    return bool(is_chain and rates[2:, 0].any() and not np.tril(rates[1:, 1:], -1).any())
