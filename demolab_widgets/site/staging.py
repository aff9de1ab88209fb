"""Gather the manual and the lessons into one folder that Jupyter Book can build."""

import json
from pathlib import Path
from typing import Any

import jinja2

from demolab_widgets.site.folders import BOOK, KIT, SITE, copy_files, visible_files
from demolab_widgets.site.kernels.kernelspec import KERNELSPEC
from demolab_widgets.site.repository import binder_link
from demolab_widgets.site.syllabus import Course, Lesson, has_title

# A page that is absent is skipped, and any other page in book/ goes at the end of the manual.
MANUAL_PARTS = {
    "For instructors": ("teaching", "teaching_notes", "teaching_recipe", "teaching_hosting"),
    "Manual": (
        *("running", "saved_work", "widgets", "compute", "matrices", "processes"),
        *("files", "workbench", "viability", "speed", "developing"),
    ),
    "Reference": ("glossary", "symbols", "gallery", "api", "methods"),
}

_TEMPLATES = jinja2.Environment(loader=jinja2.FileSystemLoader(SITE / "templates"), autoescape=True)


def stage_book(course: Course, manual: Path | None, source: Path, repository: str | None) -> None:
    """Write the book's source in ``source``: the lessons, and the folder ``manual`` if given."""
    copy_files(course.folder, visible_files(course.folder), source / "lessons")
    copy_files(SITE / "static", ["course.css"], source / "_static")
    copy_files(KIT, ["access.js"], source / "_static")
    if manual:
        copy_files(manual, visible_files(manual), source)
    else:
        copy_files(BOOK, ["_config.yml", "_static/book.css"], source)
        append(source / "index.md", f"# {course.title}\n\n{course.introduction}")
    # JSON is valid YAML.
    append(source / "_config.yml", f"title: {json.dumps(course.title, ensure_ascii=False)}")
    for lesson in course.lessons:
        note = _picture_note(lesson, repository, has_manual=bool(manual))
        notebook = json.dumps(_book_notebook(lesson, note))
        (source / "lessons" / lesson.file).write_text(notebook, encoding="utf-8")

    syllabus = _TEMPLATES.get_template("syllabus.html").render(course=course, suffix=".html")
    append(source / "index.md", f"~~~~{{raw}} html\n{syllabus}\n~~~~")
    append(source / "_toc.yml", json.dumps(_table_of_contents(course, source), ensure_ascii=False))


def append(page: Path, text: str) -> None:
    with page.open("a", encoding="utf-8") as file:
        file.write(f"\n{text}\n")


def _table_of_contents(course: Course, source: Path) -> dict[str, Any]:
    names = {page.stem for page in source.glob("*.md")} - {"index"}
    after = {title: [n for n in order if n in names] for title, order in MANUAL_PARTS.items()}
    after["Manual"] += sorted(names.difference(*MANUAL_PARTS.values()))
    parts = [
        (part.title, [f"lessons/{lesson.file}" for lesson in part.lessons]) for part in course.parts
    ]
    return {
        "format": "jb-book",
        "root": "index",
        "parts": [
            {"caption": title, "chapters": [{"file": file} for file in files]}
            for title, files in [*parts, *after.items()]
            if files
        ],
    }


def _book_notebook(lesson: Lesson, note: str) -> dict[str, Any]:
    """The lesson with its code folded or removed, and a note under each widget's picture."""
    notebook: dict[str, Any] = json.loads(lesson.path.read_text(encoding="utf-8"))
    cells: list[dict[str, Any]] = []

    def add_prose(source: str) -> None:
        identity = {"id": f"added-{len(cells)}"} if notebook["nbformat_minor"] >= 5 else {}
        cells.append({"cell_type": "markdown", "metadata": {}, "source": source, **identity})

    if not has_title(lesson.path):
        add_prose(f"# {lesson.title}")
    for place, cell in enumerate(notebook["cells"]):
        cells.append(cell)
        if cell["cell_type"] != "code":
            continue
        tags = cell["metadata"].setdefault("tags", [])
        added = [f"place-{place}"]  # By which a live widget finds its picture.
        # An instructor who forgets the tag must not publish the answers.
        if "exercise" in tags or (not tags and "Worksheet(" in "".join(cell["source"])):
            added.append("remove-input")
        elif "setup" in tags or "widget" in tags:
            added.append("hide-input")
            code = "the imports" if "setup" in tags else "the code for this widget"
            prompts = {"code_prompt_show": f"Show {code}", "code_prompt_hide": f"Hide {code}"}
            cell["metadata"]["mystnb"] = prompts
            if "widget" in tags:
                add_prose(note)
        tags += [tag for tag in added if tag not in tags]
    metadata = {**notebook["metadata"], "kernelspec": KERNELSPEC}
    return {**notebook, "cells": cells, "metadata": metadata}


def _picture_note(lesson: Lesson, repository: str | None, *, has_manual: bool) -> str:
    links = repository and {
        "dashboard": binder_link(repository, f"dashboards/lessons/{lesson.file}"),
        "notebook": binder_link(repository, f"lab/tree/lessons/{lesson.file}"),
    }
    template = _TEMPLATES.get_template("picture_note.html")
    return template.render(lesson=lesson, links=links, has_manual=has_manual)
