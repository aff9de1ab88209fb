"""Compare someone's matrix with the life history that it is meant to describe."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import checks
from ..checks import Flags, Floats
from ..errors import ModelError, UndefinedError
from .life_history import LifeHistory
from .matrix import MatrixModel, as_matrix_model
from .stage_classes import Classes
from .vital_rates import CENSUSES

FERTILITY_ERRORS = ((), ("no_survival",), ("late_breeding",), ("no_survival", "late_breeding"))
EFFECTS = ("growth_rate", "generation_time", "damping_ratio")


@dataclass(frozen=True)
class ConstructionCheck:
    """What is wrong with a matrix, and what difference it makes.

    Attributes
    ----------
    errors : tuple of str
        Any of "no_survival", "late_breeding" and "wrong_duration".
    unexplained : tuple of (source, destination)
        The entries that are wrong in some other way.
    findings : tuple of str
        All of that in plain sentences.
    census : "pre" or "post"
    given, corrected : MatrixModel
        Each has its own `elasticity`, entry by entry.
    """

    errors: tuple[str, ...]
    unexplained: tuple[tuple[str, str], ...]
    findings: tuple[str, ...]
    census: str
    given: MatrixModel
    corrected: MatrixModel

    @property
    def is_correct(self) -> bool:
        return not self.errors and not self.unexplained

    @property
    def effects(self) -> pd.DataFrame:
        """λ, generation time, damping ratio and summed elasticities, as given and as corrected."""
        return pd.DataFrame({"given": summary(self.given), "corrected": summary(self.corrected)})


def summary(model: MatrixModel) -> dict[str, float | str]:
    """Headline results by name, with the reason in place of any that is undefined."""
    found: dict[str, float | str] = {}
    for name in EFFECTS:
        try:
            found[name] = getattr(model, name)
        except UndefinedError as reason:
            found[name] = str(reason)
    names = ["elasticity to fecundity", *(f"elasticity to survival of {s}" for s in model.stages)]
    try:
        scale = model.sensitivity / model.growth_rate
    except UndefinedError as reason:
        return found | dict.fromkeys(names, str(reason))
    shares = [(scale * model.fecundity).sum(), *(scale * model.transitions).sum(axis=0)]
    return found | dict(zip(names, map(float, shares), strict=True))


def check_construction(
    history: LifeHistory, matrix: MatrixModel | ArrayLike, census: str | None = None
) -> ConstructionCheck:
    """Say which of the three classic errors a matrix has (Kendall et al. 2019).

    The matrix may have a class for each stage or for each age. Without `census`, the timing that
    explains it best is taken. An entry may be off by the rounding of its last digit.
    """
    given = as_matrix_model(matrix).matrix
    layouts = list(_layouts(history, census))
    readings = [
        _diagnose(given, timing, classes, errors)
        for timing, classes in layouts
        if len(classes.names) == len(given)
        for errors in FERTILITY_ERRORS
        if timing == "post" or "late_breeding" not in errors
    ]
    if not readings:
        sizes = " or ".join(map(str, sorted({len(classes.names) for _, classes in layouts})))
        raise ModelError(
            f"The matrix has {len(given)} stages, but this life history gives {sizes}. That is "
            "none of the three errors: look for a stage that is missing, or shorter than a step."
        )
    return min(readings, key=lambda reading: (len(reading.unexplained), len(reading.errors)))


def _layouts(history: LifeHistory, census: str | None) -> Iterator[tuple[str, Classes]]:
    if census is not None:
        history.classes(checks.choice("census", census, CENSUSES))  # Say so if it is impossible.
    for timing in [census] if census else CENSUSES:
        for unrolled in (False, True):
            try:
                yield timing, history.classes(timing, unrolled=unrolled)
            except ModelError:
                continue


def _diagnose(
    given: Floats, census: str, classes: Classes, errors: tuple[str, ...]
) -> ConstructionCheck:
    """Compare the matrix with the one that these errors of fertility would give."""
    slack = _rounding(given)
    right = classes.maturing("asymptotic")

    # Take the share that leaves each stage from the matrix itself, whatever rule gave it.
    survival = np.maximum(classes.survival, 1e-300)
    leaving = np.append(given.diagonal(-1), classes.survival[-1] - given[-1, -1])
    doubt = np.append(slack.diagonal(-1), slack[-1, -1]) / survival
    is_free = (classes.survival > 0) & np.isfinite(classes.duration)
    shown = np.where(is_free, np.clip(leaving / survival, 0, 1), right)
    doubt = np.where(is_free, np.minimum(doubt, 1), 0)

    u, f = classes.parts(shown, errors)
    knock_on = np.abs(np.add(*classes.parts(shown + doubt, errors)) - (u + f))
    odd = np.abs(given - (u + f)) > slack + knock_on

    def differs(rule: Floats) -> Flags:
        return np.abs(shown - rule) > doubt + 1e-9

    # The asymptotic rule may have been solved with this matrix's own, mistaken, λ.
    mistimed = differs(right) & differs(classes.maturing("asymptotic", errors))
    odd[np.arange(1, len(given)), np.arange(len(given) - 1)] |= (mistimed & odd.diagonal())[:-1]
    mistimed &= ~odd.diagonal()  # Those stages have the wrong survival, not the wrong duration.

    names, corrected = classes.names, MatrixModel.from_parts(*classes.parts(right), classes.names)
    findings = [_FERTILITY_FINDINGS[census, error] for error in errors]
    for i in np.flatnonzero(mistimed):
        rules = [m for m in ("flat", "stationary") if not differs(classes.maturing(m))[i]]
        findings.append(
            f"Wrong stage duration: a share of {shown[i]:.3g} of the survivors leave "
            f"'{names[i]}' each step"
            + (f", as the {rules[0]} rule gives" if rules else "")
            + f". For a duration of {classes.duration[i]:g}, that share should be {right[i]:.3g}."
        )
    cells = [(int(to), int(source)) for source, to in np.argwhere(odd.T)]
    findings += [
        f"The entry from '{names[source]}' to '{names[to]}' is {given[to, source]:.4g}, where the "
        f"life history gives {corrected.matrix[to, source]:.4g}. "
        "None of the three errors explains it."
        for to, source in cells
    ]
    births = np.zeros_like(given)
    births[0] = given[0]
    births[0, 0] = max(given[0, 0] - u[0, 0], 0) if f[0, 0] else 0
    return ConstructionCheck(
        errors=(*errors, "wrong_duration") if mistimed.any() else errors,
        unexplained=tuple((names[source], names[to]) for to, source in cells),
        findings=tuple(findings) or ("The matrix matches the life history.",),
        census=census,
        given=MatrixModel.from_parts(given - births, births, names),
        corrected=corrected,
    )


_FERTILITY_FINDINGS = {
    ("pre", "no_survival"): "No survival in fertility: the young must live to the next census, "
    "so births should be multiplied by the survival of newborns.",
    ("post", "no_survival"): "No survival in fertility: a parent must live to the next breeding "
    "season, so births should be multiplied by its survival.",
    ("post", "late_breeding"): "First breeding a step late: those who mature during a step breed "
    "at its end, so the stage that they leave needs a fecundity too.",
}


def _rounding(matrix: Floats) -> Floats:
    """Half of each entry's last digit, taking it to have at least two, or three from 1 upwards."""
    slack = np.zeros_like(matrix)
    for cell in map(tuple, np.argwhere(matrix)):
        mantissa, exponent = np.format_float_scientific(matrix[cell]).split("e")
        decimals = max(len(mantissa.partition(".")[2]), 2 if matrix[cell] >= 1 else 1)
        slack[cell] = 0.5 * 10.0 ** (int(exponent) - decimals) + 1e-4 * matrix[cell]
    return slack
