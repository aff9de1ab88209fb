"""The pages of the dashboard server: home, a lesson, the workbench, the book, and "not found"."""

import asyncio
import re
from collections.abc import Awaitable
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, v4
from tornado.web import HTTPError, StaticFileHandler
from voila.handler import BaseVoilaHandler
from voila.tornado.handler import TornadoVoilaHandler

from demolab_widgets.site.gallery import gallery_notebook
from demolab_widgets.site.kernels.kernelspec import KERNELSPEC
from demolab_widgets.site.publishing import last_build
from demolab_widgets.site.syllabus import Course, has_title

# The seed is that of the lesson on the workbench, so that the two pages give the same figures.
_WORKBENCH_CODE = "from demolab_widgets import Workbench\n\nWorkbench(seed=19)"

_CHECK_SECONDS = 0.5


class HomePage(BaseVoilaHandler):
    def get(self) -> None:
        course, book = self.settings["course"], self.settings["book"]
        self.write(self.render_template("home.html", course=course, has_book=bool(book)))


class MissingPage(BaseVoilaHandler):
    def get(self) -> None:
        raise HTTPError(404)


class Assets(StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")  # So that an upgrade shows at once.


class BookPage(BaseVoilaHandler):
    """A page of the built book, with the script that swaps its pictures for live widgets."""

    def get(self, path: str) -> None:
        book: Path = self.settings["book"]
        path = path or "index.html"
        if path not in last_build(book):
            raise HTTPError(404)
        scripts = self.render_template("live_book.html", page=path)
        page = (book / path).read_text(encoding="utf-8")
        self.write(page.replace("</head>", f"{scripts}</head>", 1))


class BookFile(Assets):
    """Any other file of the book, but none that the user keeps in the same folder."""

    def get(self, path: str, include_body: bool = True) -> Awaitable[None]:  # type: ignore[override]
        if path not in last_build(Path(self.root)):
            raise HTTPError(404)
        return super().get(path, include_body)


class LessonPage(TornadoVoilaHandler):
    """A lesson run as a dashboard."""

    kernel_id: str | None = None
    rendering: asyncio.Task[Any] | None = None
    is_abandoned = False
    layout = "lesson.html.j2"

    async def get(self, path: str) -> None:
        course: Course = self.settings["course"]
        self.lesson = next((lesson for lesson in course.lessons if lesson.file == path), None)
        if self.lesson is None:
            raise HTTPError(404)
        # Reading the token sets its cookie, without which the page cannot end its kernel.
        _ = self.xsrf_token
        # If rendering fails, Voilà waits for ever for the rest of the page. So watch it from here.
        sending = asyncio.ensure_future(super().get(path))
        while not sending.done() and not await self._has_failed():
            await asyncio.wait([sending], timeout=_CHECK_SECONDS)
        is_unfinished = not sending.done()  # connection.js sees that, and loads the page again.
        # A cancellation is lost if it meets a piece of the page arriving, so insist until it holds.
        while sending.cancel():
            await asyncio.wait([sending], timeout=_CHECK_SECONDS)
        if not is_unfinished:
            sending.result()  # An error from before the page began becomes an error page.
        elif not sending.cancelled() and (error := sending.exception()):
            self.log.error("%s could not be shown: %s", self.request.path, error)
        # A visitor who left while the cells ran may never have learnt which kernel to end.
        if self.kernel_id and (is_unfinished or self.is_abandoned):
            await self.kernel_manager.end(self.kernel_id)

    async def _has_failed(self) -> bool:
        if self.rendering and self.rendering.done() and (error := self.rendering.exception()):
            self.log.error("%s could not be shown: %s", self.request.path, error)
            return True
        if self.kernel_id and not await self.kernel_manager.is_running(self.kernel_id):
            if not self.is_abandoned:
                self.log.error("%s could not be shown: its kernel stopped", self.request.path)
            return True
        return False

    def on_connection_close(self) -> None:
        self.is_abandoned = True

    def remember_rendering(self) -> None:
        """Note the task in which Voilà renders the page. The template calls this as it begins."""
        self.rendering = asyncio.current_task()

    def remember_kernel(self, kernel_id: str) -> str:
        self.kernel_id = kernel_id
        return kernel_id

    def cells(self, notebook: NotebookNode) -> list[NotebookNode]:
        return list(notebook.cells)


class LiveGallery(LessonPage):
    """A dashboard of every widget, from which the book's gallery takes its live widgets."""

    async def get(self, path: str = "") -> None:
        await super().get(self.settings["course"].lessons[0].file)

    def cells(self, notebook: NotebookNode) -> list[NotebookNode]:
        return list(gallery_notebook().cells)


class WorkbenchPage(LessonPage):
    """The workbench alone, filling the window."""

    layout = "workbench.html.j2"

    async def get(self, path: str = "") -> None:
        # Voilà must be given a notebook to open, although none of its cells is used.
        await super().get(self.settings["course"].lessons[0].file)

    def cells(self, notebook: NotebookNode) -> list[NotebookNode]:
        return [v4.new_code_cell(_WORKBENCH_CODE)]  # type: ignore[no-untyped-call]


def prepare_dashboard(page: LessonPage, notebook: NotebookNode, cwd: str) -> NotebookNode:
    """Drop the "In Python" cells before anything runs, and give the template the lesson's links."""
    assert page.lesson is not None
    cells = page.cells(notebook)
    for place, cell in enumerate(cells):
        cell.metadata["place"] = place  # By which the book matches a widget to its picture.
    notebook.cells = [cell for cell in cells if "in-python" not in cell.metadata.get("tags", [])]
    previous, following = page.settings["course"].neighbours(page.lesson)
    notebook.metadata["kernelspec"] = KERNELSPEC
    notebook.metadata["demolab"] = {
        "layout": page.layout,
        "course": page.settings["course"],
        "lesson": page.lesson,
        "has_title": has_title(page.lesson.path),
        "headings": _section_headings(notebook),
        "previous": previous,
        "next": following,
        # Voilà copies the notebook deeply, which would copy the page along with a bound method.
        "remember_rendering": lambda: page.remember_rendering(),
        "remember_kernel": lambda kernel_id: page.remember_kernel(kernel_id),
    }
    return notebook


def _section_headings(notebook: NotebookNode) -> list[str]:
    """Those with no markup in them, whose anchors are their own words."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    outside_code = re.sub(r"```.*?```", "", prose, flags=re.DOTALL)
    return re.findall(r"^## +([^\n$*`<\[]+?) *$", outside_code, flags=re.MULTILINE)
