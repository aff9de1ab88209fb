"""What a visitor cannot do: come in without the token, run code, or read other files."""

import asyncio
import json
import re
import shutil
import socket
import uuid
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from servers import running, serve_command, wait_for
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from demolab_widgets.site.errors import CommandError
from demolab_widgets.site.folders import MANIFEST, SITE
from demolab_widgets.site.ports import link_and_message
from demolab_widgets.site.request_guard import TOKEN_VARIABLE, choose_token
from demolab_widgets.site.syllabus import load_course

ADDRESS = "127.0.0.2"  # Still loopback, but any address that is asked for needs the token.
PRIVATE = "for the instructor's eyes"
LESSON = "/lessons/02_doubling.ipynb"
ROUTES = [
    "/",
    "/lessons/01_counting.ipynb",
    "/assets/site.css",
    "/api/pages/",
    "/book/",
    "/book/style.css",
    "/voila/static/voila.js",
    "/voila/templates/lab/static/theme-light.css",
    "/voila/labextensions/bqplot/package.json",
]


class Visitor:
    """Keeps cookies, follows no redirect, and sends each path exactly as it is written."""

    def __init__(self, server):
        self.host, self.cookies = urlsplit(server.url).netloc, {}

    @property
    def headers(self):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        return {"Cookie": cookies, "X-XSRFToken": self.cookies.get("_xsrf", "")}

    def ask(self, path, method="GET", body=None):
        with closing(HTTPConnection(self.host, timeout=60)) as connection:
            connection.request(method, path, body, self.headers)
            response = connection.getresponse()
            response.text = response.read().decode(errors="replace")
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.update([cookie.split(";")[0].split("=", 1)])
        return response

    def open_lesson(self):
        return re.search(r'"kernelId": "([\w-]+)"', self.ask(LESSON).text)[1]

    async def connect(self, kernel, *, binary=False, **headers):
        url = f"ws://{self.host}/api/kernels/{kernel}/channels?session_id={uuid.uuid4()}"
        return await websocket_connect(
            HTTPRequest(url, headers={**self.headers, **headers}),
            subprotocols=["v1.kernel.websocket.jupyter.org"] if binary else None,
        )


def message(kind, content, channel="shell", metadata=None):
    header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "test", "version": "5.3"}
    parts = {"header": header, "parent_header": {}, "metadata": metadata or {}, "content": content}
    return {**parts, "channel": channel}


def packed(each):
    """A message in the binary protocol, which browsers use."""
    *parts, channel = each.values()
    pieces = [channel.encode(), *(json.dumps(part).encode() for part in parts)]
    offsets = [8 * (len(pieces) + 2)]
    for piece in pieces:
        offsets.append(offsets[-1] + len(piece))
    return b"".join([*(n.to_bytes(8, "little") for n in [len(offsets), *offsets]), *pieces])


async def exchange(visitor, kernel, messages, *, binary=False):
    """Send the messages, and return all that comes back until the kernel has dealt with them."""
    with closing(await visitor.connect(kernel, binary=binary)) as channel:
        last = message("comm_close", {"comm_id": "the-end", "data": {}})
        for each in [*messages, last]:
            await channel.write_message(packed(each) if binary else json.dumps(each), binary)
        heard = [""]
        while last["header"]["msg_id"] not in heard[-1] or "idle" not in heard[-1]:
            reply = await asyncio.wait_for(channel.read_message(), 60)
            heard.append(reply if isinstance(reply, str) else reply.decode(errors="replace"))
        return heard


@pytest.fixture(scope="module")
def folder(sample_course, tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    shutil.copytree(sample_course.folder, folder / "lessons")
    (folder / "book").mkdir()
    for name in ("index.html", "style.css"):
        (folder / "book" / name).write_text("<head></head>")
    (folder / "book" / MANIFEST).write_text("index.html\nstyle.css")
    for place in (folder, folder / "lessons", folder / "book"):
        for name in ("marks.csv", "marks.png", "marks.html"):
            (place / name).write_text(PRIVATE)
    shutil.copy(folder / "lessons/02_doubling.ipynb", folder / "lessons/unlisted.ipynb")
    return folder


@pytest.fixture(scope="module")
def server(folder):
    try:
        socket.create_server((ADDRESS, 0)).close()
    except OSError:
        pytest.skip(f"{ADDRESS} is not a loopback address here")
    course = load_course(folder / "lessons")
    with running(serve_command(course, address=ADDRESS, book=str(folder / "book"))) as server:
        yield server


@pytest.fixture(scope="module")
def learner(server):
    visitor = Visitor(server)
    visitor.ask(f"/?{urlsplit(server.url).query}")
    return visitor


@pytest.fixture(scope="module")
def kernel(learner):
    return learner.open_lesson()


@pytest.mark.parametrize("path", ROUTES)
def test_every_route_needs_the_token(server, learner, path):
    stranger, before = Visitor(server), server.kernels()
    for query in ("", "?token=", "?token=wrong", "?token=%C3%A9%FF"):
        refusal = stranger.ask(path + query)
        assert (refusal.status, "Type the token" in refusal.text) == (403, True)
    stranger.cookies = dict.fromkeys(learner.cookies, "made-up")
    assert stranger.ask(path).status == 403
    assert server.kernels() <= before
    assert learner.ask(path).status == 200


def test_a_kernel_cannot_be_seen_joined_or_ended_without_the_token(server, learner, kernel):
    stranger = Visitor(server)
    stranger.cookies["_xsrf"] = learner.cookies["_xsrf"]
    assert stranger.ask(f"/api/kernels/{kernel}").status == 403
    assert stranger.ask(f"/api/kernels/{kernel}", "DELETE").status == 403
    assert stranger.ask(f"/voila/api/shutdown/{kernel}", "POST", "").status == 403
    assert stranger.ask(f"/api/pages/{kernel}", "POST", "").status == 403
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(stranger.connect(kernel))
    assert learner.ask(f"/api/kernels/{kernel}").status == 200


def test_another_site_cannot_use_a_learners_cookie(learner, kernel):
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(learner.connect(kernel, Origin="http://other.example"))


def test_the_token_is_swapped_for_a_cookie_and_leaves_the_address(server):
    query = urlsplit(server.url).query
    reply = Visitor(server).ask(f"/{LESSON}?theme=dark&{query}")
    assert (reply.status, reply.headers["Location"]) == (302, f"{LESSON}?theme=dark")
    assert "HttpOnly" in reply.headers["Set-Cookie"]
    assert query.removeprefix("token=") not in reply.headers["Set-Cookie"]


@pytest.mark.parametrize("binary", [False, True], ids=["json", "binary"])
def test_a_page_cannot_run_code(learner, kernel, tmp_path, binary):
    mark = tmp_path / "ran"
    code = f"open({str(mark)!r}, 'w')"
    run = {"code": code, "silent": False, "user_expressions": {"x": code}, "cursor_pos": 4}
    kinds = ("execute", "inspect", "complete", "history", "debug", "create_subshell", "apply")
    refused = [
        message(f"{kind}_request", run, channel)
        for kind in kinds
        for channel in ("shell", "control")
    ]
    target = {"comm_id": "c", "target_name": "builtins.exec", "target_module": "os", "data": code}
    allowed = message("comm_open", target)
    heard = "".join(asyncio.run(exchange(learner, kernel, [*refused, allowed], binary=binary)))
    assert allowed["header"]["msg_id"] in heard
    assert [each for each in refused if each["header"]["msg_id"] in heard] == []
    assert not mark.exists()


def test_a_page_can_set_only_what_a_widget_shares_with_it(learner, kernel):
    def states(*changes):
        name = uuid.uuid4().hex
        control = {"comm_id": name, "target_name": "jupyter.widget.control", "data": {}}
        asking = [
            message("comm_open", control, metadata={"version": "1.0.0"}),
            *changes,
            message("comm_msg", {"comm_id": name, "data": {"method": "request_states"}}),
        ]
        heard = asyncio.run(exchange(learner, kernel, asking))
        (reply,) = [each for each in heard if "update_states" in each]
        reply, _ = json.JSONDecoder().raw_decode(reply, reply.index('{"'))  # Binary data follows.
        return reply["content"]["data"]["states"]

    (slider,) = [key for key, each in states().items() if each["model_name"] == "IntSliderModel"]
    state = {"value": 21, "keys": ["value"], "comm": None, "__class__": "os.system"}
    change = message("comm_msg", {"comm_id": slider, "data": {"method": "update", "state": state}})
    after = states(change)
    assert "Twice is 42" in json.dumps(after)
    assert after[slider]["state"]["max"] == 100


def test_binary_data_reaches_a_page_whose_proxy_drops_the_subprotocol(learner, kernel):
    control = {"comm_id": "older", "target_name": "jupyter.widget.control", "data": {}}
    asking = [
        message("comm_open", control, metadata={"version": "1.0.0"}),
        message("comm_msg", {"comm_id": "older", "data": {"method": "request_states"}}),
    ]
    heard = asyncio.run(exchange(learner, kernel, asking))
    assert [each for each in heard if each.endswith("a picture's bytes")]


@pytest.mark.parametrize(
    ("method", "path"),
    [
        ("GET", "/api/kernels"),  # Which would give away the other learners' kernels.
        ("POST", "/api/kernels"),
        ("POST", "/api/kernels/{}/restart"),
        ("GET", "/api/sessions"),
        ("GET", "/api/contents"),
        ("POST", "/api/terminals"),
        ("GET", "/voila/execution/{}"),
        ("GET", "/voila/render/unlisted.ipynb"),
        ("GET", "/voila/tree"),
        ("GET", "/lessons/unlisted.ipynb"),
        ("PUT", LESSON),
    ],
)
def test_there_is_no_other_way_to_start_or_find_a_kernel(server, learner, kernel, method, path):
    before = server.kernels()
    assert learner.ask(path.format(kernel), method, "{}").status in (404, 405)
    assert server.kernels() <= before


@pytest.mark.parametrize(
    "route",
    [
        *("/", "/lessons/", "/assets/", "/book/", "/files/", "/static/", "/voila/files/"),
        *("/voila/static/", "/voila/labextensions/", "/voila/templates/lab/static/"),
        *("/voila/api/themes/", "/voila/api/contents/"),
    ],
)
def test_no_route_serves_other_files(learner, folder, route):
    climb = "../" * (len(SITE.parts) + 10)
    for name in ("marks.csv", "marks.png", "marks.html"):
        whole = str(folder / name)
        for path in (name, f"../{name}", whole, climb + whole[1:]):
            for written in (path, path.replace("/", "%2F").replace(".", "%2E")):
                reply = learner.ask(route + written)
                assert reply.status in (403, 404), written
                assert PRIVATE not in reply.text


def test_a_visitor_who_leaves_before_the_page_has_come_leaves_no_kernel(server, learner):
    before = server.kernels()
    with closing(HTTPConnection(learner.host, timeout=60)) as connection:
        connection.request("GET", LESSON, headers=learner.headers)
        (started,) = wait_for(lambda: server.kernels() - before)
        started.suspend()
        connection.getresponse().close()
    started.resume()
    assert wait_for(lambda: not started.is_running())


def test_a_token_is_new_each_time_unless_one_is_set(monkeypatch):
    monkeypatch.delenv(TOKEN_VARIABLE, raising=False)
    assert choose_token(needed=False) is None
    assert choose_token(needed=True) != choose_token(needed=True)
    monkeypatch.setenv(TOKEN_VARIABLE, "voles-and-owls")
    assert choose_token(needed=False) == "voles-and-owls"
    monkeypatch.setenv(TOKEN_VARIABLE, "voles")
    with pytest.raises(CommandError, match="12 or more"):
        choose_token(needed=True)


def test_listening_everywhere_gives_a_link_for_here_and_one_for_the_class():
    link, printed = link_and_message("0.0.0.0", 8866, "/", "abc")
    assert link == "http://127.0.0.1:8866/?token=abc"
    assert f"http://{socket.gethostname()}:8866/?token=abc" in printed
