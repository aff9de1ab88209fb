"""The options of `read_file`, and the error that asks for one when a file is ambiguous."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

from ...compute import ModelError, checks

KINDS = {
    "matrix": "One matrix",
    "matrix_set": "A set of matrices",
    "life_table": "A life table",
    "census": "Census rows",
    "counts": "Counts over the years",
    "patches": "Several patches",
    "survivorship": "A life table without fertility",
}
ROLES = {
    "unused": "not used",
    "year": "year or time",
    "month": "month of the year",
    "count": "count",
    "group": "population or name",
    "age": "age",
    "stage": "stage",
    "survival": "survival over a step",
    "survivorship": "alive since birth",
    "mortality": "chance of dying",
    "death_rate": "death rate",
    "deaths": "number dying",
    "fertility": "fertility",
    "duration": "duration",
    "maturation": "maturation",
    "growth": "survive and move on",
    "individual": "individual's ID",
    "fate": "fate",
    "recruits": "recruits",
    "rates": "rates of a matrix",
    "entry": "one entry of each matrix",
    "from": "from stage",
    "to": "to stage",
    "sd": "SD of the rate",
    "part": "part of a matrix",
    "start": "starting number",
    "probability": "probability of a matrix",
    "frequency": "frequency of a matrix",
    "patch": "patch",
    "capacity": "capacity",
}
ROLES_OF = {  # Besides "unused" and "group", which any kind may have.
    kind: roles.split()
    for kind, roles in {
        "counts": "year month count",
        "life_table": "age stage survival survivorship mortality death_rate deaths fertility "
        "duration maturation growth",
        "census": "individual year stage fate count recruits",
        "matrix": "stage rates start part probability frequency patch capacity entry from to sd",
    }.items()
}
CHOICES = {
    "kind": tuple(KINDS),
    "decimal": (".", ","),
    "dashes": ("zero", "unknown"),
    "blocks": ("parts", "set"),
    "survival": ("step", "birth"),
    "missing": ("dead", "skip"),
    "percent": ("shares", "percentages"),
    "births": ("each", "all"),
    "headings": ("top", "side", "none"),
    "intervals": ("whole", "yearly_births", "yearly"),
    "newborns": ("add",),
    "dates": ("day_first", "month_first"),
    "implausible": ("accept",),
}


class AmbiguousError(ModelError):
    """The file can be read in more than one way.

    Read it again with the keyword `option` set to one of the keys of `answers`. Their values
    are short labels to choose from.
    """

    def __init__(self, message: str, option: str, answers: Mapping[Any, str]) -> None:
        super().__init__(message)
        self.option, self.answers = option, dict(answers)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.option, self.answers)


@dataclass(frozen=True)
class ReadOptions:
    """The options of `read_file`. None leaves one to be worked out."""

    kind: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    row: int | None = None
    transpose: bool | None = None
    member: str | None = None
    column: str | None = None
    dashes: str | None = None
    blocks: str | None = None
    survival: str | None = None
    missing: str | None = None
    percent: str | None = None
    births: str | None = None
    stages: Sequence[str] | None = None
    range: str | None = None
    headings: str | None = None
    roles: Mapping[str, str] | None = None
    where: Mapping[str, str] | None = None
    intervals: str | None = None
    newborns: str | None = None
    dates: str | None = None
    dead: str | None = None
    implausible: str | None = None

    @classmethod
    def checked(cls, options: Mapping[str, Any]) -> Self:
        known = [field.name for field in fields(cls)]
        given = {name: value for name, value in options.items() if value is not None}
        for name, value in given.items():
            if name not in known:
                raise ModelError(
                    f"There is no option '{name}'. They are {checks.listed(known, most=30)}."
                )
            if name in CHOICES:
                checks.choice(name, value, CHOICES[name])
            elif name == "row":
                given[name] = checks.whole(name, value, low=1)
            elif name == "stages":
                given[name] = [str(stage) for stage in checks.as_list(value)]
            elif name in ("roles", "where"):
                given[name] = _pairs(name, value)
            elif name != "transpose":
                given[name] = str(value)
            elif value not in (True, False):
                raise ModelError(f"transpose must be True or False, not {value!r}.")
        for role in given.get("roles", {}).values():
            checks.choice("Each of the roles", role, ROLES)
        return cls(**given)


def _pairs(option: str, value: Any) -> dict[str, str]:
    """A value for each of some columns, from a dict or from text such as 'A=year; C=count'."""
    if isinstance(value, str) and "=" in value.split(";")[0]:
        value = dict(pair.split("=", 1) for pair in re.split(r";(?=[^;=]+=)", value))
    if not isinstance(value, Mapping):
        raise ModelError(f"Write {option} as 'column=value; column=value', not as {value!r}.")
    return {str(column).strip(): str(text).strip() for column, text in value.items()}
