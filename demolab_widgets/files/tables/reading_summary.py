"""The deterministic analysis of what a file held, as plain data and as text."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...compute import Census, MatrixModel, ModelError, UndefinedError
from ...compute.checks import listed
from ...compute.wording import counted
from .options import KINDS
from .records.count_series import count_model
from .result import Reading
from .sheets.cells import as_numbers, key

FIGURES = {
    "growth_rate": "Growth rate (λ)",
    "yearly_growth_rate": "Growth rate over a year",
    "damping_ratio": "Damping ratio",
    "net_reproductive_rate": "Net reproductive rate (R₀)",
    "generation_time": "Generation time (mean age of parents)",
    "mean_log_growth": "Mean log growth (μ)",
    "variance": "Variance of log growth (σ²)",
}
BY_STAGE = {"stable_stage": "stable structure", "reproductive_value": "reproductive value"}
TABLES = {
    "matrix": "Matrix (columns are 'from', rows are 'to')",
    "sensitivity": "Sensitivity",
    "elasticity": "Elasticity",
    "fundamental_matrix": "Fundamental matrix (steps spent in each row's stage)",
}
OF_COUNTS = ("growth_rate", "mean_log_growth", "variance")
OF_MATRICES = ("growth_rate", *list(FIGURES)[2:5], *BY_STAGE, *TABLES)


def summarise(
    reading: Reading,
    *,
    census: str | None = None,
    year: float | None = None,
    stages: Sequence[str] | None = None,
    recruits: str | None = None,
    **sharing: Any,
) -> dict[str, Any]:
    """Each quantity by its name: None if it is undefined, with the reason under "undefined".

    `census` is for a life table or census rows. The rest are for census rows, as in `Census`.
    """
    notes, warnings = list(reading.notes), list(reading.warnings)
    summary: dict[str, Any] = {"kind": reading.kind}
    model: Any = reading.value
    if reading.time_unit:
        summary["time_unit"] = reading.time_unit
    if reading.kind == "survivorship":
        summary |= model.to_dict("list") | {"growth_rate": None}
        undefined = {"growth_rate": "There is none without fertility."}
        return summary | {"undefined": undefined, "notes": notes, "warnings": warnings}
    if reading.kind == "counts":
        model = count_model(reading)
        summary |= {"years": list(model.years), "counts": list(model.counts)}
    elif reading.kind == "life_table":
        model = model.build(census or "post")
        when = "before" if census == "pre" else "after"
        notes.append(
            f"The life table was analysed as a matrix, with a census just {when} breeding."
        )
    elif reading.kind == "census":
        rows = _of_year(model, year, notes)
        model = _census_model(rows, stages, recruits, census=census or "pre", **sharing)
        notes.append(f"The matrix was estimated from {len(rows):,} census rows.")
        if model.fecundity.any():
            notes.append(f"Recruits enter the first stage, '{model.stages[0]}'. See --stages.")
        else:
            warnings.append("There are no recruits, so this is survival alone. See --recruits.")
    elif reading.kind != "matrix":
        summary["labels"] = list(reading.labels)
        summary["growth_rates"] = [member.growth_rate for member in model.matrices]
        model = model.mean
        left_out = "movement and capacities" if reading.kind == "patches" else "good and bad years"
        notes.append(
            f"The mean of the {len(reading.labels)} matrices was analysed, which leaves out the "
            f"effect of {left_out}."
        )
        guessed = (w for m in reading.value.matrices for w in m.warnings if "first row" in w)
        warnings += list(dict.fromkeys(guessed))
    if reading.kind != "counts":
        summary["stages"] = list(model.stages)
    reasons = {}
    for name in OF_COUNTS if reading.kind == "counts" else OF_MATRICES:
        try:
            with np.errstate(all="ignore"):
                value = np.asarray(getattr(model, name))
            if not np.isfinite(value).all():
                raise UndefinedError("It is too large or too small to be worked out.")
            summary[name] = value.tolist()
        except UndefinedError as reason:
            summary[name], reasons[name] = None, str(reason)
    if (pace := reading.steps_per_year or 1) != 1 and 0 < (summary["growth_rate"] or 0) < 1e30 ** (
        1 / max(pace, 1)
    ):
        summary["yearly_growth_rate"] = summary["growth_rate"] ** pace
    warnings += model.warnings
    return summary | {"undefined": reasons, "notes": notes, "warnings": warnings}


def _of_year(rows: pd.DataFrame, year: float | None, notes: list[str]) -> pd.DataFrame:
    years = rows["year"].dropna().unique().tolist() if "year" in rows else []
    if year is None:
        if len(years) > 1:
            notes.append(f"The rows of all {len(years)} years were pooled. See --year.")
        return rows
    if year not in years:
        known = f"The years are {listed(map(str, years))}." if years else "It has no years."
        raise ModelError(f"The census has no rows that start in {year:g}. {known}")
    return rows[rows["year"] == year]


def _census_model(
    rows: pd.DataFrame, stages: Sequence[str] | None, recruits: str | None, **options: Any
) -> MatrixModel:
    total = as_numbers(recruits).get(".") if recruits and key(recruits) not in rows else None
    return Census(rows, stages, recruits=recruits if total is None else total, **options).model


def as_text(summary: dict[str, Any]) -> str:
    """Lay out the result of `summarise` for a terminal."""
    reasons, stages = summary["undefined"], summary.get("stages")

    def grid(values: Any, rows: Any, columns: Any) -> str:
        return pd.DataFrame(values, rows, columns).to_string(float_format="{:.4g}".format)

    rows = next(name for name in ("stages", "counts", "age", "stage") if name in summary)
    noun = "count" if rows == "counts" else rows.removesuffix("s")
    parts = [f"{KINDS[summary['kind']]}: {counted(len(summary[rows]), noun)}"]
    if "life_expectancy" in summary:
        columns = {name: summary[name] for name in ("survival", "survivorship", "life_expectancy")}
        parts.append(grid(columns, summary[rows], list(columns)))
    parts.append(
        "\n".join(
            f"{title:<39}{reasons.get(name) or format(summary[name], '.7g')}"
            for name, title in FIGURES.items()
            if name in summary
        )
    )
    if "labels" in summary:
        parts.append(grid(summary["growth_rates"], summary["labels"], ["its own λ"]))
    if stages:
        if known := {title: summary[name] for name, title in BY_STAGE.items() if summary[name]}:
            parts.append(grid(known, stages, list(known)))
        parts += [reasons[name] for name in BY_STAGE if name in reasons]
        parts += [
            f"{title}\n{reasons.get(name) or grid(summary[name], stages, stages)}"
            for name, title in TABLES.items()
        ]
    for name in ("notes", "warnings"):
        if summary[name]:
            parts.append("\n- ".join([name.capitalize(), *summary[name]]))
    return "\n\n".join(parts)
