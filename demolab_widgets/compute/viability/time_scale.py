"""How long one step is. A model with seasons or counts settles that; any other leaves it open."""

from collections.abc import Iterable

from .. import checks
from ..errors import ModelError
from ..simulator import Model

STEPS_PER_YEAR = {"year": 1, "month": 12, "week": 365.25 / 7, "day": 365.25, "hour": 8766}


def time_scale(
    models: Iterable[Model], unit: str | None, steps_per_year: float | None
) -> tuple[str, float]:
    """The name of a step and the steps in a year, which these models must all agree with."""
    models = list(models)
    seasons, *others = {len(model.season_names) for model in models}
    if others:
        raise ModelError(
            "The scenarios have different numbers of seasons, so their steps differ in length and "
            "they cannot be compared. Give them all the same kind of model."
        )
    counted = sorted({model.fixed_time_unit or "" for model in models} - {""})
    if unit is None:
        unit = "season" if seasons > 1 else next(iter(counted), "year")
    if not isinstance(unit, str) or not unit.strip():
        raise ModelError(f"time_unit must be a word such as 'year', not {unit!r}.")
    said = {f"one step is a {unit}": STEPS_PER_YEAR.get(unit.lower().removesuffix("s"))}
    if seasons > 1:
        said[f"the model has {seasons} seasons"] = seasons
    for own in counted:
        said[f"a model of counts steps a {own} at a time"] = STEPS_PER_YEAR[own]
    if steps_per_year is not None:
        given = checks.number("steps_per_year", steps_per_year, above=0, high=1e6)
        said[f"a year has {given:g} steps"] = given
    known = {words: count for words, count in said.items() if count is not None}
    if not known:
        raise ModelError(f"One step is a {unit}. Say how many steps make a year (steps_per_year).")
    if max(known.values()) > 1.02 * min(known.values()):  # A year may be 52 weeks, or 360 days.
        raise ModelError(f"These cannot all be true: {'; '.join(known)}.")
    return unit, float(list(known.values())[-1])
