"""One run as individuals: what the living view draws and says, and its still picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from markupsafe import Markup

from ..compute.simulator.flows import Event, RunFlows
from . import text
from .organisms import Figure
from .theme import stage_colour

MOST_FIGURES, MOST_STAGES, MOST_PATCHES = 250, 12, 8
WIDTH, HEIGHT, GUTTER, HEADING, LEAST_LANE = 340, 170, 84, 30, 30  # The still picture, in pixels.

WORDS = {
    Event.BIRTH: "born",
    Event.TRANSITION: "grew up",
    Event.DEATH: "died",
    Event.CATASTROPHE: "killed by a catastrophe",
    Event.DISPERSAL: "moved",
    Event.DEATH_IN_DISPERSAL: "died on the way",
    Event.GAIN: "otherwise gained",
    Event.LOSS: "otherwise lost",
    Event.EXTINCTION: "left, too few to count",
}


@dataclass(frozen=True)
class LivingPopulation:
    """A run, the figure of each of its stages, and the name of a step."""

    exact: RunFlows
    figures: Sequence[Figure]
    unit: str

    @cached_property
    def run(self) -> RunFlows:
        return self.exact.rounded()

    @cached_property
    def individuals_per_figure(self) -> float:
        """1, 2, 5, 10, 20 and so on. It holds for the whole run, as a chart's axis does."""
        peak = self.run.counts.sum(axis=(1, 2)).max()
        ladder = (digit * 10.0**power for power in count() for digit in (1, 2, 5))
        return next(each for each in ladder if peak <= each * MOST_FIGURES)

    @cached_property
    def figure_counts(self) -> np.ndarray:
        """(steps + 1, patches, stages). A group's last figure stands for those left over."""
        return np.asarray(np.ceil(self.run.counts / self.individuals_per_figure), dtype=int)

    def tally(self, step: int) -> str:
        """What happened in that step: "Year 12: 14 born, 9 grew up, 11 died; 103 alive"."""
        alive, when = self.run.counts.sum(axis=(1, 2)), f"{self.unit.capitalize()} {step:,}"
        totals = {event: self.run.total(step, event) for event in WORDS} if step else {}
        news = [f"{text.amount(n)} {self._words[event]}" for event, n in totals.items() if n]
        if news:
            return f"{when}: {', '.join(news)}; {text.amount(alive[step])} alive"
        if not self.exact.counts[step].any() and self.exact.counts[0].any():
            last = np.flatnonzero(self.exact.counts[:step].any(axis=(1, 2)))[-1] + 1
            return f"{when}: none alive since {self.unit} {last:,}"
        return f"{when}: {text.amount(alive[step])} alive"

    @cached_property
    def _transition_words(self) -> str:
        """Only where juveniles become adults is every change of stage a growing up."""
        moves = (f for step in self.run.flows for f in step if f.event is Event.TRANSITION)
        is_onward = all((flow.target or 0) > (flow.source or 0) for flow in moves)
        return "grew up" if is_onward and len(self.run.stages) <= 2 else "changed stage"

    @property
    def scale_note(self) -> str:
        """How many individuals a figure stands for, and whether the numbers are rounded."""
        each = text.counted(self.individuals_per_figure, "individual")
        note = f"Each figure is {'up to ' if self.individuals_per_figure > 1 else ''}{each}."
        return note if self.exact.is_whole else f"{note} These are expected numbers, rounded."

    @property
    def marks(self) -> dict[Event, str]:
        """The sign beside a living figure, for each event of this run that has one."""
        change = "↓" if self._transition_words == WORDS[Event.TRANSITION] else "↕"
        signs = {Event.BIRTH: "+", Event.TRANSITION: change, Event.DISPERSAL: "↔"}
        events = {flow.event for step in self.run.flows for flow in step}
        return {event: sign for event, sign in signs.items() if event in events}

    @property
    def key(self) -> str:
        """What the signs mean. No line breaks between a sign and its words."""
        entries = [f"{sign} {self._words[event]}" for event, sign in self.marks.items()]
        return ", ".join(entry.replace(" ", "\N{NO-BREAK SPACE}") for entry in [*entries, "× died"])

    @property
    def _words(self) -> dict[Event, str]:
        return WORDS | {Event.TRANSITION: self._transition_words}

    def colour(self, patch: int, stage: int) -> str:
        """As on the chart beside it: the patch's colour if there are patches, else the stage's."""
        return stage_colour(patch if self.run.patches else stage)

    def description(self) -> dict[str, Any]:
        """Everything that the browser needs in order to play the run, in values that JSON holds."""
        run, each = self.run, self.individuals_per_figure
        steps = range(len(run.counts))

        def labels(totals: np.ndarray) -> list[list[str]]:
            return [[text.amount(number) for number in row] for row in totals.tolist()]

        def figures_in(number: float, event: Event) -> int:
            return max(round(number / each), event is Event.CATASTROPHE)

        return {
            "stages": [
                {"name": name, "outline": figure.outline, "size": figure.size}
                for name, figure in zip(run.stages, self.figures, strict=True)
            ],
            "colours": [self.colour(*group) for group in np.ndindex(run.counts.shape[1:])],
            "marks": {event.value: sign for event, sign in self.marks.items()},
            "patches": list(run.patches),
            "figureCounts": self.figure_counts.reshape(len(steps), -1).tolist(),
            "flows": [
                [[f.event.value, f.source, f.target, figures_in(f.number, f.event)] for f in step]
                for step in run.flows
            ],
            "stageTotals": labels(run.counts.sum(axis=1)),
            "patchTotals": labels(run.counts.sum(axis=2)) if run.patches else [],
            "tallies": [self.tally(step) for step in steps],
            "note": f"{self.scale_note} {self.key}",
        }

    def still(self) -> Markup:
        """A picture of the last census at which anyone is alive."""
        step = int(max(np.flatnonzero(self.run.counts.any(axis=(1, 2))), default=0))
        run, counts = self.run, self.figure_counts[step]
        left, top = GUTTER * (len(run.stages) > 1), HEADING * bool(run.patches)
        width = (WIDTH - left) / len(counts)
        pitch, lanes = _fit(counts.max(axis=0), width - 6, HEIGHT - top)
        pieces = [
            _label(left + width * patch + 3, 12, name, run.counts[step, patch].sum())
            for patch, name in enumerate(run.patches)
        ]
        y, across = float(top), int((width - 6) // pitch)
        for stage, (figure, lane) in enumerate(zip(self.figures, lanes, strict=True)):
            if left:
                pieces.append(
                    _label(0, y + 12, run.stages[stage], run.counts[step, :, stage].sum())
                )
            # Copies refer to one outline. Its id says all about it, so pictures may share one.
            name = f"dl-{figure.name.replace(' ', '-')}-{figure.size}-{pitch}"
            outline = figure.placed(pitch / 2, pitch / 2, pitch, "currentColor")
            pieces.append(Markup('<defs><g id="{}">{}</g></defs>').format(name, outline))
            for patch, number in enumerate(counts[:, stage]):
                x = left + width * patch
                copies = Markup().join(
                    Markup('<use href="#{}" x="{:.0f}" y="{:.0f}"/>').format(
                        name, x + 3 + pitch * (k % across), y + 2 + pitch * (k // across)
                    )
                    for k in range(number)
                )
                pieces.append(
                    Markup(
                        '<g color="{}"><rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" '
                        'rx="5" fill="currentColor" opacity="0.09"/>{}</g>'
                    ).format(self.colour(patch, stage), x, y, width - 3, lane - 3, copies)
                )
            y += lane
        drawing = Markup(
            '<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="The population as figures" '
            'style="display:block;max-width:24rem;font-size:12px" fill="currentColor">{}</svg>'
        ).format(WIDTH, y, Markup().join(pieces))
        return text.caption(self.tally(step)) + drawing + text.small(self.scale_note)


def _fit(figures: np.ndarray, width: float, height: float) -> tuple[int, list[float]]:
    """The greatest spacing at which each stage's figures fit, and the height of each lane."""
    for pitch in range(min(30, int(width)), 4, -1):
        rows = [math.ceil(number / (width // pitch)) for number in figures]
        lanes = [float(max(LEAST_LANE, pitch * each + 7)) for each in rows]
        if sum(lanes) <= max(height, (LEAST_LANE + 12) * len(lanes)):
            break
    return pitch, lanes


def _label(x: float, y: float, name: str, number: float) -> Markup:
    return Markup(
        '<text x="{0:.0f}" y="{1:.0f}">{2}</text>'
        '<text x="{0:.0f}" y="{1:.0f}" dy="13" font-weight="600">{3}</text>'
    ).format(x, y, name if len(name) <= 13 else f"{name[:12]}…", text.amount(number))
