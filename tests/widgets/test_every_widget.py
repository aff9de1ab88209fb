"""What the kit promises of every widget."""

import json
import re
from xml.etree import ElementTree

import ipywidgets
import pytest
from ipywidgets.widgets.widget import _instances, _remove_buffers
from widgets.learner import press, visible, words

import demolab_widgets
from demolab_widgets.compute import ModelError
from demolab_widgets.kit.browser import BrowserPart
from demolab_widgets.kit.controls import Choice, Number, Switch

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# These show only with a button, or with a growing population.
NEED_MORE = {"event", "low", "scale", "density"}
# One run need not meet a catastrophe; test_stochastic_run.py checks what these set.
# Another example or number of stages may need other changes too, so each widget tests its own.
TESTED_ELSEWHERE = {
    "catastrophe_probability",
    "least_killed",
    "most_killed",
    "examples",
    "scenario",
    "stages",
    *NEED_MORE,
}


@pytest.fixture(params=demolab_widgets.__all__)
def kind(request):
    return getattr(demolab_widgets, request.param)


@pytest.fixture
def widget(kind):
    takes_seed = "seed" in kind.__init__.__code__.co_varnames
    made = kind(seed=1) if takes_seed else kind()
    yield made
    made.close()


def outputs(widget):
    """Everything that is drawn or said, apart from the controls."""
    return re.search(r'class="dl-main .*', widget.picture(), re.DOTALL)[0]


def shown(widget, kinds):
    return [part for part in visible(widget) if isinstance(part, kinds)]


def test_opens_with_no_arguments_and_a_reading(kind):
    widget = kind()
    assert widget.problem == ""
    assert len(words(widget.reading).split()) > 5


def test_every_control_has_an_effect_and_start_over_undoes_it(widget):
    opening = outputs(widget)
    for name, control in widget.controls.items():
        if control not in shown(widget, (Number, Choice, Switch)) or name in TESTED_ELSEWHERE:
            continue
        if isinstance(control, Switch):
            control.input.value = not control.value
        elif isinstance(control, Choice):
            control.input.index = (control.input.index + 1) % len(control.input.options)
        elif control.slider:
            slider = control.slider
            slider.value += 4 * slider.step * (1 if slider.value < slider.max / 2 else -1)
        else:
            control.box.value = (
                f"{now / 2 if 0 < (now := float(control.box.value)) < 1 else 3 * now + 2:g}"
            )
        assert widget.problem == "", name
        assert outputs(widget) != opening, name
        press(widget, "Start over")
        assert outputs(widget) == opening, name


def test_a_wrong_number_is_named_kept_and_recovered_from(widget):
    opening = outputs(widget)
    for control in shown(widget, Number):
        good = control.box.value
        for typed in ("", "abc", "nan", "inf"):
            control.box.value = typed
            assert control.label in words(control)
            assert control.label in widget.problem
            assert control.box.value == typed
            assert "dl-stale" in widget._dom_classes
        control.box.value = good
        assert "dl-stale" not in widget._dom_classes
        assert outputs(widget) == opening


def test_extreme_numbers_give_a_result_or_a_message(widget):
    for control in shown(widget, Number):
        for typed in ("0", "1", "-1", "1e-9", "1e9", "1e300"):
            control.box.value = typed
            assert not widget.problem.startswith("Something went wrong"), (control.label, typed)
            assert not re.search(r"\b(nan|inf)\b", outputs(widget)), (control.label, typed)
        widget.reset()


def test_all_that_the_browser_side_is_sent_is_json(widget):
    for part in shown(widget, BrowserPart):
        state, _, _ = _remove_buffers(part.get_state())
        assert json.dumps(state, allow_nan=False)


def test_an_unforeseen_error_is_shown(widget, monkeypatch):
    monkeypatch.setattr(widget, "update", lambda: 1 / 0)
    widget.refresh()
    assert "ZeroDivisionError" in words(widget)


def test_a_batch_redraws_once(widget, monkeypatch):
    updates = []
    monkeypatch.setattr(widget, "update", lambda: updates.append(1))
    with widget.batch():
        for control in widget.controls.values():
            control.value = control.value
    assert len(updates) == 1


def test_controls_and_panels_can_be_chosen(kind, widget):
    bare = kind(controls=[], panels=[], title="<i>Mine</i>")
    assert not shown(bare, (ipywidgets.Text, ipywidgets.Dropdown, ipywidgets.Checkbox))
    assert not set(bare.panels.values()) & set(visible(bare))
    assert "&lt;i&gt;Mine" in bare.picture()
    with pytest.raises(ModelError, match="not 'colour'"):
        kind(controls=["colour"])


def test_closing_leaves_nothing_registered(kind):
    kind(controls=[]).close()  # This leaves the few layouts and styles that all widgets share.
    before = set(_instances)
    widget = kind(controls=[])
    widget.close()
    assert set(_instances) <= before


def test_the_picture_is_well_formed_and_only_drawn_for_the_book(widget, monkeypatch):
    assert "text/html" not in widget._repr_mimebundle_()
    monkeypatch.setenv("DEMOLAB_PICTURES", "1")
    page = ElementTree.fromstring(widget._repr_mimebundle_()["text/html"])
    assert words(widget.reading) in "".join(page.itertext())
    assert page.findall(".//svg//path") or page.findall(".//td")
