"""The smallest change that brings a risk under its target, and the largest safe harvest."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..checks import StageChoice
from ..errors import ModelError, UndefinedError
from ..processes.addition_removal import totals_moved
from ..simulator.probability import Probability
from ..simulator.simulation import review
from ..wording import amount, percent
from .levers import cautions_on_varying
from .scenario import Scenario

LARGEST_SIZE = 1e9
MOST_BIRTHS = 1_000  # times the present fecundity


@dataclass(frozen=True)
class RiskSearch:
    """The `value` found and its `risk`, with the risk at every value tried in `trials`.

    `warnings` says what a reader should know of that value.
    """

    value: float
    risk: Probability
    trials: dict[float, Probability]
    warnings: tuple[str, ...] = ()

    def __repr__(self) -> str:
        low, high = self.risk.interval
        return (
            f"<RiskSearch: {self.value:,.6g} gives a risk of {self.risk:.3f} "
            f"(95% interval {low:.3f} to {high:.3f}), after {len(self.trials)} trials>"
        )


def search_for_risk(
    scenario: Scenario | Callable[[float], Scenario],
    parameter: str = "size",
    target: float = 0.1,
    *,
    between: tuple[float, float] | None = None,
    cautious: bool = False,
    below: float | None = None,
    stages: StageChoice = None,
    replicates: int = 2_000,
    seed: int | None = None,
    **options: Any,
) -> RiskSearch:
    """Find by bisection, with every trial on one seed, where the risk first falls under `target`.

    Parameters
    ----------
    scenario : Scenario, or a function from a value to one
        A scenario keeps the brake of its crowding. A function should use `vary` or `with_brake_of`.
    parameter : str
        "size" is the starting total, shared among the stages as before. Or any other parameter.
    between : (worst, best)
        Where to look; the best may be smaller. By default, a size from 1 upwards, or a rate from
        its present value up to its limit.
    cautious : bool
        Whether the whole 95% interval must be under the target, and not just the estimate.
    below, stages
        The risk is of extinction, or of ever being below this size.
    """
    target = checks.number("target", target, above=0, below=1)
    between = _default_ends(scenario, parameter) if between is None else between
    ends = checks.array("between", between)
    if ends.shape != (2,) or not np.isfinite(ends).all():
        raise ModelError("between must be two numbers: (worst, best).")
    worst, best = sorted(ends.tolist()) if parameter == "size" else ends.tolist()
    trials: dict[float, Probability] = {}
    cautions = cautions_on_varying(scenario, [parameter]) if isinstance(scenario, Scenario) else ()
    warnings: dict[float, tuple[str, ...]] = {}

    def meets(value: float) -> bool:
        nonlocal seed
        if isinstance(scenario, Scenario):
            varied = scenario.vary(**{parameter: value})
        else:
            varied = scenario(value)
        result = varied.run(replicates, seed=seed, **options)
        seed, trials[value] = result.seed, Probability.of(result.fell_below(below, stages))
        warnings[value] = (*cautions, *review(result, varied.model, varied.processes))
        return (trials[value].interval[1] if cautious else trials[value]) < target

    if meets(worst):
        return RiskSearch(worst, trials[worst], trials, warnings[worst])
    # Work outwards, since too much of a good thing can be bad, as under overcompensation.
    for value in _outwards(worst, best, parameter == "size"):
        value, is_met = _nearest_possible(meets, worst, value)
        if is_met:
            best = value
            break
        worst = value
    else:
        raise UndefinedError(
            f"With {parameter} anywhere up to {amount(worst, 4)} the risk is at least "
            f"{min(trials.values()):.1%}, so that alone cannot bring it "
            f"{'safely under' if cautious else 'under'} {100 * target:g}%."
        )
    for _ in range(60):
        is_wide = min(worst, best) > 0 and max(worst, best) > 4 * min(worst, best)
        middle = float(f"{math.sqrt(worst * best) if is_wide else (worst + best) / 2:.3g}")
        middle = round(middle) if parameter == "size" else middle
        if not min(worst, best) < middle < max(worst, best):
            break
        worst, best = (worst, middle) if meets(middle) else (middle, best)
    return RiskSearch(best, trials[best], dict(sorted(trials.items())), warnings[best])


def _nearest_possible(
    meets: Callable[[float], bool], possible: float, value: float
) -> tuple[float, bool]:
    """A value that can be run, on the way back from `value`, and whether it meets the target.

    A rate's limit may itself be impossible, as for a survival of 1 that has to vary.
    """
    for _ in range(4):
        with suppress(ModelError):
            return value, meets(value)
        value = float(f"{(possible + value) / 2:.6g}")
    return value, meets(value)


def harvests(scenario: Scenario) -> list[str]:
    """The full name of the share or the number of each `Removal`."""
    return [name for name in scenario.named_levers if re.match(r"Removal\d*\.", name)]


def largest_safe_harvest(
    scenario: Scenario,
    target: float = 0.1,
    *,
    parameter: str | None = None,
    cautious: bool = False,
    below: float | None = None,
    stages: StageChoice = None,
    replicates: int = 2_000,
    seed: int | None = None,
    **options: Any,
) -> RiskSearch:
    """Find by bisection the most that the scenario's `Removal` can take, with risk under `target`.

    The value is a share or a number, as the removal is, to two significant digits. If there are
    several removals, `parameter` says which, such as "Removal2.share". Other arguments are as for
    `search_for_risk`.

    Risk need not rise steadily with harvest, as where crowding overcompensates. So smaller harvests
    are tried as well, and the answer lies below any that is clearly unsafe.
    """
    target = checks.number("target", target, above=0, below=1)
    name = _harvest(scenario, parameter)
    trials: dict[float, Probability] = {}
    outcomes: dict[float, _Outcome] = {}

    def is_safe(value: float) -> bool:
        nonlocal seed
        if value not in trials:
            result = scenario.vary(**{name: value}).run(replicates, seed=seed, **options)
            seed, trials[value] = result.seed, Probability.of(result.fell_below(below, stages))
            taken = totals_moved(result)["total_taken"]
            notes = review(result, scenario.model, scenario.processes)
            outcomes[value] = _Outcome(float(np.median(result.final_sizes)), taken, notes)
        return (trials[value].interval[1] if cautious else trials[value]) < target

    is_share = name.endswith("share")
    most, least = (1.0, 1e-3) if is_share else (LARGEST_SIZE, 1e-2)

    def edge(safe: float, unsafe: float) -> float:
        while unsafe > least and safe < (middle := float(f"{(safe + unsafe) / 2:.2g}")) < unsafe:
            safe, unsafe = (middle, unsafe) if is_safe(middle) else (safe, middle)
        return safe

    if not is_safe(0):
        raise UndefinedError(
            f"Even without this harvest the risk is {percent(trials[0])}, which is not "
            f"{'safely under' if cautious else 'under'} {percent(target)}. A harvest could lower "
            "it only where crowding causes crashes, as a sweep of the harvest would show."
        )
    safe, unsafe = 0.0, min(float(scenario.parameter(name)) or 10 * least, most)
    while safe < most and is_safe(unsafe):
        safe, unsafe = unsafe, min(4 * unsafe, most)
    safe, cautions = edge(safe, unsafe), []
    for smaller in (float(f"{safe * quarters / 4:.2g}") for quarters in (1, 2, 3)):
        if not is_safe(smaller) and trials[smaller].interval[0] > target:
            cautions.append(
                f"Risk does not rise steadily with this harvest: {amount(safe)} also meets the "
                f"target, but {amount(smaller)} does not. Sweep it to see the whole curve."
            )
            safe = edge(0, smaller)
            break
    if safe == most:
        cautions.append("The risk stays under the target even if all that can be taken are taken.")
    elif not is_share:
        cautions += _unfilled_quota(scenario.vary(**{name: safe}), outcomes[safe].taken)
    if outcomes[safe].final_size < (start := scenario.parameter("size")) / 2:
        cautions.append(
            f"With this harvest the median run falls from {amount(start)} to "
            f"{amount(outcomes[safe].final_size)}. It meets the target only for a run of this "
            "length, and may not be sustainable."
        )
    cautions += outcomes[safe].warnings
    return RiskSearch(safe, trials[safe], dict(sorted(trials.items())), tuple(cautions))


class _Outcome(NamedTuple):
    """What the runs with one harvest came to: their median final size, and their mean catch."""

    final_size: float
    taken: float
    warnings: tuple[str, ...]


def _unfilled_quota(scenario: Scenario, taken: float) -> list[str]:
    """A caution if the runs take far fewer than the quotas allow."""
    scopes = [process.scope for process in scenario.processes]
    allowed = -sum(min(scenario.total_added(scope), 0) for scope in scopes)
    if taken >= 0.8 * allowed:
        return []
    return [
        f"That is a limit, and not a yield: a run takes {amount(taken)} in all on average, of the "
        f"{amount(allowed)} that it would allow."
    ]


def _harvest(scenario: Scenario, parameter: str | None) -> str:
    if not isinstance(scenario, Scenario):
        raise ModelError("Give a Scenario, such as Scenario(model, initial, processes=[...]).")
    if not (names := harvests(scenario)):
        raise ModelError(
            "This scenario has no harvest. Add a Removal, to say who is taken and how."
        )
    chosen = names if parameter is None else [n for n in scenario.named([parameter]) if n in names]
    if len(chosen) != 1:
        raise ModelError(f"Say which harvest, with parameter={checks.listed(names, 'or')}.")
    return chosen[0]


def _outwards(worst: float, best: float, is_size: bool) -> list[float]:
    """Values to try from `worst` to `best`, at distances that grow geometrically."""
    gap = best - worst
    stride = max(worst, 1) if is_size else min(abs(gap) / 4, abs(worst) / 4 or math.inf)
    growth = 10 if is_size else 2
    values = []
    while stride < abs(gap):
        values.append(float(f"{worst + math.copysign(stride, gap):.3g}"))
        stride *= growth
    return [*values, best]


def _default_ends(scenario: object, parameter: str) -> tuple[float, float]:
    if parameter == "size":
        return 1, LARGEST_SIZE
    if isinstance(scenario, Scenario) and scenario.rate(parameter):
        return rate_ends(scenario, parameter)
    raise ModelError(f"Say where to look for {parameter}, with between=(worst, best).")


def rate_ends(scenario: Scenario, name: str) -> tuple[float, float]:
    """A rate's present value, and the most that it could be."""
    value, limit = scenario.rate(name) or scenario.rates[name]
    return value, min(limit, MOST_BIRTHS * value)
