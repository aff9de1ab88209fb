"""``demolab``: a Voilà server with the course's own pages in place of its file browser."""

import asyncio
import logging
import mimetypes
import re
import signal
import socket
import threading
import webbrowser
from pathlib import Path
from typing import Any

from nbclient.exceptions import DeadKernelError
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.web import RedirectHandler
from traitlets.config import Config
from voila.app import Voila
from voila.static_file_handler import TemplateStaticFileHandler

from demolab_widgets.site import page_api, pages
from demolab_widgets.site.capacity import pages_that_fit, raise_open_file_limit
from demolab_widgets.site.errors import CommandError
from demolab_widgets.site.folders import KIT, SITE
from demolab_widgets.site.kernels.forking import page_kernels
from demolab_widgets.site.kernels.manager import PageKernelManager
from demolab_widgets.site.kernels.sockets import ENCRYPTION, KERNEL_TIMEOUT_SECONDS
from demolab_widgets.site.ports import LOOPBACK, link_and_message, listen, listen_on_file
from demolab_widgets.site.request_guard import RequestGuard, choose_token
from demolab_widgets.site.syllabus import Course
from demolab_widgets.site.uploads import allow_large_messages

# A page ends its kernel as it closes. This catches the pages that could not: a crashed
# browser, a lost connection. It counts from the disconnection, so a connected page is never idle.
IDLE_SECONDS = 300

# Python takes these from the Windows registry, where other programs may have set them wrongly.
_FILE_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}

_OPEN_TO_OTHER_ACCOUNTS = (
    "Other accounts on this computer can reach that port without going through your proxy. "
    "To keep them out, use --socket or set DEMOLAB_TOKEN."
)

# Other JupyterLab extensions on the machine would only slow the page, or fail in it.
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
    "bqplot",
    "bqscales",
]

# Of Voilà's routes, all that a page needs. The others list, run and serve the folder's files.
_VOILA_ROUTES = ("api/kernels/", "voila/static/", "voila/labextensions/")


class _CourseServer(Voila):
    listener: socket.socket
    access_token: str | None

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(SITE / "templates"))

    def init_handlers(self) -> list[Any]:
        # Jupyter's own error pages need files that Voilà does not serve, so all routes use ours.
        self.app.settings["jinja2_env"] = self.app.settings["voila_jinja2_env"]
        base, book = self.base_url, self.tornado_settings["book"]
        page = {"voila_configuration": self.voila_configuration}
        lesson = {**page, "template_paths": self.template_paths, "config": self.config}
        needed = tuple(base + path for path in _VOILA_ROUTES)
        book_routes = [
            (f"{base}book", RedirectHandler, {"url": f"{base}book/", "permanent": False}),
            (rf"{base}book/(|.+\.html)", pages.BookPage, page),
            (f"{base}book/(.+)", pages.BookFile, {"path": str(book)}),
            (f"{base}gallery", pages.LiveGallery, lesson),
        ]
        workbench_routes = [
            (f"{base}workbench", pages.WorkbenchPage, lesson),
            (f"{base}workbench/", RedirectHandler, {"url": f"{base}workbench", "permanent": False}),
        ]
        return [
            (base, pages.HomePage, page),
            (f"{base}lessons/?", RedirectHandler, {"url": base, "permanent": False}),
            (f"{base}lessons/(.+)", pages.LessonPage, lesson),
            (rf"{base}api/pages/([\w-]*)", page_api.PageKernel),
            (rf"{base}api/kernels/(?P<kernel_id>[\w-]+)/channels", page_api.KernelChannels),
            (f"{base}voila/api/shutdown/(.*)", page_api.VoilaShutdown),
            (rf"{base}assets/(access\.js)", pages.Assets, {"path": KIT}),
            (rf"{base}assets/(work_\w+\.(?:js|css))", pages.Assets, {"path": KIT / "browser"}),
            (f"{base}assets/(.+)", pages.Assets, {"path": SITE / "static"}),
            (rf"{base}voila/templates/(lab/static/\w[\w.-]*)", TemplateStaticFileHandler),
            *(workbench_routes if self.tornado_settings["course"].has_workbench else []),
            *(book_routes if book else []),
            *(route for route in super().init_handlers() if route[0].startswith(needed)),
            (".*", pages.MissingPage, page),
        ]

    def listen(self) -> None:
        place = self.listener.getsockname()
        port = None if isinstance(place, str) else place[1]
        self.listener.setblocking(False)
        guard = RequestGuard(self.app, token=self.access_token, port=port)
        HTTPServer(guard, max_body_size=2**16).add_socket(self.listener)
        loop = IOLoop.current()
        wake = asyncio.get_event_loop().call_soon_threadsafe  # An idle loop would sleep on.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: wake(loop.stop))
        if port is None:
            print(f"The course is on the socket file {place}\nPress Ctrl-C to stop it.", flush=True)
        else:
            self._announce(*place)
        try:
            loop.start()
        finally:
            self.stop()

    def _announce(self, address: str, port: int) -> None:
        path = self.base_url + ("book/" if self.tornado_settings["book"] else "")
        link, message = link_and_message(address, port, path, self.access_token)
        if self.base_url != "/" and not self.access_token:
            print(_OPEN_TO_OTHER_ACCOUNTS)
        print(message, flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()


def serve(
    course: Course,
    *,
    port: int | None,
    browser: bool,
    base_url: str = "/",
    address: str | None = None,
    book: Path | None = None,
    socket_file: Path | None = None,
    max_pages: int | None = None,
    idle_seconds: int = IDLE_SECONDS,
) -> None:
    """Serve the home page, every lesson's dashboard and any built ``book`` until interrupted.

    Given an ``address`` to listen on, the server asks every visitor for a token. Given a
    ``socket_file``, it listens there and on no port. ``max_pages`` caps the open dashboards, by
    default at as many as this computer can hold.
    """
    if not re.fullmatch(r"[\w/@%~.-]*", base_url):
        raise CommandError(f"--base-url takes a path such as /course/, not {base_url!r}")
    token = choose_token(needed=address is not None)
    if socket_file:
        listener = listen_on_file(socket_file)
    else:
        listener = listen(port, usual=8866, address=address or LOOPBACK)
    allow_large_messages()
    open_files = raise_open_file_limit()
    for suffix, kind in _FILE_TYPES.items():
        mimetypes.add_type(kind, suffix)
    server = _CourseServer.instance(
        config=_config(idle_seconds, max_pages or pages_that_fit(open_files)),
        config_file_paths=[],
        log_level=logging.ERROR,
        root_dir=str(course.folder),
        base_url=re.sub("/+", "/", f"/{base_url}/"),
        open_browser=browser,
        tornado_settings={"course": course, "book": book and Path(book)},
    )
    for name in ("tornado.access", "tornado.general"):
        logging.getLogger(name).setLevel(logging.ERROR)
    server.log.addFilter(_is_not_about_a_dead_kernel)
    server.listener, server.access_token = listener, token
    with page_kernels():
        server.initialize([])
        server.start()


def _is_not_about_a_dead_kernel(record: logging.LogRecord) -> bool:
    """A dead kernel gets one line from its page, in place of a traceback for every cell."""
    return not (record.exc_info and isinstance(record.exc_info[1], DeadKernelError))


def _config(idle_seconds: int, max_pages: int) -> Config:
    config = Config()
    config.VoilaConfiguration.multi_kernel_manager_class = PageKernelManager
    config.PageKernelManager.max_pages = max_pages
    config.KernelManager.autorestart = False  # A restarted kernel would have no widgets.
    config.VoilaConfiguration.prelaunch_hook = pages.prepare_dashboard
    config.VoilaConfiguration.extension_allowlist = _EXTENSIONS
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.VoilaExecutor.iopub_timeout = KERNEL_TIMEOUT_SECONDS
    config.VoilaExecutor.startup_timeout = KERNEL_TIMEOUT_SECONDS
    config.MappingKernelManager.kernel_info_timeout = KERNEL_TIMEOUT_SECONDS
    config.MappingKernelManager.transport_encryption = ENCRYPTION
    config.MappingKernelManager.cull_idle_timeout = idle_seconds
    config.MappingKernelManager.cull_interval = max(1, idle_seconds // 10)
    # On a busy machine a page asks for each widget in turn, and must not lose any of the answers.
    config.ZMQChannelsWebsocketConnection.limit_rate = False
    return config
