// The census on a timeline of the year. Python draws the timeline; this moves the flag over it.

const KEYS = { ArrowLeft: "pre", ArrowDown: "pre", Home: "pre", ArrowRight: "post", ArrowUp: "post", End: "post" };

function render({ model, el }) {
  const { pre, post } = model.get("timings");
  const drawing = add(el, "div");
  const slider = { role: "slider", tabindex: 0, "aria-label": "Time of the census", "aria-valuemin": 0, "aria-valuemax": 1 };
  const flag = add(el, "div", { class: "dl-census-flag", ...slider }, "◂ census ▸");
  let asked = model.get("timing"); // The latest timing that Python has told, or has been told.
  let isHeld = false;

  function settle() {
    const { place, name } = model.get("timings")[asked];
    flag.setAttribute("aria-valuenow", Number(asked === "post"));
    flag.setAttribute("aria-valuetext", name);
    if (!isHeld) flag.style.left = `${place}%`;
  }

  function choose(timing) {
    if (timing !== asked) model.send(timing);
    asked = timing;
    settle();
  }

  function placeOf(event) {
    const box = el.getBoundingClientRect();
    return (100 * (event.clientX - box.left)) / box.width;
  }
  const nearest = (place) => (place < (pre.place + post.place) / 2 ? "pre" : "post");

  function hold(held) {
    isHeld = held;
    flag.classList.toggle("dl-held", held);
    settle();
  }
  flag.onpointerdown = (event) => {
    flag.setPointerCapture(event.pointerId);
    hold(true);
  };
  flag.onpointermove = (event) => {
    if (!isHeld) return;
    flag.style.left = `${clamp(placeOf(event), pre.place, post.place)}%`;
    choose(nearest(placeOf(event)));
  };
  flag.onlostpointercapture = () => hold(false);
  flag.onkeydown = (event) => {
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    event.stopPropagation();
    choose(KEYS[event.key]);
  };
  // A tap beside the first breeding season moves the census there.
  drawing.onclick = (event) => {
    if (event.target.closest("svg") && placeOf(event) < post.place + pre.place) choose(nearest(placeOf(event)));
  };

  const draw = () => (drawing.innerHTML = model.get("drawing")); // Python has escaped its text.
  model.on("change:drawing", draw);
  model.on("change:timing", () => {
    asked = model.get("timing");
    settle();
  });
  draw();
  settle();
}

export default { render };
