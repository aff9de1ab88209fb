"""A crowd on one machine: rounds of pages that all open at once, and then many that stay open.

Run from the repository's root: uv run python tests/benchmarks/crowd.py [--rounds N] [--learners N]
Most learners are light clients, which fetch a real lesson, connect to its kernel and ask for its
widgets as a browser would, but draw nothing. They never retry. All traffic is on loopback, and the
run stops with an error if any page fails. Memory is read from Linux.
"""

import argparse
import asyncio
import json
import os
import re
import shutil
import statistics
import sys
import time
import uuid
from pathlib import Path

import psutil
from jupyter_server.services.kernels.connection.base import serialize_msg_to_ws_v1
from playwright.async_api import async_playwright
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

sys.path.insert(0, str(Path(__file__).parent.parent))
from servers import BROWSER_FLAGS, XSRF_HEADERS, running, serve_command

from demolab_widgets.site.syllabus import load_course

PATIENCE_SECONDS = 300
PROTOCOL = "v1.kernel.websocket.jupyter.org"
CHECK_SECONDS = 3  # As often as a real page asks after its kernel.
LESSONS = [each for each in load_course().lessons if each.number in (1, 2, 18)]
ASK_THE_KERNEL = """async () => {
    const {kernel} = await jupyterapp.widgetManagerPromise.promise;
    return (await kernel.requestKernelInfo()).content.status;
}"""
AS_ON_WINDOWS = """
from demolab_widgets.site.kernels import forking, sockets
forking.CAN_FORK = sockets.HAS_SOCKET_FILES = False
"""


class LightClient:
    def __init__(self, url, number):
        self.url, self.lesson = url, LESSONS[number % len(LESSONS)]

    async def fetch(self, path, **options):
        reply = await AsyncHTTPClient().fetch(
            self.url + path, request_timeout=PATIENCE_SECONDS, **options
        )
        return reply.body.decode()

    async def open(self):
        """Open the lesson, and return how many seconds that took."""
        started = time.monotonic()
        page = await self.fetch(f"lessons/{self.lesson.file}")
        assert "course-complete" in page and "course-failed" not in page
        self.kernel = re.search(r'"kernelId": "([\w-]+)"', page)[1]
        address = f"ws{self.url[4:]}api/kernels/{self.kernel}/channels?session_id={uuid.uuid4()}"
        self.channel = await websocket_connect(address, subprotocols=[PROTOCOL])
        await self.ask_for_widgets()
        return time.monotonic() - started

    async def send(self, kind, content):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "", "version": "5.3"}
        parts = [json.dumps(part).encode() for part in (header, {}, {"version": "1.0.0"}, content)]
        await self.channel.write_message(serialize_msg_to_ws_v1(parts, "shell"), binary=True)

    async def ask_for_widgets(self):
        comm = {"comm_id": uuid.uuid4().hex}
        await self.send("comm_open", {**comm, "target_name": "jupyter.widget.control", "data": {}})
        await self.send("comm_msg", {**comm, "data": {"method": "request_states"}})
        while True:
            reply = await asyncio.wait_for(self.channel.read_message(), PATIENCE_SECONDS)
            assert reply is not None, "the connection was closed"
            if b"update_states" in reply:
                assert b"FigureModel" in reply
                return

    async def stay(self, seconds):
        for _ in range(seconds // CHECK_SECONDS):
            state = json.loads(await self.fetch(f"api/pages/{self.kernel}"))
            assert state["isRunning"] and state["isConnected"]
            await asyncio.sleep(CHECK_SECONDS)
        await self.ask_for_widgets()

    async def close(self):
        self.channel.close()
        await self.fetch(f"api/pages/{self.kernel}", method="POST", body="", headers=XSRF_HEADERS)


async def open_in_rounds(server, rounds, at_once):
    times = []
    for _ in range(rounds):
        clients = [LightClient(server.url, number) for number in range(at_once)]
        times += await asyncio.gather(*(client.open() for client in clients))
        await asyncio.gather(*(client.close() for client in clients))
        assert not server.kernels()
    report(f"Pages that opened, in {rounds} rounds of {at_once}", f"{len(times)}, and none failed")
    report("Time to open", f"median {statistics.median(times):.1f} s, longest {max(times):.1f} s")


async def check_is_live(page):
    await page.wait_for_selector(".dl-widget")
    assert await page.evaluate(ASK_THE_KERNEL) == "ok"
    assert not await page.locator("#course-stopped").count()


async def stay_open(server, browser, learners, at_once, seconds):
    page = await browser.new_page()
    page.set_default_timeout(PATIENCE_SECONDS * 1000)
    await page.goto(f"{server.url}lessons/{LESSONS[0].file}")
    await check_is_live(page)
    clients = [LightClient(server.url, number) for number in range(learners - 1)]
    for first in range(0, len(clients), at_once):
        await asyncio.gather(*(client.open() for client in clients[first : first + at_once]))
    kernels = server.kernels()
    await asyncio.gather(*(client.stay(seconds) for client in clients))
    await check_is_live(page)
    assert server.kernels() == kernels and len(kernels) == learners
    report(f"Learners still answered after {seconds} s together", f"{learners}, one in Chromium")
    process = psutil.Process(server.process.pid)
    total = sum(each.memory_full_info().pss for each in [process, *server.children()]) / 1e6
    report("Server and all kernels (PSS)", f"{total:,.0f} MB, {total / learners:.0f} MB a learner")
    report("Files that the server has open", process.num_fds())


def report(what, measured):
    print(f"| {what} | {measured} |", flush=True)


async def measure(server, options):
    AsyncHTTPClient.configure(None, max_clients=200)
    print("| What | Measured |\n|---|---|")
    await open_in_rounds(server, options.rounds, options.at_once)
    async with async_playwright() as playwright:
        path = shutil.which("chromium")
        browser = await playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)
        await stay_open(server, browser, options.learners, options.at_once, options.seconds)
    assert server.output().endswith("Press Ctrl-C to stop it.\n"), server.output()
    report("Load average as the run ended", f"{os.getloadavg()[0]:.0f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for flag, default, most, meaning in [
        ("--rounds", 20, 50, "how many times a class opens its pages"),
        ("--at-once", 30, 60, "how many pages open together"),
        ("--learners", 100, 200, "how many pages stay open"),
        ("--seconds", 30, 900, "how long they stay"),
    ]:
        limits = range(1, most + 1)
        parser.add_argument(
            flag, type=int, default=default, choices=limits, metavar="N", help=meaning
        )
    parser.add_argument("--as-on-windows", action="store_true", help="fresh kernels, on TCP ports")
    options = parser.parse_args()
    first = AS_ON_WINDOWS if options.as_on_windows else ""
    with running(serve_command(load_course(), first)) as server:
        asyncio.run(measure(server, options))


if __name__ == "__main__":
    main()
