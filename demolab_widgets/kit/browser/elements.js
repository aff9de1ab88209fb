// Small helpers that the other scripts share.

// A new last child of `parent`. Its text is never read as HTML.
function add(parent, name, attributes = {}, text = "") {
  const isSvg = name === "svg" || parent instanceof SVGElement;
  const made = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", name)
    : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return parent.appendChild(made);
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Call `show(step)` on each frame of the Player in the same widget as `el`, until `signal` aborts.
function followClock(el, signal, show) {
  const hear = (event) => event.target.contains(el) && show(event.detail.step);
  document.addEventListener("dl-time", hear, { capture: true, signal });
}
