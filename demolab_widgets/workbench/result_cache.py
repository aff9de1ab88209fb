"""Runs and findings, each kept for as long as what it depends on stays the same."""

from dataclasses import fields
from typing import NamedTuple

from ..compute import Analysis, Comparison
from ..files.scenarios.codec import encode
from ..report.layout import Item
from .finding_request import FindingRequest


class _Finding(NamedTuple):
    request: FindingRequest
    question: object
    answer: list[Item]
    is_finished: bool


class ResultCache:
    """Keeps results while `inputs`, all that the runs depend on, holds. Names are not inputs."""

    def __init__(self) -> None:
        self.inputs: list[object] = []
        self.clear()

    def clear(self) -> None:
        self._runs: tuple[object, Comparison] | None = None
        self._findings: dict[tuple[int, str], _Finding] = {}

    def follow(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.inputs = [
            (analysis.seed, analysis.replicates, encode([getattr(s, f.name) for f in fields(s)]))
            for s in analysis.as_run.values()
        ]

    def keep_runs(self, inputs: object, comparison: Comparison) -> None:
        self._runs = inputs, comparison

    @property
    def comparison(self) -> Comparison | None:
        if not self._runs or self._runs[0] != self.inputs:
            return None
        results = zip(self._analysis.scenarios, self._runs[1].results.values(), strict=True)
        return Comparison(self._analysis, dict(results))

    def question(self, place: int) -> object:
        """All that one scenario's findings depend on."""
        analysis = self._analysis
        return self.inputs[place], analysis.danger_size, analysis.safe_size, analysis.counted_stages

    def keep_finding(
        self, request: FindingRequest, question: object, answer: list[Item], *, is_finished: bool
    ) -> None:
        key = request.place, request.kind
        self._findings.pop(key, None)  # So that it becomes the latest.
        self._findings[key] = _Finding(request, question, answer, is_finished)

    @property
    def _up_to_date(self) -> list[_Finding]:
        return [
            finding
            for (place, _), finding in self._findings.items()
            if place < len(self.inputs) and finding.question == self.question(place)
        ]

    @property
    def requests(self) -> list[FindingRequest]:
        """What was asked for each finished finding that is still up to date, the latest last."""
        return [finding.request for finding in self._up_to_date if finding.is_finished]

    @property
    def findings(self) -> dict[str, list[Item]]:
        """Each scenario's findings that are still up to date, the latest first."""
        names = list(self._analysis.scenarios)
        answers: dict[str, list[Item]] = {name: [] for name in names}
        for finding in reversed(self._up_to_date):
            answers[names[finding.request.place]] += finding.answer
        return answers
