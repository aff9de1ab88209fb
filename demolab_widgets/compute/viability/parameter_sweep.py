"""The risk at every combination of the values of one or two parameters."""

import math
import re
import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, product
from threading import Event
from typing import Any

import numpy as np
import pandas as pd

from .. import checks
from ..checks import StageChoice
from ..errors import ModelError
from ..machine import usable_cores
from ..processes.addition_removal import totals_moved
from ..simulator import MEMORY_BUDGET
from ..simulator.probability import Probability
from .levers import cautions_on_varying
from .scenario import Scenario

MOST_CELLS = 2_500
MOST_THREADS = 4  # More would only wait for one another, and each holds a whole result.


def sweep(
    scenario: Scenario,
    values: Mapping[str, Iterable[Any]],
    *,
    below: float | None = None,
    reaching: float | None = None,
    stages: StageChoice = None,
    replicates: int = 1_000,
    seed: int | None = None,
    progress: Callable[[float], None] | None = None,
    on_cell: Callable[[dict[str, Any]], None] | None = None,
    memory_budget: float = MEMORY_BUDGET,
    executor: Any = None,
) -> pd.DataFrame:
    """Run `scenario.vary(...)` for every combination of values, all on the same seed.

    Parameters
    ----------
    values : {parameter: list of values}
        For one or two parameters, with at most 2,500 combinations (cells).
    below, reaching, stages
        The event is extinction, unless it is ever being `below` one size or `reaching` another.
    progress : function, optional
        Called often with the share of the work done. An exception from it stops the sweep.
    on_cell : function, optional
        Called with each row, as a dict, as soon as it and those before it are done.
    memory_budget, executor
        As for `simulate`. Cells run side by side on threads, and share the budget.

    Returns
    -------
    A row for each cell, in which the last parameter changes fastest. There is a column for each
    parameter; the chance of the event, `risk`, with the `low` and `high` ends of its 95% interval;
    `median_final_size` and `expected_minimum_size`; and any `total_released` and `total_taken`.
    Its `attrs` hold the "seed" and the "warnings".
    """
    if not isinstance(scenario, Scenario):
        raise ModelError("Give a Scenario, such as Scenario(model, initial, processes=[...]).")
    if below is not None and reaching is not None:
        raise ModelError("Give below or reaching, not both.")
    for name, function in (("progress", progress), ("on_cell", on_cell)):
        if function is not None and not callable(function):
            raise ModelError(f"{name} must be a function, such as print, not {function!r}.")
    cells = _cells(scenario, values)
    variants = [_in_cell(cell, scenario.vary, **cell) for cell in cells]
    seed = secrets.randbits(32) if seed is None else checks.whole("seed", seed)
    replicates = checks.whole("replicates", replicates, low=1)
    budget = checks.number("memory_budget", memory_budget, above=0)
    threads = _threads(variants, replicates, budget)
    rows: list[dict[str, Any]] = []
    is_over = Event()
    warnings: list[tuple[str, ...]] = []

    def report(_: float) -> None:
        if is_over.is_set():
            raise InterruptedError
        if progress:
            progress(len(rows) / len(cells))

    def run(cell: dict[str, Any], variant: Scenario) -> tuple[Any, ...]:
        options = {"progress": report, "memory_budget": budget / threads, "executor": executor}
        result = _in_cell(cell, variant.run, replicates, seed=seed, **options)
        risk = Probability.of(
            result.fell_below(below, stages)
            if reaching is None
            else result.reached(reaching, stages)
        )
        row = cell | dict(zip(("risk", "low", "high"), (float(risk), *risk.interval), strict=True))
        row["median_final_size"] = float(np.median(result.final_sizes))
        row["expected_minimum_size"] = result.expected_minimum_size
        return row | totals_moved(result), result.warnings

    pool = ThreadPoolExecutor(threads)
    try:
        for row, own in pool.map(run, cells, variants):
            rows.append(row)
            warnings.append(own)
            if on_cell:
                on_cell(row)
        report(1)
    finally:
        is_over.set()
        pool.shutdown(cancel_futures=True)
    table = pd.DataFrame(rows)
    notes = (*cautions_on_varying(scenario, values), *_gathered(cells, warnings))
    table.attrs.update(seed=seed, warnings=notes)
    return table


def _cells(scenario: Scenario, values: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    if not isinstance(values, Mapping) or not 1 <= len(values) <= 2:
        raise ModelError('Give the values of one or two parameters, such as {"size": [20, 50]}.')
    lists = []
    for name, given in values.items():
        scenario.parameter(name)
        is_list = isinstance(given, Iterable) and not isinstance(given, str)
        lists.append(list(islice(given, MOST_CELLS + 1)) if is_list else [])
        if not lists[-1]:
            raise ModelError(f"Give a list of one or more values for {name!r}, not {given!r}.")
    if len({(scenario.named([name]) or [name])[0] for name in values}) < len(values):
        raise ModelError(f"{checks.listed(values)} are the same parameter. Choose two that differ.")
    if math.prod(map(len, lists)) > MOST_CELLS:
        raise ModelError(f"A sweep has at most {MOST_CELLS:,} cells. Give fewer values.")
    return [dict(zip(values, cell, strict=True)) for cell in product(*lists)]


def _in_cell(
    cell: Mapping[str, Any], work: Callable[..., Any], /, *given: Any, **named: Any
) -> Any:
    """Do the work, and name the cell in any error."""
    try:
        return work(*given, **named)
    except ModelError as error:
        raise ModelError(f"With {_in_words(cell)}: {error}") from None


def _in_words(cell: Mapping[str, Any]) -> str:
    return " and ".join(f"{name} at {value}" for name, value in cell.items())


def _gathered(cells: list[dict[str, Any]], warnings: list[tuple[str, ...]]) -> Iterator[str]:
    """The cells' warnings, with one example of any that differ only in their numbers."""
    kinds: dict[str, dict[int, str]] = {}
    for place, own in enumerate(warnings):
        for warning in own:
            kinds.setdefault(re.sub(r"\d[\d.,e+-]*", "", warning), {})[place] = warning
    for found in kinds.values():
        place, warning = max(found.items())
        if len(found) == len(cells) and len(set(found.values())) == 1:
            yield warning
        else:
            example = _in_words(cells[place])
            yield f"In {len(found):,} of {len(cells):,} cases, such as with {example}: {warning}"


def _threads(variants: list[Scenario], replicates: int, budget: float) -> int:
    """How many cells to run at once: one for each core, as far as their results fit in memory."""
    scenario = variants[0]
    steps = max(checks.steps(variant.steps) for variant in variants)
    records = {name for process in scenario.processes for name in process.scope.process.records}
    columns = len(scenario.model.rate_list.stages) + len(records) + 2
    each = 8 * replicates * (steps + 1) * columns * (len(scenario.model.patch_names) + 1)
    return max(min(usable_cores(), MOST_THREADS, int(budget // each)), 1)
