// Play, Step and a scrubber. Everything else follows the "dl-time" events that this dispatches.

function render({ model, el }) {
  const { stride, pace, longest } = model.get("options");
  const last = () => model.get("last");
  el.dataset.lmSuppressShortcuts = true; // JupyterLab would take the arrow keys for itself.
  const play = add(el, "button", { type: "button", class: "dl-button dl-play" });
  const forward = add(el, "button", { type: "button", class: "dl-button" }, "Step");
  const scrubber = add(el, "input", { type: "range", min: 0, step: stride, "aria-label": "Time on show" });
  const clock = add(el, "span", { class: "dl-clock" });
  let step = null; // While the finished run is shown.
  let playing = false;
  let frame;

  function show(wanted, isAnnounced = true) {
    step = wanted === null || wanted >= last() ? null : wanted;
    if (step === null) playing = false;
    const now = step ?? last();
    const whole = Math.floor(now);
    const label = playing ? "Pause" : "Play";
    if (play.textContent !== label) play.textContent = label;
    play.classList.toggle("dl-playing", playing);
    scrubber.max = last();
    scrubber.value = now;
    const between = !playing && now > whole ? ` to ${whole + 1}` : "";
    const time = `${model.get("options").unit} ${whole}${between}`;
    if (clock.textContent !== time) clock.textContent = scrubber.ariaValueText = time;

    const widget = el.closest(".dl-widget");
    if (!widget || !isAnnounced) return;
    // The true reading stays in the page, for screen readers. Only its look is covered.
    const words = step === null ? undefined : model.get("commentary")[whole];
    const reading = widget.querySelector(".dl-reading");
    if (words) reading?.setAttribute("data-meanwhile", words);
    else reading?.removeAttribute("data-meanwhile");
    widget.toggleAttribute("data-unfinished", Boolean(words));
    widget.dispatchEvent(new CustomEvent("dl-time", { detail: { step, playing } }));
  }

  function stopAt(wanted) {
    cancelAnimationFrame(frame);
    playing = false;
    show(wanted);
  }

  function playFrom(start, within) {
    cancelAnimationFrame(frame);
    playing = true;
    let before;
    const tick = (time) => {
      const seconds = Math.min((time - (before ?? time)) / 1000, 0.25);
      before = time;
      show(step + seconds * Math.max(pace, last() / (within ?? longest)));
      if (playing) frame = requestAnimationFrame(tick);
    };
    show(start);
    if (playing) frame = requestAnimationFrame(tick);
  }

  const lastStride = () => Math.floor(step / stride + 1e-9) * stride;
  play.onclick = () => (playing ? stopAt(lastStride()) : playFrom(step ?? 0));
  forward.onclick = () => stopAt(step === null ? 0 : lastStride() + stride);
  scrubber.oninput = () => stopAt(Number(scrubber.value));
  model.on("change:last", () => (playing && step < last() ? show(step) : stopAt(step)));
  model.on("change:commentary", () => {
    if (step !== null) show(step);
  });
  model.on("msg:custom", (message) => {
    if (message.play && !matchMedia("(prefers-reduced-motion: reduce)").matches) playFrom(0, message.within);
    else stopAt(message.at);
  });
  show(model.get("opens_at"), false); // The other parts may not be there yet, so each opens by itself.
  return () => cancelAnimationFrame(frame);
}

export default { render };
