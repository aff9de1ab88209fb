"""The cautions about a set of runs, with those that matter most to the answer first."""

from collections.abc import Iterable

from markupsafe import Markup

from ...compute import Result, Scenario
from ...compute.processes.environment.clipping import SlightClipping
from ...compute.processes.inbreeding import ASSUMPTIONS
from ...compute.simulator.simulation import review
from ...report import text

MOST_UNFOLDED = 3
SELDOM = 0.1  # A share of steps.


def run_notes(
    result: Result, scenario: Scenario, unit: str, small_print: str, first: Iterable[str] = ()
) -> Markup:
    """The weightiest cautions, the small print, and then a fold that holds all the others.

    What was found in the runs themselves comes before what follows from the settings, and the
    standing assumptions come last. Clipping that is both seldom and slight goes in the small print.
    """
    found = review(result, scenario.model, scenario.processes)
    slight: list[str] = [note for note in result.warnings if isinstance(note, SlightClipping)]
    cautions = [note for note in result.warnings if note not in slight]
    cautions.sort(key=lambda note: (note not in found, note == ASSUMPTIONS))
    if slight and max(result.corrections.values(), default=0) < SELDOM:
        slight += [note for note in cautions if _reports_a_clipped_draw(note, result)]
        cautions = [note for note in cautions if note not in slight]
        small_print += (
            " Now and then a rate is drawn beyond its limit and is brought back, which barely "
            "moves its mean."
        )
    # In a lesson, a learner would take "steps" for those of the experiment.
    cautions, slight = (
        [note.replace("% of steps ", f"% of {unit}s, ") for note in notes]
        for notes in ([*first, *cautions], slight)
    )
    shown = text.notes(cautions[:MOST_UNFOLDED]) + text.small(small_print.strip())
    if more := cautions[MOST_UNFOLDED:]:
        return shown + _folded(text.counted(len(more + slight), "more caution"), more + slight)
    return shown + _folded("Details of the draws", slight) if slight else shown


def _reports_a_clipped_draw(note: str, result: Result) -> bool:
    return any("was drawn" in what and what in note for what in result.corrections)


def _folded(title: str, cautions: list[str]) -> Markup:
    return text.tag(
        "details", "dl-fold", text.tag("summary", "dl-small", title), text.notes(cautions)
    )
