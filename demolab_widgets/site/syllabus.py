"""The order of a course, read from a folder of notebooks and its ``syllabus.toml``, if any."""

import json
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from demolab_widgets.site.errors import CommandError
from demolab_widgets.site.folders import LESSONS, SITE

# Read as files, since importing report.organisms would make every command wait for pandas.
DRAWINGS = SITE.parent / "report" / "organisms" / "drawings"
SYLLABUS = "syllabus.toml"
TITLE = "Population ecology by experiment"

# The keys of each kind of table in a syllabus: those that it needs, then those that it may have.
_Keys = tuple[dict[str, type], dict[str, type]]
_COURSE: _Keys = (
    {"part": list},
    {"title": str, "introduction": str, "shortcut": dict, "workbench": dict},
)
_PART: _Keys = {"title": str, "lesson": list}, {}
_LESSON: _Keys = {"file": str}, {"summary": str, "minutes": int, "figure": str}
_SHORTCUT: _Keys = {"label": str, "file": str, "heading": str}, {}
_WORKBENCH: _Keys = {}, {"lesson": str}
_TYPE_NAMES = {str: "text in quotes", int: "a whole number", list: "[[tables]]", dict: "a [table]"}


@dataclass(frozen=True)
class Lesson:
    path: Path
    number: int
    title: str
    summary: str = ""
    minutes: int | None = None
    figure: str | None = None

    @property
    def file(self) -> str:
        return self.path.name

    @property
    def drawing(self) -> str:
        """Its figure as an SVG element, or "" if it has none."""
        return _drawings()[self.figure].read_text(encoding="utf-8") if self.figure else ""


@dataclass(frozen=True)
class Part:
    title: str
    lessons: tuple[Lesson, ...]


@dataclass(frozen=True)
class Shortcut:
    """A button at the top of the home page, which opens a lesson at one of its headings."""

    label: str
    file: str
    heading: str


@dataclass(frozen=True)
class Course:
    folder: Path
    parts: tuple[Part, ...]
    title: str = TITLE
    introduction: str = ""
    shortcut: Shortcut | None = None
    has_workbench: bool = False
    workbench_file: str | None = None

    @property
    def lessons(self) -> tuple[Lesson, ...]:
        return tuple(lesson for part in self.parts for lesson in part.lessons)

    @property
    def workbench_lesson(self) -> Lesson | None:
        """The lesson that teaches the workbench, if the syllabus names one."""
        return next((lesson for lesson in self.lessons if lesson.file == self.workbench_file), None)

    @property
    def is_built_in(self) -> bool:
        """Whether these are the lessons that come with the package."""
        return self.folder == LESSONS.resolve()

    def neighbours(self, lesson: Lesson) -> tuple[Lesson | None, Lesson | None]:
        """The lessons before and after this one; ``None`` at either end of the course."""
        padded = (None, *self.lessons, None)
        place = padded.index(lesson)
        return padded[place - 1], padded[place + 1]


def load_course(folder: Path = LESSONS) -> Course:
    """Read the course in ``folder``. With no syllabus, it is every notebook there, by name."""
    folder = folder.expanduser().resolve()
    if not folder.is_dir():
        raise CommandError(f"{folder} is not a folder; name the folder that holds the notebooks")
    syllabus = folder / SYLLABUS
    try:
        toml = _read_syllabus(syllabus) if syllabus.exists() else _default_syllabus(folder)
        files = [entry["file"] for part in toml["part"] for entry in part["lesson"]]
        numbers = dict(zip(files, _lesson_numbers(files), strict=True))
        if twice := [file for file in files if files.count(file) > 1]:
            raise CommandError(f"{syllabus} lists {twice[0]} twice")
        parts = tuple(
            Part(part["title"], tuple(_lesson(folder, numbers, **one) for one in part["lesson"]))
            for part in toml["part"]
        )
        shortcut = _shortcut(syllabus, files, **toml["shortcut"]) if "shortcut" in toml else None
    except OSError as error:
        raise CommandError(f"cannot read {error.filename}: {error.strerror}") from None
    workbench_file = toml.get("workbench", {}).get("lesson")
    if workbench_file not in (None, *files):
        raise CommandError(
            f"the workbench in {syllabus} leads to {workbench_file}, which is not a lesson"
        )
    return Course(
        folder,
        parts,
        title=toml.get("title", TITLE),
        introduction=toml.get("introduction", ""),
        shortcut=shortcut,
        has_workbench="workbench" in toml,
        workbench_file=workbench_file,
    )


def has_title(path: Path) -> bool:
    """Whether the notebook has a main heading of its own."""
    return any(level == 1 for level, _ in _headings(path))


def _headings(path: Path) -> list[tuple[int, str]]:
    """The level and the words of each heading of a Python notebook."""
    try:
        notebook = json.loads(path.read_text(encoding="utf-8"))
        cells = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
        prose = "\n".join("".join(cell["source"]) for cell in cells)
        language = notebook["metadata"].get("kernelspec", {}).get("language", "python")
    except (ValueError, KeyError, TypeError):
        raise CommandError(f"{path} is not a notebook") from None
    if language.lower() != "python":
        raise CommandError(f"{path} is in {language}, but a lesson must be in Python")
    prose = re.sub(r"```.*?```", "", prose, flags=re.DOTALL)
    return [(len(marks), words.strip()) for marks, words in re.findall(r"(?m)^(#+) +(.+)", prose)]


def _read_syllabus(syllabus: Path) -> dict[str, Any]:
    def check(table: Any, keys: _Keys) -> None:
        needed, known = keys[0], keys[0] | keys[1]
        for key in needed:
            if not isinstance(table, dict) or table.get(key, []) == []:
                raise CommandError(f"{syllabus} has an entry with no {key!r}")
        for key, value in table.items():
            if key not in known:
                raise CommandError(f"{syllabus} has {key!r} where it can have {', '.join(known)}")
            if type(value) is not known[key]:
                raise CommandError(f"in {syllabus}, {key!r} should be {_TYPE_NAMES[known[key]]}")

    try:
        toml = tomllib.loads(syllabus.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise CommandError(f"{syllabus} is not valid TOML: {error}") from None
    check(toml, _COURSE)
    if "shortcut" in toml:
        check(toml["shortcut"], _SHORTCUT)
    if "workbench" in toml:
        check(toml["workbench"], _WORKBENCH)
    for part in toml["part"]:
        check(part, _PART)
        for entry in part["lesson"]:
            check(entry, _LESSON)
    return toml


def _default_syllabus(folder: Path) -> dict[str, Any]:
    def natural_order(name: str) -> str:  # Week 2 comes before week 10.
        return re.sub(r"\d+", lambda digits: digits[0].zfill(9), name.casefold())

    files = sorted((path.name for path in folder.glob("[!.]*.ipynb")), key=natural_order)
    if not files:
        raise CommandError(f"{folder} holds no notebook (a file ending in .ipynb)")
    return {"part": [{"title": "Lessons", "lesson": [{"file": file} for file in files]}]}


def _lesson_numbers(files: list[str]) -> list[int]:
    """The numbers that begin the names, if each has its own; otherwise 1, 2, 3..."""
    found = [int(start[1]) for file in files if (start := re.match(r"(\d{1,2})\D", file))]
    return found if len(set(found)) == len(files) else list(range(1, len(files) + 1))


def _lesson(folder: Path, numbers: dict[str, int], file: str, **about: Any) -> Lesson:
    if not re.fullmatch(r"[^./\\][^/\\]*\.ipynb", file):
        raise CommandError(f"the lesson {file!r} should be a notebook directly inside {folder}")
    path = folder / file
    titles = (words for level, words in _headings(path) if level == 1)
    title = re.sub(r"^\d+\. +", "", next(titles, path.stem.replace("_", " ")))
    if "figure" in about and about["figure"] not in _drawings():
        known = ", ".join(_drawings())
        raise CommandError(f"the figure of {file} is {about['figure']!r}; choose one of {known}")
    return Lesson(path, numbers[file], title, **about)


def _drawings() -> dict[str, Path]:
    return {path.stem.replace("_", " "): path for path in sorted(DRAWINGS.glob("*.svg"))}


def _shortcut(syllabus: Path, files: list[str], label: str, file: str, heading: str) -> Shortcut:
    if file not in files:
        raise CommandError(f"the shortcut in {syllabus} leads to {file}, which is not a lesson")
    if heading not in [words for _, words in _headings(syllabus.parent / file)]:
        raise CommandError(f"the shortcut in {syllabus} needs a heading {heading!r} in {file}")
    return Shortcut(label, file, heading)
