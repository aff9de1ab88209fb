"""Limits and ticks for an axis, chosen once for both the live chart and its picture."""

import math
import sys
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...compute.checks import Floats
from .. import text
from .description import Axis

EASY_DECADES = 8  # Up to this many, a log axis always holds, so that slopes can be compared.
LEAST_FILL = 0.3  # An axis holds still until the data leave it, or use less of it than this.


@dataclass(frozen=True)
class Scale:
    """An axis with its ends settled. On a log axis, all positions are logarithms to base 10."""

    axis: Axis
    low: float
    high: float

    @classmethod
    def fit(cls, axis: Axis, values: Floats, previous: "Scale | None" = None) -> Self:
        if axis.reaches is not None:
            values = np.append(values, axis.reaches)
        values = values[np.isfinite(values) & ((values > 0) | (not axis.log))]
        if axis.from_zero and not axis.log:
            values = np.append(values, 0)
        least, most = (values.min(), values.max()) if values.size else (1, 1)
        low, high = (
            float(math.log10(end) if axis.log else end)
            for end in (
                least if axis.low is None else axis.low,
                most if axis.high is None else axis.high,
            )
        )
        if high - low <= 1e-9 * abs(low) + 1e-200:
            high = low + 1
        step = _step(axis, high - low)
        if axis.low is None:
            low = math.floor(low / step + 1e-9) * step
        if axis.high is None:
            high = math.ceil(high / step + 1e-6) * step  # Data never sit on the top edge.
            high = min(high, 1.0) if axis.percent else high
            high = min(high, sys.float_info.max_10_exp) if axis.log else high
        if previous and previous.axis == axis:
            held = cls(axis, min(low, previous.low), max(high, previous.high))
            span = held.high - held.low
            is_filled = high - low >= LEAST_FILL * span
            if axis.only_widens or is_filled or (axis.log and span <= EASY_DECADES):
                return held
        return cls(axis, low, high)

    def position(self, values: Floats) -> Floats:
        """From 0 at the low end to 1 at the high end. Zero on a log axis falls off the bottom."""
        if self.axis.log:
            with np.errstate(divide="ignore"):
                values = np.log10(np.maximum(values, 0))
        return np.asarray(np.clip((values - self.low) / (self.high - self.low), -50, 50))

    def ticks(self) -> dict[float, str]:
        """The label at each tick's position."""
        step = 1 if self.axis.names else _step(self.axis, self.high - self.low)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return {
            round((k * step - self.low) / (self.high - self.low), 4) + 0.0: self._label(k * step)
            for k in range(first, last + 1)
        }

    def _label(self, value: float) -> str:
        if self.axis.names:
            return self.axis.names[round(value)]
        if self.axis.calendar:
            return f"{value:g}"
        if self.axis.percent:
            return f"{text.amount(100 * value, 4)}%"
        value = 10.0**value if self.axis.log else value
        if 1e4 <= value < 1e9 or (1e3 <= value < 1e4 <= self.high):
            scale, suffix = (1e6, "M") if value >= 1e6 else (1e3, "k")
            return text.amount(value / scale, 4) + suffix
        return text.amount(value, 4, smallest=1e-3).removeprefix("1×")


def _step(axis: Axis, span: float) -> float:
    """The smallest of 1, 2, 5, 10, 20... that leaves few enough gaps."""
    power = 10.0 ** math.floor(math.log10(span / axis.gaps))
    step = next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= axis.gaps + 1e-9)
    return max(step, 1) if axis.whole or axis.log else step
