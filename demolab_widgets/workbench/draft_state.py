"""The workbench's whole draft as JSON, and back.

Unlike a scenario file, it holds what is not in use and what follows the baseline, and it need not
be a valid analysis. The names of the forms' classes and fields are part of its format.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from ..compute import checks
from ..compute.viability.analysis import MOST_SCENARIOS
from ..forms.models.start import Start
from ..kit.keeping.values import decode, encode
from .analysis_draft import AnalysisDraft, ScenarioDrafts
from .entry import IDENTITY, Entry
from .scenario_draft import IMPORT_FIELDS, Kept, ScenarioDraft, process_forms

PLAIN_FIELDS = ("name", "extinct_below", *IMPORT_FIELDS)


def draft_state(work: AnalysisDraft) -> dict[str, Any]:
    # Scenarios and their anchors mostly share their models, so each is written once.
    starts: list[Any] = []
    places: dict[tuple[int, int], int] = {}
    identities: dict[object, int] = {}

    def place_of(start: Start) -> int:
        if (key := (id(start.model), id(start.initial))) not in places:
            if (saved := encode(start)) not in starts:
                starts.append(saved)
            places[key] = starts.index(saved)
        return places[key]

    def entry_state(entry: Entry) -> dict[str, Any]:
        return {
            "form": type(entry.form).__name__,
            "identity": identities.setdefault(entry.identity, len(identities)),
            "values": {n: encode(value) for n, value in entry.values.items() if n != IDENTITY},
        }

    def scenario_state(draft: ScenarioDraft) -> dict[str, Any]:
        return {name: encode(getattr(draft, name)) for name in PLAIN_FIELDS} | {
            "start": place_of(draft.start),
            "other_kinds": [place_of(start) for start in draft.other_kinds],
            "entries": [entry_state(entry) for entry in draft.entries],
            "anchor": draft.anchor and [scenario_state(each) for each in draft.anchor],
        }

    return {
        "scenarios": [scenario_state(draft) for draft in work.drafts.all],
        "starts": starts,
        "open": work.drafts.place,
        "run": encode(work.run),
        "title": work.title,
        "notes": work.notes,
    }


def draft_from_state(state: Mapping[str, Any]) -> AnalysisDraft:
    starts = [Start(*decode(saved)) for saved in state["starts"]]
    forms = {type(form).__name__: form for form in (*process_forms(), Kept())}
    identities: dict[int, object] = defaultdict(object)

    def entry(saved: Mapping[str, Any]) -> Entry:
        form = forms[checks.choice("A process", saved["form"], forms)]
        values = {name: decode(value) for name, value in saved["values"].items()}
        return Entry(form, values).identified(identities[saved["identity"]])

    def scenario(saved: Mapping[str, Any]) -> ScenarioDraft:
        anchor = saved["anchor"]
        return ScenarioDraft(
            start=starts[saved["start"]],
            other_kinds=tuple(starts[place] for place in saved["other_kinds"]),
            entries=tuple(map(entry, saved["entries"])),
            anchor=anchor and (scenario(anchor[0]), scenario(anchor[1])),
            **{name: decode(saved[name]) for name in PLAIN_FIELDS},
        )

    count = checks.whole("The scenarios", len(state["scenarios"]), low=1, high=MOST_SCENARIOS)
    place = checks.whole("The open scenario", state["open"], high=count - 1)
    drafts = ScenarioDrafts(tuple(map(scenario, state["scenarios"])), place)
    return AnalysisDraft(drafts, decode(state["run"]), str(state["title"]), str(state["notes"]))
