"""Do a section's steps once, and keep the runs that its widget made on the way."""


class SeededSteps:
    """`results` holds the runs that the widget opens with, and then each new set of runs.

    `unseen` holds the figures of the section's explanation that the widget never showed, and
    `size_axes` every size axis that its chart of the runs had.
    """

    def __init__(self, lesson, section):
        self.widget = widget = lesson.widget(section - 1)
        self.results, self.size_axes = [widget.result], set()
        self.opening_notes = widget.notes.value
        widget.observe(lambda change: self.results.append(change["new"]), "result")
        if view := widget.panels.get("runs"):
            self.size_axes.add(view.frame.y)
            view.layer.observe(lambda _: self.size_axes.add(view.frame.y), "scene")
        self.predicted = [card.prediction.truth() for _, card in widget.kept["guide"].cards]
        self.unseen = lesson.figures_not_on_show(section, widget)
