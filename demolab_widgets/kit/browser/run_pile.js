// A symbol for each run. Those that have died out by the clock's step pile up from the left.

function render({ model, el }) {
  const ending = new AbortController();
  const row = add(el, "div", { class: "dl-symbols", "aria-hidden": true });
  const key = add(el, "div", { class: "dl-small", "aria-hidden": true });
  let step = null;

  function draw() {
    const pile = model.get("pile");
    el.classList.toggle("dl-empty", !pile.symbols);
    if (key.textContent !== pile.key) key.textContent = pile.key;
    while (row.children.length > pile.symbols) row.lastChild.remove();
    while (row.children.length < pile.symbols) add(row, "i");
    const crosses = pile.crosses.at(step === null ? -1 : Math.floor(step));
    [...row.children].forEach((symbol, i) => symbol.classList.toggle("dl-died", i < crosses));
  }

  model.on("change:pile", draw);
  followClock(el, ending.signal, (now) => {
    step = now;
    draw();
  });
  draw();
  return () => ending.abort();
}

export default { render };
