// Keeps a live page in touch with its kernel. After a short drop, it reconnects. If the kernel has
// gone, it waits until the server answers and then loads the page again, whereupon each widget
// restores itself. site/page_api.py is the other side of this.
window.courseConnection = (() => {
  const baseUrl = document.currentScript.dataset.baseUrl;
  const CHECK_MS = 3000;
  const ANSWER_MS = 20_000; // A server with a whole class arriving can be this slow.
  const SLOW_START_MS = 45_000;
  const MOST_RELOADS = 3;
  const HEALTHY_MS = 120_000; // A page that has worked this long starts its count of reloads afresh.

  // Links are left working, so that a download still does when the server has gone for good.
  const CONTROLS = "input, select, textarea, button, .slider-container, .bqplot, .lm-TabBar";

  // For each notice: its words, and its button.
  const NOTICES = {
    unreachable: [
      "This page has lost touch with the course, so its controls are paused. Downloads still work. It will " +
        "carry on by itself when the connection is back. If you started the course yourself, check that it is still running.",
    ],
    reconnecting: ["Reconnecting. The controls are paused for a moment."],
    reloading: ["Starting this page again, with your work."],
    full: ["The course is full just now. This page will carry on by itself when there is room."],
    token: ["The course has a new token. Ask your instructor for it, and type it here to carry on.", "Join"],
    wrongToken: ["That is not this class's token. Check it and try again.", "Join"],
    signedOut: ["You have been signed out. Sign in again to carry on.", "Sign in"],
    slow: ["This is taking longer than usual. You can wait, or try again.", "Try again"],
    failing: [
      "This page keeps stopping. The computer that runs the course may be short of memory, so close " +
        "other lessons. The window in which the course was started may say more.",
      "Try again",
    ],
  };

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const sleep = (ms) => new Promise((resume) => setTimeout(resume, ms));

  // What one load of the page hands on to the next is kept in its history entry, which survives a
  // reload even where storage is blocked.
  const handOn = (recovery) => history.replaceState({ ...history.state, recovery }, "");
  const handedOn = history.state?.recovery ?? {};
  let reloads = handedOn.reloads ?? 0;
  let scrollToRestore = handedOn.scroll;
  if (history.state?.recovery) handOn(undefined);

  let manager; // The widget manager, once Voilà has made it.
  let hasWorked = false;
  let isInterrupted = false;
  let mustReload = false;
  let checkNow = () => {};
  const unanswered = new Set(); // The messages to the kernel that it has not yet dealt with.

  const kernelId = () => JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}").kernelId;
  const address = (id = kernelId()) => `${baseUrl}api/pages/${id ?? ""}`;

  function endKernel(id = kernelId()) {
    if (!id) return;
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(address(id), form);
  }

  // The notice at the foot of the window

  let notice, focused;
  let paused = [];

  function show(next) {
    if (next === notice) return;
    notice = next;
    document.getElementById("course-stopped")?.remove();
    pauseControls(next !== undefined && next !== "slow");
    if (next === undefined) return;
    const [words, label] = NOTICES[next];
    const form = make("form", { id: "course-stopped" });
    form.append(make("span", { role: "alert", textContent: words }));
    const box = make("input", { ariaLabel: "Token", required: true, autocapitalize: "none", spellcheck: false });
    const wantsToken = next === "token" || next === "wrongToken";
    if (wantsToken) form.append(box);
    if (label) form.append(make("button", { textContent: label }));
    form.onsubmit = (event) => {
      event.preventDefault();
      if (wantsToken) join(box.value);
      else tryAgain();
    };
    document.body.append(form);
    if (next === "wrongToken") box.focus();
  }

  function pauseControls(pause) {
    if (pause) {
      if (!paused.length) focused = document.activeElement;
      const controls = document.querySelectorAll(`.course-output :is(${CONTROLS}):not([inert])`);
      paused.push(...[...controls].filter((control) => !control.closest("a[href]")));
    }
    for (const control of paused) control.inert = pause;
    if (!pause && paused.length) {
      paused = [];
      if (document.activeElement === document.body) focused?.focus({ preventScroll: true });
    }
  }

  async function join(token) {
    const answer = await ask(`?token=${encodeURIComponent(token)}`);
    if (answer.problem === "token") show("wrongToken");
    checkNow();
  }

  async function tryAgain() {
    reloads = 0;
    if ((await ask()).problem === "unreachable") show("unreachable");
    else reload();
  }

  // Checking and recovering

  async function ask(query = "") {
    try {
      const response = await fetch(address() + query, { signal: AbortSignal.timeout(ANSWER_MS) });
      if (response.headers.get("Demolab-Wants") === "token") return { problem: "token" };
      const isSentElsewhere = !new URL(response.url).pathname.includes("/api/pages/");
      if (response.status === 403 || isSentElsewhere) return { problem: "signedOut" };
      const answer = await response.json();
      if ("isRunning" in answer) return answer;
    } catch (error) {
      // No answer, or a proxy's page in place of one.
      return { problem: "unreachable", isLate: error.name === "TimeoutError" };
    }
    return { problem: "unreachable" };
  }

  function reload() {
    const isLive = document.documentElement.dataset.widgets !== "picture";
    handOn({ reloads: reloads + 1, scroll: scrollToRestore ?? scrollY, isLive });
    endKernel(); // Its place is then free for the new page.
    location.reload();
  }

  async function becomesTrue(condition, ms) {
    const deadline = performance.now() + ms;
    while (!condition() && performance.now() < deadline) await sleep(50);
    return condition();
  }

  // On connecting, the widget manager fetches the whole state from the kernel, so that the two
  // agree again. But a widget whose message was lost on the way would wait for its answer for ever.
  async function reconnect() {
    show("reconnecting");
    let isRestored = false;
    const restored = () => (isRestored = true);
    manager.restored.connect(restored);
    manager.kernel.reconnect().catch(() => {});
    const isBack = await becomesTrue(() => isRestored, ANSWER_MS);
    manager.restored.disconnect(restored);
    mustReload ||= !(isBack && (await becomesTrue(() => unanswered.size === 0, 2000)));
    isInterrupted = manager.kernel.connectionStatus !== "connected";
  }

  async function check(startedAt) {
    const { problem, isLate, isRunning, isConnected, hasRoom } = await ask();
    if (isLate && !hasWorked) return show("slow"); // Starting again would only add to a crowd.
    if (problem) {
      isInterrupted = true;
      if (problem !== "token" || notice !== "wrongToken") show(problem);
      return;
    }
    mustReload ||= !isRunning || manager?.kernel.isDisposed || (isInterrupted && !hasWorked);
    if (mustReload) {
      if (reloads >= MOST_RELOADS) return show("failing");
      if (!hasRoom) return show("full");
      show("reloading");
      if (document.hidden) return; // A tab that nobody is looking at needs no kernel yet.
      reload();
      await sleep(ANSWER_MS);
    } else if (!hasWorked) {
      show(performance.now() - startedAt > SLOW_START_MS ? "slow" : undefined);
    } else if (isInterrupted || !isConnected) {
      await reconnect();
      if (!isInterrupted && !mustReload) show(undefined);
    } else {
      show(undefined);
    }
  }

  function interrupted() {
    isInterrupted = true;
    if (notice === undefined) show("reconnecting");
    checkNow();
  }

  async function followKernel() {
    while (!window.jupyterapp) await sleep(50);
    manager = await window.jupyterapp.widgetManagerPromise.promise;
    const { kernel } = manager;
    // Voilà disposes of the connection on beforeunload, although the learner may yet stay.
    const dispose = kernel.dispose.bind(kernel);
    kernel.dispose = () => window.event?.type === "beforeunload" || dispose();
    kernel.anyMessage.connect((_, { msg, direction }) => {
      if (direction === "send" && msg.header.msg_type === "comm_msg") unanswered.add(msg.header.msg_id);
      if (msg.content.execution_state === "idle") unanswered.delete(msg.parent_header.msg_id);
    });
    while (!manager.restoredStatus) await sleep(50);
    hasWorked = true;
    kernel.connectionStatusChanged.connect((_, status) => status === "connected" || isInterrupted || interrupted());
    if (notice === "slow") show(undefined);
    setTimeout(() => mustReload || (reloads = 0), HEALTHY_MS);
    restoreScroll();
  }

  // Widgets grow as they are drawn and restored, so hold the place for a while, or until the
  // learner takes over.
  async function restoreScroll() {
    for (const type of ["wheel", "touchstart", "keydown", "pointerdown"]) {
      addEventListener(type, () => (scrollToRestore = undefined), { once: true, capture: true });
    }
    for (let turn = 0; turn < 50 && scrollToRestore !== undefined; turn++) {
      scrollTo({ top: scrollToRestore, behavior: "instant" });
      await sleep(100);
    }
    scrollToRestore = undefined;
  }

  // Start watching. `pageArrived` gives true once the server has sent the whole page, or else false.
  async function watch(pageArrived) {
    const startedAt = performance.now();
    const fail = () => {
      mustReload = true;
      checkNow();
    };
    const isPageCode = (element) => element.src?.includes(`${baseUrl}voila/`) && element.matches("script");
    addEventListener("error", ({ target }) => isPageCode(target) && fail(), { capture: true });
    addEventListener("online", () => checkNow());
    addEventListener("offline", () => checkNow());
    document.addEventListener("visibilitychange", () => checkNow());
    addEventListener("pagehide", () => endKernel());
    // The Back button can restore a page whose kernel has gone.
    addEventListener("pageshow", (event) => event.persisted && fail());

    const timer = setTimeout(() => show("slow"), SLOW_START_MS);
    mustReload = !(await pageArrived) || mustReload;
    clearTimeout(timer);
    followKernel();
    for (;;) {
      await check(startedAt);
      await new Promise((resume) => {
        checkNow = resume;
        setTimeout(resume, notice === undefined ? CHECK_MS : CHECK_MS / 3);
      });
    }
  }

  const isWhole = (page) => Boolean(page.getElementById("course-complete"));
  return { watch, isWhole, endKernel, wasLive: handedOn.isLive === true };
})();
