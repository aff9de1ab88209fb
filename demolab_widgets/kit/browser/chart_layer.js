// The layer over a bqplot figure. Each `add…` function returns the function that redraws its part.

const BQPLOT_MARKS = ".svg-figure > g > g:first-of-type > g:not(.g_legend)";

function download(name, file) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(file) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function asPng(svg) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

// Python draws the file only when it is asked for, as it would for a report.
function addSaving(chart) {
  const menu = add(chart.el, "details", { class: "dl-save" });
  add(menu, "summary", { title: "Keep this chart as a picture" }, "↓ picture");
  const choices = add(menu, "div");
  const wanted = new Map();
  for (const format of ["png", "svg"]) {
    add(choices, "button", { type: "button" }, format.toUpperCase()).onclick = () => {
      const ticket = Math.random().toString(36);
      wanted.set(ticket, format);
      chart.model.send({ ticket });
      menu.open = false;
      menu.firstChild.focus();
    };
  }
  chart.model.on("msg:custom", async ({ ticket, svg }) => {
    const format = wanted.get(ticket);
    if (!wanted.delete(ticket)) return;
    const name = chart.scene.title.toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60);
    const file = format === "png" ? await asPng(svg) : new Blob([svg], { type: "image/svg+xml" });
    download(`${name ?? "chart"}.${format}`, file);
  });
}

// bqplot resizes a figure only some time after it scrolls into view. This keeps it to size always.
function keepToSize(chart, redraw) {
  const watcher = new ResizeObserver(async () => {
    if (!chart.el.clientWidth) return;
    redraw();
    const figure = await chart.model.widget_manager.get_model(chart.box.id);
    for (const view of await Promise.all(Object.values(figure.views ?? {}))) {
      view.intersectObserver?.disconnect();
      view.visible = true;
      view.relayout?.();
    }
  });
  watcher.observe(chart.el);
  chart.signal.addEventListener("abort", () => watcher.disconnect());
}

function render({ model, el }) {
  const ending = new AbortController();
  const box = model.get("figure_box");
  el.style.setProperty("--dl-height", `${box.height}px`); // ipywidgets would clear a plain height.
  el.dataset.lmSuppressShortcuts = true; // JupyterLab would take the arrow keys for itself.
  const description = add(el, "div", { class: "dl-unseen" });
  const plot = add(el, "div", { class: "dl-plot-area" });
  plot.style.inset = `${box.top}px ${box.right}px ${box.bottom}px ${box.left}px`;
  const chart = {
    model, el, plot, box, signal: ending.signal, scene: null, step: null,
    bytesOf: (series) => series.rows ?? model.get("long_series")[series.key],
    drawnMarks: () => el.parentElement?.querySelectorAll(BQPLOT_MARKS) ?? [],
  };
  const unfold = addUnfolding(chart);
  const parts = [unfold, addTags(chart), addReadout(chart), addHandles(chart)];
  addSaving(chart);

  function redraw() {
    chart.scene = model.get("scene");
    plot.hidden = !chart.scene.x;
    if (!chart.scene.x) return;
    description.textContent = chart.scene.in_words;
    for (const part of parts) part();
    // The browser then keeps a picture of each dense mark, and need not paint it for every change.
    chart.drawnMarks().forEach((mark, place) => {
      mark.style.willChange = chart.scene.dense.includes(place) ? "transform" : "";
    });
  }
  model.on("change:scene", redraw);
  model.on("change:long_series", redraw);
  followClock(el, ending.signal, (step) => {
    chart.step = step;
    if (chart.scene.x) unfold();
  });
  keepToSize(chart, () => chart.scene.x && unfold());
  redraw();
  return () => ending.abort();
}

export default { render };
