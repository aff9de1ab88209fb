// Read-outs by pointer, touch and arrow keys. See readings.py for the shapes of series.

const COLUMNS = { line: 2, points: 2, band: 3, bars: 3, tiles: 4, level: 4, guide: 4 };
const SNAP = 12; // Pixels within which a point is read rather than the lines around it.

// Every row of a series, as a box of true values with the position at which it is read.
function readingsOf(series, bytes, scene) {
  return rowsOf(bytes, COLUMNS[series.shape]).map(([a, b, c, d]) => {
    let [left, right, low, high] = [a, b, c, d];
    if (COLUMNS[series.shape] === 2) [left, right, low, high] = [a, a, b, b];
    if (series.shape === "band") [left, right, low, high] = [a, a, b, c];
    if (series.shape === "bars") high = low;
    const [x0, x1] = [position(scene.x, left), position(scene.x, right)];
    const [y0, y1] = [position(scene.y, low), position(scene.y, high)];
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    return { series, left, right, low, high, x0, x1, y0, y1, x, y };
  });
}

const gapTo = (at, a, b) => Math.max(Math.min(a, b) - at, at - Math.max(a, b), 0);

function leastBy(items, measure) {
  let [best, least] = [undefined, Infinity];
  for (const item of items) {
    const size = measure(item);
    if (size < least) [best, least] = [item, size];
  }
  return best;
}

function xInWords(axis, { left, right, series }) {
  const middle = (left + right) / 2;
  const isOneCount = axis.whole && right - left < 1.001 && Math.abs(middle - Math.round(middle)) < 1e-6;
  if (series.shape === "bars" && isOneCount) return inWords(axis, Math.round(middle));
  // A bar's ends are worked out from its outline, and so may miss 0 by a rounding error.
  const tidy = (end) => (Math.abs(end) < 1e-9 * (right - left) ? 0 : end);
  return rangeInWords(axis, tidy(left), tidy(right));
}

function addReadout(chart) {
  const { plot, signal } = chart;
  const area = add(plot, "div", {
    class: "dl-readable", tabindex: 0, role: "application", "aria-roledescription": "chart",
  });
  const cursor = add(plot, "div", { class: "dl-cursor" });
  const tip = add(plot, "div", { class: "dl-tooltip", role: "tooltip", hidden: "" });
  let decoded = null; // Only when someone first points, so that redraws do not pay for it.
  let chosen = null;

  function visible() {
    const { scene, step } = chart;
    decoded ??= scene.series.flatMap((series) => readingsOf(series, chart.bytesOf(series), scene));
    return decoded.filter((each) => step === null || !each.series.unfolds || each.left <= step);
  }

  // Where the cursor can stand. A level is read beside the others, unless it is a row of its own.
  function stops() {
    const all = visible().filter((each) => isOnChart(each.x));
    const others = all.filter((each) => each.series.shape !== "level");
    return others.length && !chart.scene.y.names.length ? others : all;
  }

  function nearest(x, y) {
    const { width, height } = area.getBoundingClientRect();
    const across = (each) => width * gapTo(x, each.x0, each.x1);
    const up = (each) => height * gapTo(y, each.y0, each.y1);
    const distance = (each) => Math.hypot(across(each), up(each));
    const all = stops();
    const runsAlongX = (each) => ["line", "band", "bars"].includes(each.series.shape);
    const point = leastBy(all.filter((each) => !runsAlongX(each)), distance);
    if (point && distance(point) <= SNAP) return point;
    if (chart.scene.y.names.length) return leastBy(all, distance);
    return leastBy(all.filter(runsAlongX), (each) => across(each) + up(each) / 1e4) ?? point;
  }

  // The chosen reading, and of each other series the nearest reading at the same x.
  function alongside() {
    if (chosen.series.shape === "tiles" || chart.scene.y.names.length) return [chosen];
    const here = visible().filter(
      (each) => each.series.shape !== "tiles" && gapTo(chosen.x, each.x0, each.x1) < 1e-9,
    );
    const found = chart.scene.series.flatMap((series) => {
      const own = here.filter((each) => each.series === series);
      const best = series === chosen.series ? chosen : leastBy(own, (each) => Math.abs(each.y - chosen.y));
      return best ? [{ ...best, among: series.shape === "line" ? own.length : 1 }] : [];
    });
    // Bars in two colours are two series, each 0 where the other stands. A dot may repeat a line.
    const isBar = (each) => each.series.shape === "bars";
    const isBlank = (each) => isBar(each) && !each.high && found.some((other) => isBar(other) && other.high);
    const repeats = (each) => !each.series.label &&
      found.slice(0, found.indexOf(each)).some((other) => other.low === each.low && other.high === each.high);
    return found.filter((each) => !isBlank(each) && !repeats(each));
  }

  function show(reading) {
    chosen = reading ?? null;
    tip.hidden = cursor.hidden = !chosen;
    tip.replaceChildren();
    cursor.replaceChildren();
    if (!chosen) return;
    const { x, y } = chart.scene;
    const noun = (axis) => axis.label.replace(/ \(log scale\)$/, "");
    const named = (label, words) => [label, words].filter(Boolean).join(": ");
    if (chosen.series.reads.includes("x")) add(tip, "b", {}, named(noun(x), xInWords(x, chosen)));
    const readings = alongside();
    const hasValue = (series) => series.reads.includes("y") && series.shape !== "tiles";
    if (chosen.series.shape === "tiles") {
      add(add(tip, "div"), "b", {}, named(noun(y), rangeInWords(y, chosen.low, chosen.high)));
    } else if (readings.some((each) => each.series.label && hasValue(each.series))) {
      add(tip, "div", { class: "dl-small" }, noun(y));
    }
    for (const { series, low, high, y: at, among } of readings) {
      const label = (series.label || noun(y)) + (among > 1 ? " (the nearest)" : "");
      const row = add(tip, "div");
      add(row, "i", { class: "dl-dot" }).style.background = series.colour;
      row.append(named(label, hasValue(series) ? rangeInWords(y, low, high) : ""));
      if (isOnChart(at) && !["band", "level", "guide"].includes(series.shape)) {
        Object.assign(add(cursor, "i").style, { bottom: percentOf(at), background: series.colour });
      }
    }
    cursor.style.left = percentOf(chosen.x);
    tip.classList.toggle("dl-at-foot", chosen.y > 0.5); // So as not to cover what it reads.
    // Beside the cursor, on the roomier side, and never beyond the chart's edge.
    const [width, at] = [plot.clientWidth, chosen.x * plot.clientWidth];
    const left = chosen.x < 0.5 ? at + 12 : at - 12 - tip.offsetWidth;
    tip.style.left = `${clamp(left, -chart.box.left, width + chart.box.right - tip.offsetWidth)}px`;
  }

  function point(event) {
    const box = area.getBoundingClientRect();
    tip.removeAttribute("aria-live");
    show(nearest((event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height));
  }

  // Left and right go along x; up and down go through the readings at one x.
  function byKey(key, times) {
    const all = stops();
    const sign = ["ArrowRight", "ArrowUp", "End"].includes(key) ? 1 : -1;
    if (key === "Home" || key === "End") return leastBy(all, (each) => -sign * each.x);
    if (!chosen) return leastBy(all, (each) => each.x);
    const isVertical = key === "ArrowUp" || key === "ArrowDown";
    const [main, other] = isVertical ? ["y", "x"] : ["x", "y"];
    const mayLeaveColumn = !isVertical || chart.scene.y.names.length;
    let now = chosen;
    for (let i = 0; i < times; i++) {
      const ahead = (each) => sign * (each[main] - now[main]);
      const aside = (each) => Math.abs(each[other] - now[other]);
      const onward = all.filter((each) => ahead(each) > 1e-9 && (mayLeaveColumn || aside(each) < 1e-9));
      now = leastBy(onward, (each) => ahead(each) + 1e-8 * aside(each)) ?? now;
    }
    return now;
  }

  area.onpointermove = area.onpointerdown = point;
  area.onpointerleave = (event) => event.pointerType !== "touch" && show(null);
  area.onpointercancel = area.onblur = () => show(null);
  // A read-out left by a finger or a key goes when anything else is pressed, or another chart is read.
  const giveWay = ({ type, target }) => {
    const isRival = type === "pointerdown" || target.matches?.(".dl-readable");
    if (chosen && target !== area && isRival) show(null);
  };
  for (const type of ["pointerdown", "pointermove", "keydown"]) {
    document.addEventListener(type, giveWay, { capture: true, signal });
  }
  area.onkeydown = (event) => {
    if (!/^(Arrow|Home|End|Escape)/.test(event.key) || event.altKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    tip.setAttribute("aria-live", "polite");
    show(event.key === "Escape" ? null : byKey(event.key, event.shiftKey ? 10 : 1));
  };
  cursor.hidden = true;

  return () => {
    decoded = null;
    area.setAttribute("aria-label", `${chart.scene.title}. The arrow keys read off values.`);
    if (chosen) show(nearest(chosen.x, chosen.y));
  };
}

// The character or two at the last visible point of each tagged line.
function addTags(chart) {
  const holder = add(chart.plot, "div", { class: "dl-tags", "aria-hidden": true });
  return () => {
    holder.replaceChildren();
    const placed = [];
    for (const series of chart.scene.series.filter((each) => each.tag)) {
      const end = readingsOf(series, chart.bytesOf(series), chart.scene)
        .findLast((each) => isOnChart(each.x) && isOnChart(each.y));
      if (!end) continue;
      const shared = placed.find((other) => Math.hypot(other.x - end.x, other.y - end.y) < 0.05);
      if (shared) {
        shared.span.append(` ${series.tag}`);
        continue;
      }
      const span = add(holder, "span", {}, series.tag);
      Object.assign(span.style, { left: percentOf(end.x), bottom: percentOf(end.y) });
      placed.push({ ...end, span });
    }
  };
}
