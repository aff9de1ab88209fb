// The table of trials. It also tells Python where one drag ends and the next begins.

const KEY_PAUSE = 1500; // Milliseconds without an arrow key, after which the next starts a trial.

function render({ model, el }) {
  const ending = new AbortController();
  const fold = add(el, "details", { open: "" });
  add(fold, "summary", {}, "Your trials");
  const table = add(fold, "table");
  const head = add(add(table, "thead"), "tr");
  for (const words of model.get("table").head) add(head, "th", { scope: "col" }, words);
  const body = add(table, "tbody");
  const clear = add(fold, "button", { type: "button", class: "dl-button dl-quiet" }, "Clear the earlier trials");
  clear.onclick = () => model.send("clear");

  function draw() {
    const { rows, ends_with_present } = model.get("table");
    el.classList.toggle("dl-empty", !rows.length);
    body.replaceChildren();
    for (const cells of rows) {
      const row = add(body, "tr");
      for (const words of cells) add(row, "td", {}, words);
    }
    if (ends_with_present) body.lastChild?.classList.add("dl-present");
  }

  let lastKey = -Infinity;
  function grab(event) {
    const dragged = event.target.closest?.(".widget-slider, .dl-handle, .dl-handle-line");
    if (!dragged || !el.closest(".dl-widget")?.contains(dragged)) return;
    if (event.type === "pointerdown" || event.timeStamp - lastKey > KEY_PAUSE) model.send("grab");
    if (event.type === "keydown") lastKey = event.timeStamp;
  }
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, grab, { capture: true, signal: ending.signal });
  }
  model.on("change:table", draw);
  draw();
  return () => ending.abort();
}

export default { render };
