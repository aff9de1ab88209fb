"""Reading a series of population counts, with their years, dates or other times."""

import math
import re

import numpy as np
import pandas as pd

from ....compute import CountModel, ModelError, checks
from ....compute.checks import Floats
from ....compute.viability.time_scale import STEPS_PER_YEAR
from ..headings import HEADED_YEAR, evidence, multiplier, time_unit
from ..options import AmbiguousError
from ..result import Reading
from ..sheets.cells import NUMBER, STAND_IN, WORD, is_unknown, key, quoted
from ..sheets.sheet import Array, Cells
from ..table import Column, Mapping

DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4})([ T][\d:]+)?|\d{4}-\d\d")
SEASON = re.compile(r"\d{4}[/–-]\d\d(\d\d)?")
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


def read(mapping: Mapping) -> Reading:
    sheet = mapping.table.body.sheet
    if len(mapping.places("count")) > 1:
        when, column = _across(mapping)
        times, unit = np.array([float(HEADED_YEAR.sub(r"\1", text)) for text in when.texts]), "year"
    else:
        if year := mapping.get("year"):  # Remarks and averages may stand under the last year.
            is_time = year.cells.types != WORD
            last = np.flatnonzero(is_time | ~is_time.any())[-1]
            mapping = mapping.rows(slice(last + 1))
        column = mapping.need("count")
        times, unit = read_times(mapping)
    if (scale := multiplier(column.caption)) > 1:
        sheet.note(f"The numbers under {quoted(column.name)} were multiplied by {scale:,.0f}.")
    if unit != "year":
        sheet.note(f"The times of the counts are in {unit}s, so one step is one {unit}.")
    is_counted = column.cells.types > 0
    absent = np.flatnonzero(column.cells.types == STAND_IN)
    is_counted[absent] = [not is_unknown(text) for text in column.cells[absent].texts]
    if not is_counted.any():
        raise ModelError(
            f"{column.cells.where()}: there are no counts under {quoted(column.name)}."
        )
    if not is_counted.all():
        gaps = checks.listed((f"{time:g}" for time in times[~is_counted][:1000]), quote="")
        sheet.note(
            f"{unit.capitalize()}s with no count were read as {unit}s without a census: {gaps}."
        )
    times = times[is_counted]
    numbers = column.cells[is_counted].numbers(
        lambda i: f"the count for {times[i]:g}", high=checks.MAX_COUNT
    )
    counts = pd.DataFrame({"year": whole_if_possible(times), "count": scale * numbers})
    shown = counts.rename(columns={"year": unit})
    return Reading("counts", counts, shown, time_unit=unit, steps_per_year=STEPS_PER_YEAR[unit])


def count_model(reading: Reading) -> CountModel:
    """The model for counts that were read, with their own time step."""
    unit = None if reading.time_unit == "year" else reading.time_unit
    return CountModel(reading.value["year"], reading.value["count"], time_unit=unit)


def whole_if_possible(numbers: Floats) -> Array:
    return numbers.astype(int) if ((numbers % 1 == 0) & (abs(numbers) < 1e15)).all() else numbers


def _across(mapping: Mapping) -> tuple[Cells, Column]:
    """The years and the counts of one population, from a table with a column for each year."""
    table, years, naming = mapping.table, mapping.places("count"), mapping.places("group")
    table.head[years].refuse(
        [c not in table.years for c in years], "{} is not a year. Choose one column of counts."
    )
    asked = table.body.sheet.options.column
    names = table.body[:, naming].joined()
    if asked is not None:
        rows = [i for i, name in enumerate(names) if key(name) == key(asked.strip())]
        if not rows:
            raise ModelError(f"No counts are named {asked!r}. The rows are {checks.listed(names)}.")
    else:
        rows = [
            i
            for i, name in enumerate(names[:9])
            if evidence(name, "count") and name.lower() != "total"
        ]
    if len(rows) == 1 or asked is not None:
        table = table.rows(rows)
    elif (
        1 < len(names) == len(set(map(key, names)))
        and len(naming) < 4
        and table.body.sheet.options.row is None
    ):
        raise AmbiguousError(
            f"The counts could be in the columns of {checks.listed(names, 'or')}. Which "
            "population do you want?",
            "column",
            {name: name for name in names},
        )
    telling = sorted(naming, key=lambda c: -len(set(table.columns[c].sample.texts)))
    short = [
        c for c in telling if max(map(len, table.columns[c].sample[:50].texts), default=99) < 50
    ]
    table = table.one_row("populations", sorted(short[:4]))
    return table.head[years], Column(
        "", " ".join(table.body[0, naming[-1:]].texts), "", table.body[0, years]
    )


def read_times(mapping: Mapping) -> tuple[Floats, str]:
    """The time of each row, and its unit."""
    column, sheet = mapping.get("year"), mapping.table.body.sheet
    if column is None:
        sheet.warnings.append("No column gives the years, so the rows were taken as a year apart.")
        return np.arange(1.0, len(mapping.table) + 1), "year"
    cells = column.cells
    if len(column.sample) and (column.sample.types != NUMBER).all():
        groups, texts = cells.grouped()
        if all(
            SEASON.fullmatch(text) and int(text[-2:]) == (int(text[:4]) + 1) % 100 for text in texts
        ):
            sheet.note(f"A season such as {texts[0]} was read as its first year.")
            return np.array([float(text[:4]) for text in texts])[groups], "year"
        if DATE.fullmatch(texts[0]):
            return _since_first_date(cells)
    times = cells.numbers("the year", low=-math.inf)
    if month := mapping.get("month"):
        groups, texts = month.cells.grouped()
        named = np.array([MONTHS.find(f"{key(text):3.3}") / 4 + 1 for text in texts])[groups]
        months = (
            named if (named % 1 == 0).all() else month.cells.numbers("the month", low=1, high=12)
        )
        if len(set(times)) < len(times):
            sheet.note(f"Months were counted from January {times.min():g}.")
            return 12 * (times - times.min()) + months, "month"
    return times, time_unit(column.caption) or "year"


def _since_first_date(cells: Cells) -> tuple[Array, str]:
    """Dates as years, months or days, whichever suits the gaps between them."""
    sheet, (groups, texts) = cells.sheet, cells.grouped()
    tidied = (
        pd.Series(texts)
        .str.replace(r"[ T].*", "", regex=True)
        .str.replace(r"[/.]", "-", regex=True)
    )
    formats = (
        {"day_first": "%d-%m-%Y", "month_first": "%m-%d-%Y"}
        if "-" in tidied[0][:3]
        else {"": "ISO8601"}
    )
    ways = {
        name: pd.to_datetime(tidied, format=form, errors="coerce") for name, form in formats.items()
    }
    fitting = [name for name, dates in ways.items() if dates.notna().all()]
    if (
        len(fitting) > 1
        and sheet.options.dates is None
        and not ways["day_first"].equals(ways["month_first"])
    ):
        raise AmbiguousError(
            f"{cells.where()}: in dates such as {quoted(texts[-1])}, which comes first?",
            "dates",
            {"day_first": "The day", "month_first": "The month"},
        )
    dates = ways.get(sheet.options.dates or "-", ways[(fitting or list(ways))[0]])
    cells.refuse(dates.isna().to_numpy()[groups], "{} is not a date.")
    days, first = (dates - dates.min()).dt.days.to_numpy(float), dates.min()
    months = (12 * (dates.dt.year - first.year) + dates.dt.month - first.month).to_numpy(float)
    gap = np.median(np.diff(np.sort(days))) if len(days) > 1 else 365
    sheet.note(f"Time was measured from the first date, {first:%Y-%m-%d}.")
    if gap > 300:
        return first.year + np.round(days / 365.25, 2)[groups], "year"
    is_monthly = gap > 27 and np.abs(days - 30.44 * months).max() < 4
    return (months[groups], "month") if is_monthly else (days[groups], "day")
