"""Go through an experiment's steps, as a learner does."""

import ipywidgets
from widgets.learner import press, visible, words

from demolab_widgets.kit.settings import move_controls, starting_values, with_settings


def skip_predictions(widget):
    widget.tell_watchers()  # So that the prediction for this step is on show.
    for place, card in widget.kept["guide"].cards:
        if card.status == "open" and place <= widget.kept["guide"].steps.place:
            press(card, "Skip")


def do_by_hand(widget):
    """Do only what the present step asks for, without Set it up."""
    steps = widget.kept["guide"].steps
    step = steps.step
    if step.is_only_to_look:
        steps.ticked.add(steps.place)
        widget.tell_watchers()
    values = starting_values(widget) if step.start_over else widget.values
    move_controls(widget, with_settings(widget, values, step.settings))
    if step.action:
        step.action(widget)
    for label in step.presses:
        press(widget, label)


def each_step(widget):
    """Do the steps in turn, and yield the number of each once it is done."""
    steps = widget.kept["guide"].steps
    for place in range(len(steps.steps)):
        steps.go_to(place)
        skip_predictions(widget)
        assert place not in steps.ticked, f"step {place + 1} is ticked before it is done"
        do_by_hand(widget)
        assert widget.problem == "", f"step {place + 1}: {widget.problem}"
        assert place in steps.ticked, (
            f"step {place + 1} does not tick: {words(widget.kept['guide'])}"
        )
        yield place + 1


def on_show(widget):
    """The words in the widget, and what its boxes hold."""
    boxes = [
        p.value for p in visible(widget) if isinstance(p, ipywidgets.Text | ipywidgets.Textarea)
    ]
    return " ¶ ".join([words(widget), *boxes])
