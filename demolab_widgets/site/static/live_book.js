// Brings a page of the book to life. It fetches the lesson's dashboard, which starts one kernel,
// and shows each of that page's widgets where its picture was. connection.js does the rest.
(() => {
  const address = document.currentScript.dataset.dashboard;
  const cells = [...document.querySelectorAll(".cell.tag_live")];
  const root = document.documentElement;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  // For each state of the page: the button and the note, under a widget and under an exercise.
  const WORDS = {
    picture: ["Make it live", "This is a picture of the widget.", "Answer on this page", ""],
    starting: ["Starting…", "This takes a few seconds.", "Starting…", "This takes a few seconds."],
    live: ["Show the picture", "The widgets on this page are live.", "", ""],
  };
  const PROBLEMS = {
    full: "The course is full just now. Close any lessons that you have open in other tabs.",
    token: "The course has a new token. Reload this page, and type the one that your instructor gives you.",
    other: "The widgets could not start. Check that the course is still running.",
  };
  const { watch, isWhole, endKernel, wasLive } = window.courseConnection;
  let state, started;

  const switches = cells.map((cell) => {
    const bar = make("p", { className: "course-picture-note course-switch" });
    const button = make("button", { type: "button", onclick: () => toggle(cell, bar) });
    const note = make("span", { role: "status" });
    bar.append(button, note);
    if (cell.nextElementSibling?.matches(".course-picture-note")) cell.nextElementSibling.remove();
    const isExercise = cell.matches(".tag_exercise");
    cell[isExercise ? "before" : "after"](bar); // A reader would see the solutions first.
    return { bar, button, note, isExercise };
  });

  function show(next, problem) {
    root.dataset.widgets = state = next;
    for (const { bar, button, note, isExercise } of switches) {
      const [label, words] = WORDS[state].slice(isExercise ? 2 : 0);
      [button.textContent, note.textContent, bar.hidden] = [problem ? "Try again" : label, problem ?? words, !label];
    }
  }

  async function toggle(cell, bar) {
    if (state === "starting") return;
    const next = state === "live" ? "picture" : "live";
    if (!started) {
      show("starting");
      try {
        await start();
        started = true;
      } catch (error) {
        return show("picture", PROBLEMS[error.cause] ?? PROBLEMS.other);
      }
    }
    // Widgets and pictures differ in height, so hold the one that was chosen where it is.
    const isInView = Math.abs(bar.getBoundingClientRect().top - innerHeight / 2) < innerHeight / 2;
    const top = cell.getBoundingClientRect().top;
    const hasFocus = bar.contains(document.activeElement);
    show(next);
    if (isInView) scrollBy({ top: cell.getBoundingClientRect().top - top, behavior: "instant" });
    if (hasFocus && bar.hidden) cell.querySelector(".course-live").focus({ preventScroll: true });
    dispatchEvent(new Event("resize")); // Charts measure themselves again.
  }

  const load = (element) =>
    new Promise((done) => document.head.append(Object.assign(element, { onload: done, onerror: done })));

  async function start() {
    window.FontAwesome?.noAuto(); // The theme's icons would be looked for in every new element.
    const response = await fetch(address, { signal: AbortSignal.timeout(300_000) });
    const cause = response.status === 503 ? "full" : response.headers.get("Demolab-Wants");
    if (!response.ok) throw new Error("The dashboard was refused.", { cause });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const config = page.getElementById("jupyter-config-data");
    if (!isWhole(page) || page.querySelector(".course-failed")) {
      if (config) endKernel(JSON.parse(config.textContent).kernelId);
      throw new Error("The lesson did not run to its end.");
    }
    document.body.append(config);
    watch(true); // From here on, whatever fails is mended by loading the page again.
    const places = cells.map((cell) => {
      const place = cell.className.match(/tag_place-(\d+)/)[1];
      const live = make("div", { className: "course-live tex2jax_ignore mathjax_ignore", tabIndex: -1 });
      live.append(...page.querySelectorAll(`.course-output[data-place="${place}"]`));
      cell.append(live);
      return live;
    });

    const [light, dark] = [...page.querySelectorAll("link[data-variables]")].map((link) =>
      make("link", { rel: "stylesheet", href: link.getAttribute("href") }),
    );
    const follow = () => (dark.media = root.dataset.theme === "dark" ? "all" : "not all");
    new MutationObserver(follow).observe(root, { attributeFilter: ["data-theme"] });
    follow();
    await Promise.all([load(light), load(dark)]);

    // Voilà waits for the page's load event, which is long past.
    const listen = window.addEventListener;
    window.addEventListener = (type, listener, ...options) =>
      type === "load" ? setTimeout(listener) : listen.call(window, type, listener, ...options);
    const [styles, voila] = [...page.querySelectorAll("script[data-voila]")].map((script) =>
      make("script", { src: script.getAttribute("src") }),
    );
    // JupyterLab's styles go in a layer, where they yield to the book's own.
    const own = new Set(document.querySelectorAll("style"));
    await load(styles);
    for (const sheet of document.querySelectorAll("head > style:not([id])")) {
      if (!own.has(sheet)) sheet.textContent = `@layer jupyter {${sheet.textContent}}`;
    }
    await load(voila);
    const isWaiting = (live) => live.firstChild && !live.querySelector(".jupyter-widgets");
    while (places.some(isWaiting)) await new Promise((resume) => setTimeout(resume, 50));
    window.addEventListener = listen;
  }

  show("picture");
  if (wasLive && cells.length) toggle(cells[0], switches[0].bar);
})();
