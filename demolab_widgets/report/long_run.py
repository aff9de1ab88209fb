"""What a matrix does in the long run, as figures and as a table."""

from collections.abc import Callable

from markupsafe import Markup

from ..compute import MatrixModel, UndefinedError
from . import text
from .theme import stage_colour


def long_run_facts(model: MatrixModel, unit: str, *more: Markup) -> Markup:
    facts = [
        text.fact("Damping ratio", lambda: f"{model.damping_ratio:,.2f}"),
        text.fact("Growth per generation, R₀", lambda: f"{model.net_reproductive_rate:,.2f}"),
        text.fact("Generation time", lambda: text.counted(model.generation_time, unit)),
    ]
    return text.fact_row(*facts, *more)


def stage_table(model: MatrixModel) -> Markup:
    columns: dict[str, list[Markup]] = {
        "Stage": [text.stage_name(name, i) for i, name in enumerate(model.stages)]
    }
    reasons = {}
    formats: dict[str, tuple[str, Callable[[float], str]]] = {
        "stable_stage": ("Stable share", text.percent),
        "reproductive_value": ("Reproductive value", text.amount),
    }
    for name, (heading, write) in formats.items():
        try:
            values = getattr(model, name)
        except UndefinedError as reason:
            reasons[name] = text.tag("p", "dl-note", reason)
            continue
        columns[heading] = [
            write(value) + text.bar(value / values.max(), stage_colour(i))
            for i, value in enumerate(values)
        ]
    table = text.table(list(columns), zip(*columns.values(), strict=True), "Stage by stage")
    return table + Markup().join(reasons.values())
