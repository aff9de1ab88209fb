"""Time the reader on made-up tables of nearly 20 MB, against `pandas.read_csv` of the same file.

    python tests/benchmarks/reader_speed.py [layout ...]

A question is answered with its first answer, and the slowest of the attempts is reported.
"""

import io
import sys
import time
from functools import partial
from itertools import count

import numpy as np
import pandas as pd

from demolab_widgets.files import AmbiguousError, read_file

STAGES = ("seedling", "small", "large", "flowering")
rng = np.random.default_rng(1)


def census_by_id():
    yield "plant,year,stage"
    for plant in count():
        for year, stage in enumerate(rng.integers(4, size=5), start=2001):
            yield f"plant{plant},{year},{STAGES[stage]}"


def census_rows():
    yield "plot,stage,fate,height,recruits"
    while True:
        now, later, plot = rng.integers(4, size=3)
        fate = "dead" if plot == 3 else STAGES[later]
        yield f"north {plot},{STAGES[now]},{fate},{100 * rng.random():.4f},{later}"


def census_wide():
    yield "id," + ",".join(map(str, range(2001, 2011)))
    for plant in count():
        yield f"{plant}," + ",".join(STAGES[stage] for stage in rng.integers(4, size=10))


def counts_long():
    yield "Binomial,ID,year,popvalue"
    for population in count():
        for year, size in enumerate(rng.integers(1, 5000, 30), start=1990):
            yield f"Species_{population},{population},{year},{size}"


def counts_wide():
    yield "Class,Name,Country," + ",".join(map(str, range(1970, 2020)))
    for population in count():
        yield f"Aves,Species {population},North," + ",".join(map(str, rng.integers(1, 5000, 50)))


def life_tables():
    yield "Year Age mx qx lx"
    for year in count(1):
        dying = rng.uniform(0.01, 0.1, 100)
        alive = 1e5 * np.cumprod([1, *(1 - dying[:-1])])
        for age, (q, n) in enumerate(zip(dying, alive, strict=True)):
            yield f"{year} {age} {-np.log1p(-q):.5f} {q:.5f} {n:.0f}"


def matrices(size):
    names = [f"s{stage}" for stage in range(size)]
    for year in count():
        rows = zip(names, rng.random((size, size)) / size, strict=True)
        lines = (f"{name}," + ",".join(f"{x:.6f}" for x in row) for name, row in rows)
        yield "\n".join([f"year {year}," + ",".join(names), *lines])


def list_of_rates():
    yield "year,from,to,rate"
    for year in count(1):
        rates = np.ndenumerate(rng.random((40, 40)) / 40)
        yield "\n".join(f"{year},stage {i},stage {j},{x:.5f}" for (i, j), x in rates)


def database_export():
    yield "SpeciesAccepted,MatrixDimension,matA"
    for species in count():
        yield f"Species {species},5,[" + " ".join(f"{x:.4f}" for x in rng.random(25) / 5) + "]"


LAYOUTS = {
    "census_by_id": census_by_id,
    "census_rows": census_rows,
    "census_wide": census_wide,
    "counts_long": counts_long,
    "counts_wide": counts_wide,
    "life_tables": life_tables,
    "large_matrices": partial(matrices, 500),
    "many_matrices": partial(matrices, 30),
    "list_of_rates": list_of_rates,
    "database_export": database_export,
}


def made(layout, size):
    file = io.BytesIO()
    for lines in LAYOUTS[layout]():
        if file.tell() + len(lines) > size:
            return file.getvalue()
        file.write(f"{lines}\n".encode())
    raise AssertionError("Each layout goes on for ever.")


def seconds_to_read(data):
    options, slowest = {}, 0
    while True:
        start = time.process_time()
        try:
            read_file(data, **options)
        except AmbiguousError as doubt:
            options[doubt.option] = next(iter(doubt.answers))
            slowest = max(slowest, time.process_time() - start)
        else:
            return max(slowest, time.process_time() - start)


def seconds_for_pandas(data):
    start = time.process_time()
    pd.read_csv(io.BytesIO(data), sep="," if b"," in data[:99] else " ", low_memory=False)
    return time.process_time() - start


if __name__ == "__main__":
    print(f"{'layout':<18}{'seconds':>9}{'× pandas':>10}{'× a tenth':>11}")
    for layout in sys.argv[1:] or LAYOUTS:
        whole, tenth = made(layout, 20.9e6), made(layout, 2.3e6)
        seconds = seconds_to_read(whole)
        pandas = min(seconds_for_pandas(whole) for _ in range(3))
        growth = seconds / seconds_to_read(tenth) * 10 * len(tenth) / len(whole)
        print(f"{layout:<18}{seconds:>9.2f}{seconds / pandas:>10.1f}{growth:>11.1f}", flush=True)
