// The map of patches. On each frame it resizes the discs and changes the words beside them.

function render({ model, el }) {
  const ending = new AbortController();
  const title = add(el, "div", { class: "dl-caption" });
  const map = add(el, "div");
  const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

  function show(time) {
    const { names, radii, states, title: words } = model.get("run");
    if (!radii) return;
    const last = radii.length - 1;
    const now = Math.min(time ?? last, last);
    const step = Math.floor(now);
    const share = reducedMotion.matches ? 0 : now - step;
    const [before, after] = [radii[step], radii[Math.min(step + 1, last)]];
    map.querySelectorAll(".dl-patch-disc").forEach((disc, i) => {
      disc.setAttribute("r", before[i] + share * (after[i] - before[i]));
    });
    if (title.textContent === `${words} ${step}`) return;
    title.textContent = `${words} ${step}`;
    map.querySelectorAll(".dl-patch-state").forEach((label, i) => (label.textContent = states[step][i]));
    map.querySelector("svg").ariaLabel = names.map((name, i) => `${name}: ${states[step][i]}`).join("; ");
  }

  function redraw() {
    const { drawing = "", step } = model.get("run");
    map.innerHTML = drawing; // Python has escaped the names of the patches.
    title.textContent = "";
    show(step);
  }

  model.on("change:run", redraw);
  followClock(el, ending.signal, show);
  redraw();
  return () => ending.abort();
}

export default { render };
