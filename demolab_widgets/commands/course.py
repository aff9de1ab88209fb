"""The commands that open the course: the dashboards, ``lab`` and ``book``."""

import argparse
from functools import partial
from ipaddress import IPv4Address
from pathlib import Path

from demolab_widgets.commands import Commands
from demolab_widgets.site.errors import CommandError
from demolab_widgets.site.folders import BOOK, LAB_FOLDER, LESSONS
from demolab_widgets.site.syllabus import Course, load_course


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to 65535")
    return int(text)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _address(text: str) -> str:
    try:
        return str(IPv4Address(text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address such as 0.0.0.0") from None


def _serve(options: argparse.Namespace, course: Course, book: Path | None = None) -> None:
    from demolab_widgets.site.dashboards import serve

    if options.socket and (options.listen or options.port is not None):
        raise CommandError("--socket takes the place of --port and --listen; give one or the other")
    serve(
        course,
        port=options.port,
        browser=options.browser,
        base_url=options.base_url,
        address=options.listen,
        book=book,
        socket_file=options.socket,
        max_pages=options.max_pages,
    )


def _dashboards(options: argparse.Namespace) -> None:
    _serve(options, load_course(options.lessons))


def _lab(options: argparse.Namespace) -> None:
    from demolab_widgets.site.lab import open_lab

    if options.listen:
        raise CommandError("lab cannot take --listen, since its visitors could run any code here")
    if options.socket or options.max_pages:
        raise CommandError("--socket and --max-pages are for the dashboards and the book, not lab")
    open_lab(
        load_course(options.lessons), options.folder, port=options.port, browser=options.browser
    )


def _book(options: argparse.Namespace) -> None:
    from demolab_widgets.site.book import build_book, is_current

    if options.listen and not options.serve:
        raise CommandError("--listen needs --serve; without it the book is only built")
    course, output = load_course(options.lessons), options.output.expanduser().resolve()
    pages = BOOK if course.is_built_in else None  # The manual refers to our own lessons.
    if not (options.serve and is_current(course, output, pages)):
        print("Building the book. Every lesson is run, which takes a minute or two.", flush=True)
        print(f"The book is ready: {build_book(course, output, pages)}", flush=True)
    if options.serve:
        _serve(options, course, output)


def _add_server_options(parser: argparse.ArgumentParser, *, can_host: bool) -> None:
    # No defaults here: a subcommand's would undo an option typed before its name.
    add = partial(parser.add_argument, default=argparse.SUPPRESS)
    add(
        "--lessons",
        type=Path,
        metavar="FOLDER",
        help="use the notebooks in this folder in place of the course's own",
    )
    add("--port", type=_port, metavar="N", help="listen on this port (default: a free one)")
    add(
        "--no-browser",
        dest="browser",
        action="store_false",
        help="print the address without opening it",
    )
    if can_host:
        add(
            "--listen",
            type=_address,
            metavar="ADDRESS",
            help="let in other computers that have the token; 0.0.0.0 is every network of this one "
            "(default: this computer only)",
        )
        add("--base-url", metavar="PATH", help="serve under this path, behind a proxy")
        add(
            "--socket",
            type=Path,
            metavar="FILE",
            help="listen for a proxy on this socket file, which no other account can open",
        )
        add(
            "--max-pages",
            type=_count,
            metavar="N",
            help="allow this many lessons to be open at once (default: as many as memory allows)",
        )


def add_to(parser: argparse.ArgumentParser, commands: Commands) -> None:
    """Add `lab` and `book`, and make serving the dashboards what `parser` does by itself."""
    _add_server_options(parser, can_host=True)
    parser.set_defaults(
        run=_dashboards, lessons=LESSONS, port=None, browser=True, listen=None, base_url="/"
    )
    parser.set_defaults(socket=None, max_pages=None)

    lab = commands.add_parser("lab", help="copy the lessons to a folder and open JupyterLab")
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="FOLDER",
        default=Path(LAB_FOLDER),
        help="where your copies are kept (default: %(default)s)",
    )
    _add_server_options(lab, can_host=False)
    lab.set_defaults(run=_lab)

    book = commands.add_parser("book", help="build the course as a web book")
    book.add_argument(
        "--output",
        type=Path,
        metavar="FOLDER",
        default=Path("demolab-book"),
        help="where index.html goes (default: %(default)s)",
    )
    book.add_argument(
        "--serve", action="store_true", help="then open it, with widgets that can be made live"
    )
    _add_server_options(book, can_host=True)
    book.set_defaults(run=_book)
