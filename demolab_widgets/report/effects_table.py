"""A table of what difference the errors in a matrix make."""

from collections.abc import Mapping

from markupsafe import Markup

from ..compute import MatrixModel
from ..compute.matrices.construction_check import summary
from ..report import text

HEADINGS = {
    "growth_rate": "Growth rate, λ",
    "generation_time": "Generation time",
    "damping_ratio": "Damping ratio",
    "elasticity to fecundity": "Elasticity to fecundity",
}
SURVIVAL = "elasticity to survival of "
MOST_ROWS = 12


def effects_table(
    models: Mapping[str, MatrixModel], stage_of_age: Mapping[str, str] | None = None
) -> Markup:
    """Headline results and summed elasticities, with a column for each model.

    The elasticities of any age classes in `stage_of_age` are added up into their stages.
    """
    columns = [_by_stage(summary(model), stage_of_age or {}) for model in models.values()]
    shared = [name for name in columns[0] if all(name in column for column in columns)]

    def cell(name: str, value: float | str) -> str:
        if isinstance(value, str):
            return text.tag("span", "dl-small dl-wrap", value)
        return f"{value:,.4f}" if name == "growth_rate" else text.amount(value)

    headings = {name: name.replace("elasticity", "…") for name in shared} | HEADINGS
    rows = [
        [headings[name], *(cell(name, c[name]) for c in columns)] for name in shared[:MOST_ROWS]
    ]
    small = (
        "Each elasticity to survival adds up a stage's entries for staying and for growing up. "
        "It leaves out the survival that is part of a fecundity."
    )
    return text.table(["", *models], rows, "What difference it makes") + text.small(small)


def _by_stage(
    results: Mapping[str, float | str], stage_of_age: Mapping[str, str]
) -> dict[str, float | str]:
    rows = {SURVIVAL + age: SURVIVAL + stage for age, stage in stage_of_age.items()}
    summed: dict[str, float | str] = {}
    for name, value in results.items():
        row = rows.get(name, name)
        earlier = summed.get(row, 0.0)
        if isinstance(value, str) or isinstance(earlier, str):  # The reason why there is none.
            summed[row] = value
        else:
            summed[row] = earlier + value
    return summed
