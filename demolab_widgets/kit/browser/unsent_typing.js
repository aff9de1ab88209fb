// Text that Python has not had: a box that has not been left, or typing after the kernel died.
// It is stored beside its widget's record, and put back once that has been restored.
// It needs work_store.js. `root()` gives the widget's element, and `name()` a name to store under.
function unsentTyping(root, name) {
  const BOXES = "input[type=text], textarea";
  const labelOf = (box) => box.parentElement.querySelector("label")?.textContent ?? "";
  const boxes = (label) => [...(root()?.querySelectorAll(BOXES) ?? [])].filter((box) => labelOf(box) === label);
  const entries = new Map(); // By box: its label and place, its text before and now, and isSent.
  const putBack = new Set(); // The browser sends no change event for text that a script has set.
  let before = "";

  function write() {
    try {
      if (entries.size) localStorage.setItem(name(), JSON.stringify([...entries.values()]));
      else localStorage.removeItem(name());
    } catch {
      // The keeper reports full or blocked storage as soon as this text reaches Python.
    }
  }

  function send(box) {
    putBack.delete(box);
    box.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function notice({ type, target, key }) {
    if (!name() || !root()?.contains(target)) return;
    const isLeaving = type === "focusout" || (key === "Enter" && target.matches("input"));
    const isPressing = (type === "pointerdown" || type === "keydown") && target.closest("button, a");
    for (const box of putBack) if (isPressing || (isLeaving && box === target)) send(box);
    if (!target.matches(BOXES)) return;
    const entry = entries.get(target);
    if (type === "focusin" || type === "beforeinput") before = target.value;
    if (type === "input") {
      const label = labelOf(target);
      const place = boxes(label).indexOf(target);
      entries.set(target, { label, place, before: entry?.before ?? before, text: target.value });
      write();
    } else if (entry && (type === "change" || type === "focusout")) {
      entry.isSent = true;
      if (entry.text === entry.before) entries.delete(target);
      write();
    }
  }

  const listening = new AbortController();
  for (const type of ["focusin", "focusout", "beforeinput", "input", "change", "keydown", "pointerdown"]) {
    addEventListener(type, notice, { capture: true, signal: listening.signal });
  }

  return {
    stop: () => listening.abort(),

    // Python has answered, so it has whatever was sent.
    acknowledge() {
      if (!entries.size) return;
      for (const [box, entry] of entries) if (entry.isSent) entries.delete(box);
      write();
    },

    // A box that no longer holds what it did before the typing is left alone.
    async restore() {
      let waiting = [];
      try {
        waiting = JSON.parse(localStorage.getItem(name()) ?? "[]").filter((entry) => entry.label);
      } catch {
        return;
      }
      for (let tries = 0; waiting.length && tries < 50; tries++) {
        await new Promise((resume) => setTimeout(resume, 200)); // Its boxes may yet be drawn.
        waiting = waiting.filter((entry) => {
          const box = boxes(entry.label)[entry.place];
          if (!box || box.value !== entry.before) return true;
          box.value = entry.text;
          entries.set(box, entry);
          if (entry.isSent) send(box);
          else putBack.add(box);
          return false;
        });
      }
      write();
    },
  };
}
