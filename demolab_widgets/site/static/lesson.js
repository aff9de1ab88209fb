// The life of a dashboard, or of a live page of the book: shown once Voilà has started, and its
// kernel ended when it closes.
(() => {
  let ended = false;

  // Voilà calls this while it is still executing a slow cell.
  window.voila_heartbeat = () => {};

  // Voilà calls this when its page code has loaded, provided that cellLoaded is set.
  window.cellLoaded = true;
  window.voila_finish = async () => {
    if (document.body.matches(".course-starting")) {
      document.body.classList.remove("course-starting");
      document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
    }
    while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 50));
    const { kernel } = await window.jupyterapp.widgetManagerPromise.promise;
    let died = false; // A kernel that is restarted comes back without its widgets.
    const report = () => {
      died ||= /dead|restarting/.test(kernel.status);
      const lost = died || kernel.connectionStatus !== "connected";
      document.getElementById("course-stopped").hidden = ended || !lost;
    };
    await kernel.info;
    kernel.connectionStatusChanged.connect(report);
    kernel.statusChanged.connect(report);
    // From here on, Voilà ends the kernel itself if the browser sends beforeunload.
    addEventListener("beforeunload", () => (ended = true), { capture: true });
  };

  window.endKernel = (config) => {
    const { baseUrl, kernelId } = JSON.parse(config.textContent);
    const form = new FormData();
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(`${baseUrl}voila/api/shutdown/${kernelId}`, form);
  };

  // Phones send no beforeunload, and Voilà does not listen for it until it has loaded.
  const config = () => document.getElementById("jupyter-config-data");
  addEventListener("pagehide", () => !ended && config() && window.endKernel(config()));

  // ipywidgets waits four seconds for the state of all the widgets, and then asks for each of
  // thousands in turn. When a whole class has made the kernels slow, waiting is far quicker.
  const later = window.setTimeout;
  window.setTimeout = (act, delay, ...rest) => {
    const isImpatient = delay === 4000 && String(act).includes("Control comm did not respond");
    return later(act, isImpatient ? 120_000 : delay, ...rest);
  };

  // The Back button can restore a page whose kernel has gone.
  addEventListener("pageshow", (event) => event.persisted && config() && location.reload());
})();
