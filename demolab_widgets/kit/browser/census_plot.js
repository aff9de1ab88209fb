// The plot of marked individuals. Python draws it; this lets the learner point at them and record them.

function render({ model, el }) {
  const readOut = add(el, "div", { class: "dl-record" });
  const drawing = add(el, "div");
  const places = (tag) => drawing.querySelectorAll(tag ? `[data-tag="${tag}"]` : "[data-tag]");
  let buttons = []; // The places of the second census, which the keyboard visits.
  let pointedAt = null;

  function say() {
    for (const place of places()) place.classList.toggle("dl-pointed", place.dataset.tag === pointedAt);
    const place = pointedAt && places(pointedAt)[0];
    if (place) {
      readOut.textContent = `${place.dataset.record} ${"recorded" in place.dataset ? "Recorded." : "Not recorded yet."}`;
    } else if (model.get("can_record")) {
      readOut.textContent = "Click or tap one to record it, and again to undo that. Or use the arrow keys and Enter.";
    } else {
      readOut.textContent = buttons.length ? "Point at one to read its record." : "";
    }
  }

  function mark() {
    const recorded = new Set(model.get("recorded").map(String));
    for (const place of places()) place.toggleAttribute("data-recorded", recorded.has(place.dataset.tag));
    for (const button of buttons) button.setAttribute("aria-checked", recorded.has(button.dataset.tag));
    say();
  }

  function draw() {
    drawing.innerHTML = model.get("drawing"); // Python has escaped its text.
    buttons = [...drawing.querySelectorAll(".dl-ground-and-title:last-child [data-tag]")];
    buttons.forEach((button, index) => {
      button.setAttribute("role", "checkbox");
      button.setAttribute("aria-label", button.dataset.record);
      button.tabIndex = index ? -1 : 0;
    });
    mark();
  }

  function point(event) {
    const tag = event.target.closest("[data-tag]")?.dataset.tag ?? null;
    if (tag === pointedAt) return;
    pointedAt = tag;
    say();
  }
  function record(event) {
    point(event);
    if (pointedAt) model.send({ tag: Number(pointedAt) });
  }
  drawing.onpointerover = point;
  drawing.onclick = record;
  drawing.addEventListener("focusin", (event) => {
    for (const button of buttons) button.tabIndex = button === event.target ? 0 : -1;
    point(event);
  });
  drawing.onkeydown = (event) => {
    const index = buttons.indexOf(event.target);
    const across = buttons.filter((button) => button.offsetTop === buttons[0].offsetTop).length;
    const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across }[event.key];
    if (move) buttons[index + move]?.focus();
    else if (event.key === "Enter" || event.key === " ") record(event);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  model.on("change:drawing", draw);
  model.on("change:recorded", mark);
  model.on("change:can_record", say);
  draw();
}

export default { render };
