// Shows a playable chart as far as the widget's clock has gone, by clipping bqplot's own marks.

function addUnfolding(chart) {
  const { el, plot } = chart;
  const drawing = add(plot, "svg", { class: "dl-unfolding", "aria-hidden": true });
  const id = `dl-clip-${Math.random().toString(36).slice(2)}`;
  const clip = add(add(drawing, "clipPath", { id }), "rect", { x: -5, y: -5 });
  const traced = add(drawing, "g");
  let isPartial = false;

  function trace(path, width, height) {
    const { scene, step } = chart;
    const corners = rowsOf(path.rows, 3).map(([x, y, time]) => ({
      x: width * position(scene.x, x), y: height * (1 - position(scene.y, y)), time,
    }));
    const passed = corners.filter((corner) => corner.time <= step);
    const [last, next] = [passed.at(-1), corners[passed.length]];
    if (!last) return;
    const share = next ? (step - last.time) / (next.time - last.time) : 0;
    const [x, y] = ["x", "y"].map((side) => last[side] + share * ((next ?? last)[side] - last[side]));
    const points = [...passed, { x, y }].map((corner) => `${corner.x},${corner.y}`).join(" ");
    add(add(traced, "svg", { width, height }), "polyline", { points }).style.stroke = path.colour;
    add(traced, "circle", { cx: x, cy: y, r: 5 }).style.fill = path.colour;
  }

  return () => {
    const { scene, step } = chart;
    const wasPartial = isPartial;
    isPartial = step !== null && scene.unfolding.length + scene.paths.length > 0;
    if (!isPartial && !wasPartial) return;
    const { clientWidth: width, clientHeight: height } = plot;
    traced.replaceChildren();
    chart.drawnMarks().forEach((mark, place) => {
      const isTraced = scene.paths.some((path) => path.place === place);
      mark.style.clipPath = isPartial && scene.unfolding.includes(place) ? `url(#${id})` : "";
      mark.style.visibility = isPartial && isTraced ? "hidden" : "";
    });
    const caption = el.parentElement?.querySelector(".dl-caption");
    if (isPartial && scene.playing_title) caption?.setAttribute("data-meanwhile", scene.playing_title);
    else caption?.removeAttribute("data-meanwhile");
    if (!isPartial) return;
    for (const path of scene.paths) trace(path, width, height);
    if (scene.unfolding.length) {
      const edge = width * clamp(position(scene.x, step), 0, 1);
      clip.setAttribute("width", edge + 6);
      clip.setAttribute("height", height + 7);
      add(traced, "line", { x1: edge, x2: edge, y2: height });
    }
  };
}
