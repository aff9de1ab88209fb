// Draws a sheet with its tables marked. A click chooses a table, and a drag chooses any cells.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function draw(model, el) {
  const { letters = [], rows = [], tables = [], menus = [], roles = {} } = model.get("sheet");
  const focused = el.contains(document.activeElement) && document.activeElement.ariaLabel;
  const left = el.firstChild?.scrollLeft ?? 0;
  el.replaceChildren();
  if (!rows.length) return;
  const frame = add(el, "div", { tabIndex: 0, role: "group", ariaLabel: "The cells of the sheet" });
  const grid = add(frame, "table");
  const head = grid.createTHead().insertRow();
  for (const letter of ["Row", ...letters]) add(head, "th", { textContent: letter, scope: "col" });

  function addMenu(cell, place) {
    const menu = menus.find((each) => each.place === place);
    if (!menu) return;
    const select = add(cell, "select", { ariaLabel: `What ${menu.name} holds` });
    select.add(new Option("What is this?", ""));
    for (const [label, options] of Object.entries(roles)) {
      const group = add(select, "optgroup", { label });
      for (const [role, words] of options) group.append(new Option(words, role));
    }
    select.value = menu.role;
    select.onchange = () => model.send({ column: menu.column, role: select.value });
  }

  const body = grid.createTBody();
  const chosen = tables.find((table) => table.chosen);
  let start = null;
  for (const [number, texts] of rows) {
    if (number === chosen?.top && menus.some((menu) => letters.includes(menu.place))) {
      const line = add(body, "tr", { className: "dl-menus" });
      for (const letter of ["", ...letters]) addMenu(line.insertCell(), letter);
    }
    const line = body.insertRow();
    addMenu(add(line, "th", { textContent: number, scope: "row" }), String(number));
    letters.forEach((letter, column) => {
      const here = tables.filter((t) => t.top <= number && number <= t.bottom && t.letters.includes(letter));
      const className = here.some((t) => t.chosen) ? "dl-chosen" : here.length ? "dl-found" : "";
      const cell = add(line, "td", { textContent: texts[column], title: texts[column], className });
      cell.spot = { number, column };
      cell.onmousedown = () => (start = cell.spot);
      cell.onmouseenter = (event) => {
        if (!event.buttons) start = null;
        for (const other of body.querySelectorAll("td")) {
          const within = (side) => (other.spot[side] - start[side]) * (other.spot[side] - cell.spot[side]) <= 0;
          other.classList.toggle("dl-dragged", Boolean(start && other.spot && within("number") && within("column")));
        }
      };
      cell.onmouseup = () => {
        if (start && start !== cell.spot) {
          const corner = (pick) => letters[pick(start.column, column)] + pick(start.number, number);
          model.send({ range: `${corner(Math.min)}:${corner(Math.max)}` });
        } else if (className === "dl-found") model.send({ range: here[0].range });
        start = null;
      };
    });
  }
  if (focused) [...el.querySelectorAll("select")].find((s) => s.ariaLabel === focused)?.focus();
  requestAnimationFrame(() => {
    const first = body.querySelector(".dl-chosen");
    frame.scrollTo(focused ? left : (first?.offsetLeft ?? 0) - 60, (first?.offsetTop ?? 0) - 90);
  });
}

export default {
  render({ model, el }) {
    model.on("change:sheet", () => draw(model, el));
    draw(model, el);
  },
};
