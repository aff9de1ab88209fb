"""``demolab analyze``: the deterministic analysis of a file."""

import argparse
import json
import shlex
from typing import Any

from demolab_widgets.commands import Commands
from demolab_widgets.commands.terminal import printable
from demolab_widgets.site.errors import CommandError

MAX_CHOICES = 6


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(";" if ";" in text else ",") if name.strip()]


# The reader checks its own choices, so that they are listed in one place.
READING_FLAGS: dict[str, dict[str, Any]] = {
    "kind": {"help": "matrix, matrix_set, life_table, survivorship, census, counts or patches"},
    "range": {"metavar": "A2:C7", "help": "read the table in these cells"},
    "roles": {"metavar": "'A=age; B=survival'", "help": "what columns hold, by letter or heading"},
    "where": {"metavar": "'site=North'", "help": "read only the rows that hold these values"},
    "headings": {"metavar": "top|side|none", "help": "where the table's headings are"},
    "decimal": {"metavar": "MARK", "help": "the decimal mark: . or ,"},
    "encoding": {"metavar": "NAME", "help": "such as cp1250, for text that is not Unicode"},
    "sheet": {"metavar": "NAME", "help": "read this sheet of a workbook"},
    "row": {"metavar": "N", "type": int, "help": "read the matrix or the counts in this row"},
    "member": {"metavar": "NAME", "help": "read this matrix of a set"},
    "column": {"metavar": "NAME", "help": "the column that holds the counts"},
    "transpose": {"action": "store_true", "help": "the file's rows are 'from', its columns 'to'"},
    "dashes": {"metavar": "zero|unknown", "help": "what a dash in place of a rate means"},
    "blocks": {"metavar": "parts|set", "help": "survival and fecundity, or whole matrices"},
    "survival": {"metavar": "step|birth", "help": "survival over one step, or since birth"},
    "missing": {"metavar": "dead|skip", "help": "the fate of individuals whose records stop"},
    "percent": {"metavar": "shares|percentages", "help": "what 0.5 is under a heading with %%"},
    "births": {"metavar": "each|all", "help": "young of each individual, or of all of that age"},
    "intervals": {"metavar": "whole|yearly_births|yearly", "help": "the rates of unequal ages"},
    "newborns": {"metavar": "add", "help": "a life table's fertility includes newborn survival"},
    "dates": {"metavar": "day_first|month_first", "help": "what 01/02/2020 means"},
    "dead": {"metavar": "CODE", "help": "a census's own code for death"},
    "implausible": {"metavar": "accept", "help": "use a result that looks too extreme"},
}
CENSUS_FLAGS: dict[str, dict[str, Any]] = {
    "census": {
        "choices": ["pre", "post"],
        "help": "before or after breeding (default: pre for census rows, post for a life table)",
    },
    "year": {"type": float, "help": "use the rows that start in this year (default: all)"},
    "stages": {"metavar": "A,B", "type": _names, "help": "in order; recruits enter the first"},
    "recruits": {"metavar": "COLUMN|N", "help": "each individual's recruits, or a total to share"},
    "reproductive": {"metavar": "A,B", "type": _names, "help": "the stages that share the total"},
    "breeders": {"metavar": "COLUMN", "help": "or a yes/no column that says who shares it"},
    "weight": {"metavar": "COLUMN", "help": "share it in proportion to this column"},
}


def _analyze(options: argparse.Namespace) -> None:
    from demolab_widgets.compute import ModelError
    from demolab_widgets.files import read_file
    from demolab_widgets.files.tables.options import KINDS, AmbiguousError
    from demolab_widgets.files.tables.reading_summary import as_text, summarise
    from demolab_widgets.files.tables.sheets.cells import tidy

    given = {name: value for name in CENSUS_FLAGS if (value := getattr(options, name)) is not None}
    try:
        reading = read_file(
            options.file, stages=options.stages, **{n: getattr(options, n) for n in READING_FLAGS}
        )
        flags = {"census": list(CENSUS_FLAGS), "life_table": ["census"], "counts": []}
        usable = flags.get(reading.kind, ["stages"])
        for name in given:
            if name not in usable:
                raise ModelError(f"--{name} does not apply to {KINDS[reading.kind].lower()}.")
        summary = summarise(reading, **given)
    except AmbiguousError as doubt:
        ways = []
        for answer, label in doubt.answers.items():
            value = ";".join(answer) if isinstance(answer, tuple) else str(answer)
            flag = f"--{doubt.option} {shlex.quote(value)}"
            ways.append(flag if label == answer else f"{flag} ({label})")
        if len(ways) > MAX_CHOICES:
            ways[MAX_CHOICES - 1 :] = [f"one of {len(ways) - MAX_CHOICES + 1:,} more"]
        raise CommandError(tidy(f"{doubt} Add {' or '.join(ways)}.")) from None
    except ModelError as error:
        raise CommandError(tidy(str(error))) from None
    if reading.looks_swapped and not options.transpose:
        summary["notes"].append("To swap the rows and columns, add --transpose.")
    print(json.dumps(summary, allow_nan=False) if options.json else printable(as_text(summary)))


def add_to(commands: Commands) -> None:
    parser = commands.add_parser(
        "analyze",
        help="analyse a matrix, life table, census or series of counts",
        description="Prints the growth rate, stable structure, elasticities and more.",
    )
    parser.add_argument(
        "file", metavar="FILE", help="CSV, other text, or an .xlsx, .xls or .ods workbook"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with null where undefined")
    for title, flags in (
        ("reading (needed only if the file leaves a doubt)", READING_FLAGS),
        ("census rows", CENSUS_FLAGS),
    ):
        group = parser.add_argument_group(title)
        for name, details in flags.items():
            group.add_argument(f"--{name}", **details)
    parser.set_defaults(run=_analyze)
