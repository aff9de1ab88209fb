// Light or dark: the reader's last choice, or else the system's. Switching reloads nothing,
// so widgets keep their state.
(() => {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const asked = new URLSearchParams(location.search).get("theme");
  let storage;
  try {
    storage = localStorage;
  } catch {
    // Storage is blocked, so a choice lasts for this page only.
  }
  let dark = (asked ?? storage?.getItem("demolab-theme") ?? system) === "dark";

  function show() {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    document.getElementById("course-dark-variables")?.setAttribute("media", dark ? "all" : "not all");
    document.querySelector(".course-theme")?.setAttribute("aria-pressed", dark);
    // Widgets read the theme from the attributes that JupyterLab sets.
    document.body?.setAttribute("data-jp-theme-light", !dark);
    document.body?.setAttribute("data-jp-theme-name", `JupyterLab ${dark ? "Dark" : "Light"}`);
  }

  show();
  addEventListener("DOMContentLoaded", show);
  addEventListener("click", (event) => {
    if (!event.target.closest?.(".course-theme")) return;
    dark = !dark;
    show();
    storage?.setItem("demolab-theme", dark ? "dark" : "light");
  });
})();
