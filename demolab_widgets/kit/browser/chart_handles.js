// Points and lines that are dragged, or moved by the arrow keys, to set a control.

const ANSWER_WAIT = 2000; // Milliseconds after which a value is sent without awaiting the last.

// A round step for a handle near this value: about a hundredth of the axis, or its control's own.
function stepFor(handle, axis, value) {
  const fine = axis.log ? Math.abs(value) / 10 : (axis.high - axis.low) / 100;
  const round = 10 ** Math.floor(Math.log10(fine || 1));
  return handle.step ? Math.max(handle.step, round / (axis.log ? 1 : 10)) : round;
}

function settle(handle, axis, wanted) {
  const step = stepFor(handle, axis, wanted);
  const { low = -Infinity, high = Infinity, above = -Infinity, below = Infinity } = handle.bounds;
  const least = Math.max(low, above + step);
  const most = Math.min(high, below - step);
  return Number(clamp(Math.round(wanted / step) * step, least, most).toPrecision(12));
}

function addHandle(chart, name) {
  const { plot, model } = chart;
  const rule = add(plot, "div", { class: "dl-handle-line" });
  const knob = add(plot, "div", { class: "dl-handle", role: "slider", tabindex: 0 });
  const caption = add(knob, "span");
  let handle;
  let own = null; // The value on show while Python has yet to catch up.
  let [isHeld, waiting, unsent] = [false, null, false];
  const axis = () => chart.scene[handle.along === "y" ? "y" : "x"];

  function draw() {
    const value = own ?? handle.value;
    const place = (side, number) => clamp(position(chart.scene[side], number), 0, 1);
    const isLine = handle.at === null && handle.along !== "diagonal";
    const x = handle.along !== "y" ? place("x", value) : isLine ? 1 : place("x", handle.at);
    const y = handle.along !== "x" ? place("y", value) : isLine ? 1 : place("y", handle.at);
    Object.assign(knob.style, { left: percentOf(x), bottom: percentOf(y) });
    rule.hidden = !isLine;
    rule.style.cssText = handle.along === "x" ? `left: ${percentOf(x)}` : `bottom: ${percentOf(y)}`;
    for (const part of [knob, rule]) {
      part.dataset.along = handle.along;
      part.style.setProperty("--dl-colour", handle.colour);
    }
    knob.classList.toggle("dl-at-right", x > 0.75);
    knob.classList.toggle("dl-at-top", y > 0.9);
    caption.textContent = `${handle.label} ${inWords(axis(), value)}`;
    knob.ariaLabel = `On the chart: ${handle.label}`;
    knob.title = `Drag to set “${handle.full_label}”`;
    knob.ariaOrientation = handle.along === "y" ? "vertical" : "horizontal";
    knob.ariaValueMin = Math.min(valueAt(axis(), 0), value);
    knob.ariaValueMax = Math.max(valueAt(axis(), 1), value);
    knob.ariaValueNow = value;
  }

  // One value at a time, so that a slow kernel never builds up a queue.
  function send() {
    unsent = waiting !== null;
    if (unsent) return;
    model.send({ handle: name, value: own, held: isHeld });
    waiting = setTimeout(answered, ANSWER_WAIT);
  }

  function answered() {
    clearTimeout(waiting);
    waiting = null;
    if (unsent) return send();
    if (!isHeld) own = null;
    draw();
  }

  function moveTo(wanted) {
    const value = settle(handle, axis(), wanted);
    if (value === (own ?? handle.value)) return;
    own = value;
    draw();
    send();
  }

  function pointerAt(event) {
    const box = plot.getBoundingClientRect();
    const [x, y] = [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
    return { x, y, diagonal: (x + y) / 2 }[handle.along];
  }

  // Movement is measured on the screen, since the page may shift as its sentences change length.
  let origin;
  knob.onpointerdown = rule.onpointerdown = (event) => {
    if (event.button) return;
    event.preventDefault();
    knob.setPointerCapture(event.pointerId);
    knob.focus({ preventScroll: true });
    isHeld = true;
    origin = { event, at: clamp(position(axis(), own ?? handle.value), 0, 1) };
  };
  knob.onpointermove = (event) => {
    if (!isHeld) return;
    const at = origin.at + pointerAt(event) - pointerAt(origin.event);
    moveTo(valueAt(axis(), clamp(at, 0, 1)));
  };
  knob.onpointerup = knob.onpointercancel = () => {
    if (isHeld && own !== null) {
      isHeld = false;
      send();
    }
    isHeld = false;
  };
  knob.onkeydown = (event) => {
    const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!steps) return;
    event.preventDefault();
    event.stopPropagation();
    const value = own ?? handle.value;
    moveTo(value + steps * (event.shiftKey ? 10 : 1) * stepFor(handle, axis(), value));
  };

  return {
    answered,
    show(described) {
      knob.hidden = rule.hidden = !described;
      if (!described) return;
      handle = described;
      draw();
    },
  };
}

function addHandles(chart) {
  const handles = new Map();
  chart.model.on("msg:custom", (message) => handles.get(message.moved)?.answered());
  return () => {
    for (const { name } of chart.scene.handles) {
      if (!handles.has(name)) handles.set(name, addHandle(chart, name));
    }
    for (const [name, handle] of handles) {
      handle.show(chart.scene.handles.find((each) => each.name === name));
    }
  };
}
