// Drawing a line on a chart. Positions run from 0 at the bottom of the plot to 1 at its top.
function render({ model, el }) {
  const places = model.get("places");
  const positions = [...model.get("positions")];
  el.innerHTML = model.get("backdrop");
  const plot = el.querySelector(".dl-plot");
  const area = plot.querySelector("svg");
  const ink = document.createElementNS(area.namespaceURI, "g");
  ink.classList.add("dl-ink");
  area.append(ink);
  let chosen = 1;
  let last = null;

  function spoken(position) {
    if (position === null) return "not drawn yet";
    const { low, high, log, percent } = model.get("scale");
    const along = low + position * (high - low);
    const value = (log ? 10 ** along : along) * (percent ? 100 : 1);
    return value.toLocaleString("en", { maximumSignificantDigits: 3 }) + (percent ? "%" : "");
  }

  function shape(name, attributes) {
    const made = document.createElementNS(area.namespaceURI, name);
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    return made;
  }

  function paint() {
    const x = (i) => `${100 * places[i].across}%`;
    const y = (i) => `${100 * (1 - positions[i])}%`;
    ink.replaceChildren();
    positions.forEach((position, i) => {
      if (position === null) return;
      if (i && positions[i - 1] !== null) {
        ink.append(shape("line", { x1: x(i - 1), y1: y(i - 1), x2: x(i), y2: y(i) }));
      }
      ink.append(shape("circle", { cx: x(i), cy: y(i), r: i === chosen ? 6 : 4 }));
    });
    if (positions.slice(1).every((position) => position === null)) {
      const hint = shape("text", { x: "50%", y: "40%", "text-anchor": "middle" });
      hint.textContent = "Draw your line here, from the dot";
      ink.append(hint);
    }
    plot.setAttribute("aria-valuenow", Math.round(100 * (positions[chosen] ?? 0)));
    plot.setAttribute("aria-valuetext", `${places[chosen].name}: ${spoken(positions[chosen])}`);
  }

  function send() {
    model.set("positions", [...positions]);
    model.save_changes();
  }

  const within = (position) => Math.min(1, Math.max(0, position));

  // The nearest place takes the pointer's height, and so does each that a quick stroke passed.
  function draw(event) {
    const box = area.getBoundingClientRect();
    const now = {
      across: (event.clientX - box.left) / box.width,
      up: within((box.bottom - event.clientY) / box.height),
    };
    const distances = places.map((place) => Math.abs(place.across - now.across));
    chosen = Math.max(1, distances.indexOf(Math.min(...distances)));
    const isApproaching = !last || (places[chosen].across - now.across) * (now.across - last.across) >= 0;
    if (isApproaching || positions[chosen] === null) positions[chosen] = now.up;
    places.forEach((place, i) => {
      const share = last ? (place.across - last.across) / (now.across - last.across) : -1;
      if (i && share >= 0 && share <= 1) positions[i] = last.up + share * (now.up - last.up);
    });
    last = now;
    paint();
  }

  // A learner who taps a few points means straight lines between them.
  function fillGaps() {
    let before = 0;
    positions.forEach((position, i) => {
      if (position === null) return;
      for (let gap = before + 1; gap < i; gap++) {
        const share = (gap - before) / (i - before);
        positions[gap] = positions[before] + share * (position - positions[before]);
      }
      before = i;
    });
  }

  plot.tabIndex = 0;
  plot.setAttribute("role", "slider");
  plot.setAttribute("aria-label", "Your line. Left and right choose a point; up and down move it.");
  plot.addEventListener("pointerdown", (event) => {
    plot.setPointerCapture(event.pointerId);
    draw(event);
  });
  plot.addEventListener("pointermove", (event) => last && draw(event));
  plot.addEventListener("lostpointercapture", () => {
    last = null;
    fillGaps();
    paint();
    send();
  });
  plot.addEventListener("keydown", (event) => {
    const [right, up] = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key] ?? [];
    if (right === undefined) return;
    event.preventDefault();
    event.stopPropagation(); // JupyterLab would move to the next cell.
    positions[chosen] ??= positions[chosen - 1];
    chosen = Math.min(places.length - 1, Math.max(1, chosen + right));
    positions[chosen] = within((positions[chosen] ?? positions[chosen - 1]) + up / 40);
    paint();
  });
  // Sent once, on leaving, so that no change is still on its way when the button is pressed.
  plot.addEventListener("blur", send);
  paint();
}

export default { render };
