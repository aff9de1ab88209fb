// Starts a dashboard, or a live page of the book, and shows it once Voilà is ready.
(() => {
  // Voilà calls this while it is still executing a slow cell.
  window.voila_heartbeat = () => {};

  // Voilà calls this when its page code has loaded, provided that cellLoaded is set.
  window.cellLoaded = true;
  window.voila_finish = () => {
    if (document.body.matches(".course-starting")) {
      document.body.classList.remove("course-starting");
      document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
    }
  };

  // The book starts watching later, when a reader makes it live.
  if (document.readyState === "loading") {
    const { watch, isWhole } = window.courseConnection;
    // This event comes even if the page was cut short, which DOMContentLoaded does not.
    const parsed = new Promise((resume) => document.addEventListener("readystatechange", resume));
    watch(parsed.then(() => isWhole(document)));
  }

  // ipywidgets waits four seconds for the state of all the widgets, and then asks for each of
  // thousands in turn. When a whole class has made the kernels slow, waiting is far quicker.
  const later = window.setTimeout;
  window.setTimeout = (act, delay, ...rest) => {
    const isImpatient = delay === 4000 && String(act).includes("Control comm did not respond");
    return later(act, isImpatient ? 120_000 : delay, ...rest);
  };

  // anywidget gives a script two seconds to load, and then reports a failure. On a slow computer,
  // waiting is quicker than the recovery in the kit's late_start.js, which JupyterLab relies on.
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (delay) => timeout(delay === 2000 ? 120_000 : delay);
})();
