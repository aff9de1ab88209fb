"""Time from moving a control to the last repaint, on the dashboards in Chromium.

Run from the repository's root: uv run python tests/benchmarks/redraw.py
"""

import shutil
import statistics
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parent.parent))
from servers import ANY_PORT, BROWSER_FLAGS, DEMOLAB, running, unveiled

REPEATS = 9
# What is timed: (lesson, widget, the box to type in or the button to press, values in turn).
CASES = {
    "Births and deaths": ("01_births_and_deaths", 0, "Births per head", ["0.29", "0.3"]),
    "Replacement curve": ("02_crowding", 2, "Growth rate", ["6", "7"]),
    "Bifurcation diagram, choosing R": ("03_cycles_and_thresholds", 0, "Growth rate", ["9", "20"]),
    "Projection": ("04_projecting_stages", 1, "From adult to juvenile", ["1.9", "2"]),
    "Noisy growth, 1,000 runs": ("12_good_and_bad_years", 0, "Environmental var", ["0.08", "0.09"]),
    "Noisy growth with a ceiling": ("12_good_and_bad_years", 1, "Autocorr", ["0.1", "0"]),
    "Vital rates of the loggerhead": (
        "06_which_rate_matters",
        1,
        "Fertility for adult",
        ["70", "76.5"],
    ),
    "Barnacle, 1,000 runs": ("14_three_uncertainties", 2, "Autocorr", ["0.1", "0"]),
    "Full PVA, editing a rate": ("18_full_pva", 1, "From adult to adult", ["0.81", "0.8"]),
    "Full PVA, 1,000 runs": ("18_full_pva", 1, "Run 1,000 times", None),
}
MOVE = """([widget, control, value]) => new Promise(resolve => {
    let painted, quiet;
    const watcher = new MutationObserver(() => {
        requestAnimationFrame(() => setTimeout(() => { painted = performance.now(); }));
        clearTimeout(quiet);
        quiet = setTimeout(() => { watcher.disconnect(); resolve(painted - start); }, 500);
    });
    watcher.observe(widget, {subtree: true, childList: true, attributeFilter: ["d"]});
    const start = performance.now();
    if (value === null) return control.click();
    control.value = value;
    control.dispatchEvent(new Event("change", {bubbles: true}));
})"""


def main():
    with running([*DEMOLAB, *ANY_PORT]) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=BROWSER_FLAGS
        )
        for name, (lesson, index, label, values) in CASES.items():
            # A new page has no saved work. With reduced motion, a press plays no run.
            page = browser.new_page(
                viewport={"width": 1366, "height": 768}, reduced_motion="reduce"
            )
            page.goto(f"{server.url}lessons/{lesson}.ipynb")
            widget = unveiled(page.locator(".dl-widget").nth(index))
            control = widget.get_by_role("textbox" if values else "button", name=label).first
            control.scroll_into_view_if_needed()
            page.wait_for_timeout(1_500)
            handles = [widget.element_handle(), control.element_handle()]
            times = [
                page.evaluate(MOVE, [*handles, values and values[i % 2]]) for i in range(REPEATS)
            ]
            print(
                f"{name:36} median {statistics.median(times):4.0f} ms, worst {max(times):4.0f} ms"
            )
            page.goto("about:blank")
            page.context.close()


if __name__ == "__main__":
    main()
