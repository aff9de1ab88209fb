// What ipywidgets, MathJax and the book's theme leave out for keyboards and screen readers.
// The dashboards and the book load this file. In JupyterLab, each widget's Keeper brings it along.
(() => {
  if (window.demolabAccess) return;
  window.demolabAccess = true;
  const set = (element, name, value) =>
    element.getAttribute(name) !== String(value) && element.setAttribute(name, value);
  const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
  const labelOf = (element) =>
    element.closest(".dl-control, .widget-inline-hbox:has(> label:not(:empty))")
      ?.querySelector("label:not(:empty)")?.textContent.trim();

  const SCROLLERS = `.dl-scroll, .dl-grid, .dl-lines, .course-prose :is(table, pre), .course-printed,
    mjx-container[display], .bd-article :is(pre, .math, .output, .pst-scrollable-table-container)`;

  function mend() {
    each(".noUi-handle", (handle) => {
      const control = handle.closest(".dl-control") ?? handle;
      set(handle, "aria-label", `${labelOf(control) || "Value"}, slider`);
      // The slider would round 0.004 to 0.00, and give a percentage as a share.
      const box = control.querySelector("input[type=text]");
      if (box?.value) set(handle, "aria-valuetext", box.value);
    });
    each(".lm-Widget.widget-toggle-buttons > div", (group) => {
      set(group, "role", "group");
      set(group, "aria-label", labelOf(group) || "Choices");
      for (const button of group.children) set(button, "aria-pressed", button.matches(".mod-active"));
    });
    each(".widget-html:is(.dl-reading, .dl-feedback)", (reading) => set(reading, "role", "status"));
    each(".widget-html.dl-message", (message) => set(message, "role", "alert"));
    // Greyed out on purpose while a value is wrong.
    each(".lm-Widget:is(.dl-reading, .dl-panels, .dl-notes)", (part) =>
      set(part, "aria-disabled", !!part.closest(".dl-stale")),
    );
    each(".dl-control input[type=text]", (box) =>
      set(box, "aria-invalid", !!box.closest(".dl-wrong:not(.dl-matrix), .dl-wrong-cell")),
    );
    each('label[title="null"]', (label) => label.removeAttribute("title")); // A slip in ipywidgets.
    // A keyboard can scroll only what it can reach.
    each(SCROLLERS, (box) => {
      const overflows = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
      if (overflows && !box.querySelector("input, button")) set(box, "tabindex", 0);
    });
  }

  // Once things have settled, so as to add nothing to a redraw.
  let timer;
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(mend, 100);
  };
  new MutationObserver(soon).observe(document.documentElement, {
    subtree: true,
    childList: true,
    attributeFilter: ["class", "open"],
  });
  addEventListener("resize", soon);
  addEventListener("load", soon);
  soon();
})();
