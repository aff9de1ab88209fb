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

  // Too large a message would drop the connection. Cut short, a file is still over the widgets'
  // limit of 20 MB, so they refuse it by name. An upload's input is outside the page, which
  // leaves its reading as the only place to do this.
  const read = FileReader.prototype.readAsArrayBuffer;
  FileReader.prototype.readAsArrayBuffer = function (file) {
    read.call(this, file.slice(0, 21_000_000));
  };

  // ipywidgets waits four seconds for the state of all the widgets, and then asks for each of
  // thousands in turn. When a whole class has made the kernels slow, waiting is far quicker.
  const later = window.setTimeout;
  window.setTimeout = (act, delay, ...rest) => {
    const isImpatient = delay === 4000 && String(act).includes("Control comm did not respond");
    return later(act, isImpatient ? 120_000 : delay, ...rest);
  };
})();
