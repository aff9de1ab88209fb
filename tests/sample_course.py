"""A small made-up course, so that the site's tests do not depend on the real lessons."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

SYLLABUS = """
[shortcut]
label = "Straight to doubling"
file = "02_doubling.ipynb"
heading = "Twice as many"

[[part]]
title = "Voles & <owls>"

[[part.lesson]]
file = "01_counting.ipynb"
summary = "Count voles when N < 10 & <b>rising</b>."
minutes = 5

[[part.lesson]]
file = "02_doubling.ipynb"
summary = "Double them."
minutes = 10

[[part]]
title = "Later"

[[part.lesson]]
file = "07_ending.ipynb"
summary = "See how it ends."
minutes = 15
"""

SETUP = """
import os
import sys

import ipywidgets

unshown = ipywidgets.Image(value=b"a picture's bytes")


class Doubler(ipywidgets.VBox):
    def __init__(self):
        slider, reading = ipywidgets.IntSlider(3), ipywidgets.Label("Twice is 6")
        ipywidgets.dlink((slider, "value"), (reading, "value"), lambda n: f"Twice is {2 * n}")
        super().__init__([slider, reading, ipywidgets.Label(sys.executable)])
        self.add_class("dl-widget")

    def _repr_mimebundle_(self, **options):
        bundle = super()._repr_mimebundle_(**options)
        if os.environ.get("DEMOLAB_PICTURES") == "1":
            bundle["text/html"] = '<div class="dl-widget dl-picture">Twice is 6</div>'
        return bundle
"""
EXERCISE = """
class Question(ipywidgets.VBox):
    def __init__(self):
        reading = ipywidgets.Label()
        ipywidgets.dlink((doubler.children[0], "value"), (reading, "value"), "You chose {}".format)
        super().__init__([reading], _dom_classes=["dl-exercise"])

    def _repr_mimebundle_(self, **options):
        picture = '<div class="dl-exercise">Choose 4.</div>'
        return {**super()._repr_mimebundle_(**options), "text/html": picture}


Question()
"""

UPLOAD = """
import ipywidgets

from demolab_widgets.kit.file_transfer import Upload

said = ipywidgets.Label("No file yet")
upload = Upload("Choose", lambda name, content: said.set_trait("value", f"{name}: {len(content)}"))
ipywidgets.VBox([upload, said])
"""

INTERACT = """
import ipywidgets
import numpy

print("Chance gave", numpy.random.rand())
owls = int(open("data/owls.txt").read())
shown = ipywidgets.interact(lambda nests=2: print(nests * owls, "owls"))
"""

PROSE = r"""
## Twice as many

Voles multiply by $\lambda$ each year, as [lesson 1](01_counting.ipynb) showed. A field that
holds a few of them this spring can hold a great many by the time the owls have noticed.

$$N_{t} = \lambda N_{t-1} = \lambda^2 N_{t-2} = \lambda^3 N_{t-3} = \lambda^4 N_{t-4}
= \lambda^5 N_{t-5} = \lambda^t N_0$$

| Population | Reproduction | Survivorship | Immigration | Emigration | Catastrophes |
|---|---|---|---|---|---|
| Meadow | 2.0 | 0.5 | 0.1 | 0.1 | none |

<div class="alert alert-info">

**Predict.** What is twice 4?

</div>
"""

ANSWER = r"""
1. Move the slider.
2. Move it back.

<details><summary>Why $2N$?</summary>

Each vole leaves **two**, so $\lambda = 2$.

</details>
"""


def tagged(cell, tag):
    cell.metadata["tags"] = [tag]
    return cell


def write_notebook(path, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(new_notebook(cells=list(cells), metadata={"kernelspec": kernel}), path)


def write_sample_course(folder):
    (folder / "syllabus.toml").write_text(SYLLABUS, encoding="utf-8")
    write_notebook(folder / "01_counting.ipynb", new_markdown_cell("# 1. Counting when N < 10"))
    write_notebook(
        folder / "02_doubling.ipynb",
        new_markdown_cell("# 2. Doubling by λ\n\nHow fast can voles increase?"),
        tagged(new_code_cell(SETUP), "setup"),
        new_markdown_cell(PROSE),
        tagged(new_code_cell("doubler = Doubler()\ndoubler"), "widget"),
        new_markdown_cell(ANSWER),
        tagged(new_markdown_cell("### In Python"), "in-python"),
        tagged(new_code_cell("ran_python = True\nprint(6 * 7)"), "in-python"),
        tagged(new_code_cell(EXERCISE), "exercise"),
        new_code_cell('print("Python cells ran:", "ran_python" in globals())'),
    )
    write_notebook(
        folder / "07_ending.ipynb",
        new_markdown_cell("# 7. The end"),
        new_code_cell('assert __import__("os").environ.get("DEMOLAB_PICTURES"), "only a book"'),
    )
    return folder


def write_own_lessons(folder):
    """An instructor's folder: no syllabus, no tags, everyday names, and a file of data."""
    (folder / "data").mkdir()
    (folder / "data/owls.txt").write_text("7")
    write_notebook(folder / "Week 10 uploads.ipynb", new_code_cell(UPLOAD))
    cells = [new_markdown_cell("# Owls\n\n### A skipped level"), new_code_cell(INTERACT)]
    kernel = {"name": "conda-env-theirs", "display_name": "Theirs", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "Week 2 & é.ipynb")
    return folder
