"""Read a number out of a lesson's own words, and compare it with what it should be."""

import json
import re
from functools import cached_property
from importlib import import_module

import numpy as np
import pytest
from lessons.following import each_step, on_show, skip_predictions
from lessons.reading import asked, figures, told
from support import ROOT

from demolab_widgets.compute import Probability
from demolab_widgets.exercises.markdown import one_line

NUMBER = r"(−?\d[\d,]*(?:\.\d+)?)"


class Lesson:
    def __init__(self, path):
        self.number = path.name[:2]
        self.cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        self.prose = "\n".join(
            "".join(c["source"]) for c in self.cells if c["cell_type"] == "markdown"
        )

    @cached_property
    def all_words(self):
        """The prose, then the words of the predictions, steps and checks."""
        sections = import_module(f"demolab_widgets.exercises.course.sections.lesson_{self.number}")
        steps = [step for each in sections.EXPERIMENTS for step in each.steps]
        words = [p.question for each in sections.EXPERIMENTS for _, p in each.predictions]
        words += [step.instruction for step in steps]
        words += [step.finding for step in steps if isinstance(step.finding, str)]
        words += [f"{asked(check)} {told(check)}" for check in sections.CHECKS]
        return "\n".join([self.prose, *map(one_line, words)])

    def tagged(self, tag):
        return ["".join(c["source"]) for c in self.cells if tag in c["metadata"].get("tags", [])]

    def widget(self, index):
        """The lesson's widget, made by its own code."""
        names = {}
        exec(self.tagged("setup")[0], names)
        return eval(self.tagged("widget")[index], names)

    def after_step(self, section, step):
        """The widget of a section, counted from 1, once a learner has done the steps up to this."""
        widget = self.widget(section - 1)
        next(done for done in each_step(widget) if done == step)
        return widget

    def figures_not_on_show(self, section, widget=None):
        """Do every step of a section. Return the figures in its "What happened, and why" that the
        widget never showed, in words or in a box, to the digits that are printed."""
        widget = widget or self.widget(section - 1)
        skip_predictions(widget)
        shown = figures(
            " ¶ ".join([on_show(widget), *(on_show(widget) for _ in each_step(widget))])
        )
        widget.close()
        pattern = r"<summary>What happened, and why</summary>(.*?)</details>"
        explanation = re.findall(pattern, self.prose, re.DOTALL)[section - 1]
        explanation = re.sub(
            r"\]\(.*?\)|(?i:lessons?|steps?) \d+(?: (?:and|to) \d+)?", "", explanation
        )
        return {
            figure.printed
            for figure in figures(explanation)
            if not any(figure.is_rounded_from(other.value) for other in shown)
        }

    def worksheet(self):
        """The lesson's exercises, made by its own code."""
        names = {}
        *imports, last = self.tagged("exercise")[-1].splitlines()
        exec("\n".join([self.tagged("setup")[0], *imports]), names)
        return eval(last, names)

    def claims(self, phrase, *values, within=0.0):
        """The lesson holds `phrase`, and each {} in it is its value, rounded as printed.

        `{}%` is compared with a share. A simulated `Probability` is allowed four standard errors,
        and `within` allows a further share of the value, for figures that the prose calls rough.
        """
        pieces = phrase.split("{}")
        found = re.search(NUMBER.join(map(re.escape, pieces)), self.all_words)
        assert found, f"the lesson does not say: {phrase}"
        for printed, value, after in zip(found.groups(), values, pieces[1:], strict=True):
            scale = 100 if after.startswith("%") else 1
            slack = 0.5001 * 10.0 ** -len(printed.partition(".")[2]) / scale + within * abs(value)
            if isinstance(value, Probability):
                slack += 4 * np.sqrt(max(value * (1 - value), 1 / value.runs) / value.runs)
            said = float(printed.replace(",", "").replace("−", "-")) / scale
            assert abs(said - value) <= slack, (
                f"{found[0]!r}: {printed} should be {scale * value:.5g}"
            )


@pytest.fixture
def lesson(request):
    """The lesson whose number is in the test's name, or is its parameter."""
    number = getattr(request, "param", None) or re.search(r"\d+", request.node.name)[0]
    [path] = (ROOT / "lessons").glob(f"{int(number):02}_*.ipynb")
    return Lesson(path)
