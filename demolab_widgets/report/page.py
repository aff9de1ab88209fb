"""An analysis and its results as one HTML page, which needs nothing else and prints well."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
from markupsafe import Markup

from ..compute import Comparison, Scenario
from ..compute.saving import are_alike
from ..compute.viability.assumptions import assumptions, left_out
from ..files.scenarios.scenario_file import own_version, scenario_bytes
from . import difference_views, model_views, result_views, text
from .decision import decision
from .layout import Item, Wide, as_html
from .result_views import ComparisonCharts
from .text import download_link
from .theme import style_sheet

PAGE = Markup("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
{style}
</head>
<body><main class="dl-widget dl-report">{body}</main></body>
</html>
""")
PYTHON = """from demolab_widgets.files import load_scenarios

comparison = load_scenarios({name!r}).run()
print(comparison.table)"""


def report(
    drawn: ComparisonCharts, file_name: str, findings: Mapping[str, str] | None = None
) -> bytes:
    """The page. `file_name` names its scenario file; `findings` is further HTML, by scenario."""
    comparison = drawn.comparison
    body = [
        *_results(drawn),
        *_scenarios(drawn, findings or {}),
        *_how_to_repeat(comparison, file_name),
    ]
    page = PAGE.format(
        title=comparison.analysis.title,
        style=style_sheet("style", "workbench", "report"),
        body=Markup("\n").join(body),
    )
    return page.encode(errors="replace")


def _results(drawn: ComparisonCharts) -> Iterator[Markup]:
    comparison, analysis = drawn.comparison, drawn.comparison.analysis
    yield text.tag("h1", "", analysis.title.strip() or "Population viability analysis")
    yield text.tag("p", "dl-small", f"A population viability analysis, run on {date.today()}.")
    yield text.tag("h2", "", "The decision")
    yield decision(comparison)
    yield text.notes(model_views.source_cautions(*(s.model for s in analysis.scenarios.values())))
    if analysis.notes:
        yield text.tag("h2", "", "Notes")
        yield text.tag("p", "dl-own-words", analysis.notes)
    yield text.tag("h2", "", "Results")
    tables = result_views.table(comparison), difference_views.table(analysis)
    yield as_html([*map(Wide, tables), *drawn.overall])


def _scenarios(drawn: ComparisonCharts, findings: Mapping[str, str]) -> Iterator[Markup]:
    """What the scenarios have in common, once, and then what is each one's own."""
    comparison, unit = drawn.comparison, drawn.comparison.analysis.unit
    scenarios = comparison.analysis.as_run
    assumed = {name: [*assumptions(s, unit), left_out(s)] for name, s in scenarios.items()}
    tables = {name: model_views.process_tables(s) for name, s in scenarios.items()}
    warnings = {name: list(result.warnings) for name, result in comparison.results.items()}
    shared = [_take_shared(lists) for lists in (assumed, tables, warnings)]
    baseline, is_alone = next(iter(scenarios.values())), len(scenarios) == 1

    yield text.tag("h2", "", "The model" if is_alone else "The baseline's model")
    yield _model(baseline, unit)
    yield from _assumptions(
        "h2", "Assumptions" if is_alone else "What every scenario assumes", *shared
    )
    for name, scenario in scenarios.items():
        yield text.tag("h2", "", f"Scenario: {name}")
        if not are_alike(scenario.model, baseline.model):
            yield text.tag("h3", "", "Its own model") + _model(scenario, unit)
        own = assumed[name], tables[name], warnings[name]
        yield from _assumptions("h3", "What it also assumes", *own)
        yield text.tag("h3", "", "Its runs")
        yield as_html(drawn.details(name))
        if found := findings.get(name):
            yield text.tag("h3", "", "What matters most") + as_html([Wide(found)])


def _take_shared(lists: dict[str, list[Any]]) -> list[Any]:
    """Remove the items that all of the lists hold, and return them."""
    shared = []
    for item in list(next(iter(lists.values()))):
        if all(item in own for own in lists.values()):
            shared.append(item)
            for own in lists.values():
                own.remove(item)
    return shared


def _model(scenario: Scenario, unit: str) -> Markup:
    model = scenario.model
    items = [*model_views.overview(model), *model_views.matrices(model)]
    return (
        text.tag("p", "dl-small", model_views.source(model))
        + text.tag("p", "dl-reading", model_views.summary(model, unit))
        + as_html([*items, *model_views.long_run(scenario, unit)])
    )


def _assumptions(
    level: str, title: str, assumed: list[str], tables: list[Item], warnings: list[str]
) -> Iterator[Markup]:
    if any(assumed) or tables:
        yield text.tag(level, "", title) + text.bullets(assumed) + as_html(tables)
    if warnings:
        yield text.tag("h3", "", "Warnings") + text.notes(warnings)


def _how_to_repeat(comparison: Comparison, file_name: str) -> Iterator[Markup]:
    analysis = comparison.analysis
    yield text.tag("h2", "", "Repeating this analysis")
    yield text.tag(
        "p",
        "",
        f"Each scenario had {analysis.replicates:,} runs with the seed {analysis.seed}, in "
        f"{own_version()} and NumPy {np.__version__}. The scenario file, which is stored in this "
        "page, holds all the data. Open it in the workbench, or run this Python beside it.",
    )
    yield text.tag("pre", "", PYTHON.format(name=file_name))
    yield text.tag(
        "p", "dl-screen-only", download_link(file_name, file_name, scenario_bytes(analysis))
    )
