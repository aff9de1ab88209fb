// Within one widget, elements that share a class "dl-linked-…" light up together, by gaining the
// class "dl-lit", while the pointer or else the keyboard's focus is on any of them.

const PREFIX = "dl-linked-";

function linkOf(element) {
  const linked = element?.closest?.(`[class*="${PREFIX}"]`);
  return [...(linked?.classList ?? [])].find((name) => name.startsWith(PREFIX));
}

function render({ el }) {
  const listening = new AbortController();
  const links = { pointer: undefined, focus: undefined };
  let widget = null;

  // A widget redraws while a cell is being typed in, and its new parts must be lit too.
  const redrawn = new MutationObserver(light);

  function light() {
    const link = links.pointer ?? links.focus;
    for (const lit of widget.querySelectorAll(".dl-lit")) lit.classList.remove("dl-lit");
    redrawn.disconnect();
    if (!link) return;
    for (const each of widget.getElementsByClassName(link)) each.classList.add("dl-lit");
    redrawn.observe(widget, { childList: true, subtree: true });
  }

  // Listen on the document, since this part is not yet inside its widget when it is rendered.
  function follow(type, input, targetOf) {
    const handle = (event) => {
      widget = el.closest(".dl-widget");
      const target = targetOf(event);
      const link = widget?.contains(target) ? linkOf(target) : undefined;
      if (!widget || link === links[input]) return;
      if (input === "focus") links.pointer = undefined; // A resting pointer gives way to the keys.
      links[input] = link;
      light();
    };
    document.addEventListener(type, handle, { capture: true, signal: listening.signal });
  }

  follow("pointerover", "pointer", (event) => event.target);
  follow("focusin", "focus", (event) => event.target);
  follow("focusout", "focus", () => null);

  return () => {
    listening.abort();
    redrawn.disconnect();
  };
}

export default { render };
