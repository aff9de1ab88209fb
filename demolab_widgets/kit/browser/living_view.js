// The living population. It has no clock: it draws when its widget announces a time, or when its
// run, its size or the theme changes.

function render({ model, el }) {
  const part = (tag, className) => el.appendChild(Object.assign(document.createElement(tag), { className }));
  const [tally, canvas, note] = [part("div", "dl-caption dl-tally"), part("canvas", ""), part("div", "dl-small")];
  canvas.setAttribute("role", "img");
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
  let [plan, field, time, drawn] = [null, null, null, null];

  function draw() {
    const run = model.get("description");
    if (note.textContent !== run.note) note.textContent = run.note ?? "";
    canvas.style.display = tally.style.display = run.stages ? "" : "none";
    if (!run.stages || !canvas.clientWidth) return;
    plan ??= planMoves(run);
    if (field?.width !== canvas.clientWidth) [field, drawn] = [new Field(canvas, run, plan.slots), null];

    let now = Math.min(time ?? Infinity, run.flows.length);
    if (reducedMotion.matches) now = Math.floor(now + 1e-6);
    if (now === drawn) return;
    drawn = now;
    const step = Math.max(Math.ceil(now - 1e-6), 0);
    field.draw(plan.steps[step], step, step ? now - step + 1 : 1);
    if (tally.textContent === run.tallies[step]) return;
    tally.textContent = run.tallies[step];
    const groups = run.stages.map(({ name }, stage) => `${name} ${run.stageTotals[step][stage]}`);
    groups.push(...run.patches.map((name, patch) => `${name} ${run.patchTotals[step][patch]}`));
    const figures = plan.steps[step].filter((move) => move.to).length;
    canvas.setAttribute("aria-label", `The population as ${figures} figures: ${groups.join(", ")}`);
  }

  function restart() {
    plan = field = null;
    tally.textContent = "";
    draw();
  }

  // Listen on the document, since this part is not yet inside its widget when it is rendered.
  function follow(event) {
    if (event.target !== el.closest(".dl-widget")) return;
    time = event.detail.step;
    draw();
  }

  const resized = new ResizeObserver(() => requestAnimationFrame(draw));
  const themed = new MutationObserver(() => requestAnimationFrame(restart));
  resized.observe(el);
  themed.observe(document.body, { attributeFilter: ["data-jp-theme-name"] });
  themed.observe(document.documentElement, { attributeFilter: ["data-theme"] });
  document.addEventListener("dl-time", follow, { capture: true });
  model.on("change:description", restart);

  return () => {
    resized.disconnect();
    themed.disconnect();
    document.removeEventListener("dl-time", follow, { capture: true });
  };
}

export default { render };
