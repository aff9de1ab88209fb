// Keyboard manners for a widget's prediction and steps.
function render({ el }) {
  const isOurs = (target) => target.closest?.(".dl-widget")?.contains(el);

  // Enter commits a prediction. Leaving the box first sends what was typed.
  function commitOnEnter(event) {
    if (event.key !== "Enter" || !event.target.matches(".dl-prediction input") || !isOurs(event.target)) return;
    event.preventDefault();
    const commit = event.target.closest(".dl-prediction").querySelector(".dl-main-action");
    commit.focus();
    commit.click();
  }

  // A button that disappears once it is pressed would leave the keyboard nowhere.
  function keepFocus(event) {
    const button = event.target.closest?.(".dl-guide button");
    if (!button || !isOurs(button)) return;
    const widget = el.closest(".dl-widget");
    const watch = new MutationObserver(() => {
      if (button.checkVisibility()) return;
      watch.disconnect();
      if (![button, document.body].includes(document.activeElement)) return;
      const heir = [...widget.querySelectorAll(".dl-guide")].find((part) => part.checkVisibility());
      heir.tabIndex = -1;
      heir.focus({ preventScroll: true });
    });
    watch.observe(widget, { subtree: true, attributeFilter: ["class"] });
    setTimeout(() => watch.disconnect(), 10_000);
  }

  document.addEventListener("keydown", commitOnEnter, true);
  document.addEventListener("click", keepFocus, true);
  return () => {
    document.removeEventListener("keydown", commitOnEnter, true);
    document.removeEventListener("click", keepFocus, true);
  };
}

export default { render };
