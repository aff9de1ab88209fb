"""Charts as plain descriptions, and their drawing as SVG. Start with `description.py`."""

from .description import (
    LAYERS,
    Axis,
    Chart,
    Handle,
    Mark,
    band,
    bars,
    level,
    line,
    points,
    tiles,
    zone,
)
