"""A learner's work outlasts the page, its kernel and the server, and can be carried elsewhere."""

import json
from urllib.parse import urlsplit

import nbformat
import pytest
from playwright.sync_api import expect
from servers import ANY_PORT, DEMOLAB, running
from support import ROOT

LESSON = "lessons/02_crowding.ipynb"
SAMPLE = ROOT / "tests/files/work_format_1.json"


def enter(within, label, typed):
    box = within.get_by_label(label).first
    box.fill(typed)
    box.press("Enter")


def wait_until_stored(page, words):
    page.wait_for_function(
        """(words) => Object.entries(localStorage)
            .some(([name, text]) => name.startsWith("demolab-work:") && text.includes(words))""",
        arg=words,
        polling=50,
    )


def import_work(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Import work").click()
    chooser.value.set_files(path)


def test_answers_and_an_analysis_outlast_a_reload_a_dead_kernel_and_a_restart(page, chromium):
    sheet, bench = page.locator(".dl-worksheet:not(.dl-quick-check)"), page.context.new_page()
    answers = sheet.get_by_label("Your answer")
    died_out = bench.get_by_role("row", name="Died out").first

    def mark_as_old():
        """The pages reload by themselves, and this tells the new ones from the old."""
        for tab in (page, bench):
            tab.evaluate("document.body.classList.add('old')")

    def find_everything():
        for tab in (page, bench):
            expect(tab.locator("body:not(.old) .dl-work-back").first).to_be_attached()
        expect(answers.first).to_have_value("80")
        expect(sheet).to_contain_text("1 of 4 right")
        expect(answers.nth(1)).to_have_value("12")
        expect(bench.get_by_label("Its name")).to_have_value("Fewer adults")
        expect(died_out).to_have_text(risks)
        for tab in (page, bench):
            expect(tab.locator(".dl-keeper [role=alert]")).to_have_count(0)

    with running([*DEMOLAB, *ANY_PORT]) as server:
        page.goto(server.url + LESSON)
        bench.goto(f"{server.url}workbench")
        enter(sheet, "Your answer", "80")
        wait_until_stored(page, '"done":1')
        answers.nth(1).fill("12")  # The box is never left.
        bench.get_by_role("button", name="Copy").click()
        expect(bench.get_by_label("Its name")).to_have_value("Scenario 2")
        enter(bench, "Its name", "Fewer adults")
        enter(bench, "From adult to adult", "0.7")
        bench.get_by_role("button", name="Run all").click()
        expect(died_out.locator("td")).to_have_count(2)
        risks = died_out.text_content()
        wait_until_stored(bench, r"has run\":true")
        page.reload()
        bench.reload()
        find_everything()

        mark_as_old()
        for kernel in server.kernels():
            kernel.kill()
        find_everything()
        mark_as_old()

    with bench.expect_download():
        bench.get_by_role("link", name="Save work").click()
    with running([*DEMOLAB, "--no-browser", "--port", str(urlsplit(server.url).port)]) as server:
        find_everything()
        bench.close()
        page.goto(server.url)
        expect(page.locator(".course-progress")).to_contain_text("1 of")
        onward = page.get_by_role("link", name="Continue: 2.")
        expect(onward).to_have_attribute("href", server.url + LESSON)
        in_book = page.evaluate("pageAt('/class/book/lessons/02_crowding.html')")
        assert in_book == "lessons/02_crowding"


def test_the_home_page_imports_merges_exports_and_forgets(page, dashboards, tmp_path, axe):
    page.goto(dashboards)
    said, onward = page.locator(".dl-work [role=status]"), page.locator("#course-continue")
    sample = json.loads(SAMPLE.read_text("utf-8"))
    for content, reason in (
        ("name,answer", "not a file from"),
        (json.dumps(sample | {"demolab_work": 2}), "newer version"),
        (json.dumps(sample | {"work": [*sample["work"], {"page": 1}]}), "damaged"),
    ):
        (tmp_path / "bad.json").write_text(content)
        import_work(page, tmp_path / "bad.json")
        expect(said).to_contain_text("Could not import bad.json")
        expect(said).to_contain_text(reason)
    expect(onward).to_be_hidden()

    import_work(page, SAMPLE)
    expect(onward).to_be_visible()
    older = sample["work"][0] | {"state": "{}", "saved_at": 1}
    (tmp_path / "older.json").write_text(json.dumps(sample | {"work": [older]}))
    import_work(page, tmp_path / "older.json")
    expect(page.locator(".dl-work li")).to_contain_text("older than the work here")
    assert axe(page) == []
    with page.expect_download() as download:
        page.get_by_role("button", name="Export my work").click()
    exported = json.loads(download.value.path().read_text("utf-8"))
    assert {r["state"] for r in exported["work"]} == {r["state"] for r in sample["work"]}
    assert [record["state"] for record in exported["set_aside"]] == ["{}"]

    for answer, is_kept in (("No, keep it", True), ("Yes, forget it all", False)):
        page.get_by_role("button", name="Forget my work").click()
        page.get_by_role("button", name=answer).click()
        expect(onward).to_be_visible(visible=is_kept)
    assert page.evaluate("localStorage.length") == 0


def test_damaged_work_another_tab_and_full_or_blocked_storage_are_each_reported(page, dashboards):
    page.goto(dashboards)
    name = 'demolab-work:["lessons/02_crowding","Worksheet Lesson 2"]'
    page.evaluate("(name) => localStorage.setItem(name, '{cut sho')", name)
    page.goto(dashboards + LESSON)
    sheet = page.locator(".dl-worksheet:not(.dl-quick-check)")
    expect(sheet).to_contain_text("was damaged, so it has been set aside")
    enter(sheet, "Your answer", "111")
    wait_until_stored(page, r"\"111\"")

    other = page.context.new_page()
    other.goto(dashboards + LESSON)
    other_sheet = other.locator(".dl-worksheet:not(.dl-quick-check)")
    expect(other_sheet.get_by_label("Your answer").first).to_have_value("111")
    expect(sheet).not_to_contain_text("another tab")
    enter(other_sheet, "Your answer", "222")
    expect(sheet).to_contain_text("has been changed in another tab")
    other.goto(dashboards)
    enter(sheet, "Your answer", "333")
    expect(sheet).to_contain_text("That version has been set aside")
    expect(other.locator(".dl-work li")).to_contain_text(["in another tab", "damaged"])

    page.evaluate("""() => {
        for (let size = 2 ** 22, n = 0; size >= 1; ) {
            try { localStorage.setItem(`filler ${n++}`, "x".repeat(size)); } catch { size /= 2; }
        }
    }""")
    enter(sheet, "Your answer", "444")
    expect(sheet).to_contain_text("storage is full")

    page.add_init_script("""Object.defineProperty(window, "localStorage", {
        get() { throw new DOMException("Access is denied", "SecurityError"); }
    })""")
    page.reload()
    expect(sheet).to_contain_text("does not let the page store anything")
    enter(sheet, "Your answer", "80")
    expect(sheet).to_contain_text("1 of 4 right")


@pytest.fixture
def notebook_file(lab):
    code = "from demolab_widgets import RunningMeanDemo\n\nRunningMeanDemo(fecundity=2)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata["kernelspec"] = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.folder / "my_draws.ipynb")
    return "my_draws.ipynb"


def test_a_notebook_keeps_work_until_its_code_changes(page, lab, notebook_file):
    # As on a very slow computer, no script loads within the time that anywidget allows.
    page.add_init_script("""const timeout = AbortSignal.timeout.bind(AbortSignal);
        AbortSignal.timeout = (delay) => timeout(delay === 2000 ? 0 : delay);""")
    notebook = lab.open(page, notebook_file)
    mean, reading = notebook.get_by_label("Mean offspring").first, notebook.locator(".dl-reading")
    enter(notebook, "Mean offspring", "3")
    notebook.get_by_role("button", name="Draw 100").click()
    expect(reading).to_contain_text("With 105 individuals")
    wait_until_stored(page, "Draw 100")
    before, editor = reading.text_content(), notebook.locator(".cm-content").first

    editor.press("Control+Enter")
    expect(notebook).to_contain_text("Your earlier work is back")
    expect(reading).to_have_text(before)

    editor.fill("RunningMeanDemo(fecundity=4)")
    editor.press("Control+Enter")
    expect(notebook).to_contain_text("A whole copy has been set aside")
    expect(mean).to_have_value("4")
    expect(reading).to_contain_text("With 5 individuals")
    notebook.get_by_text("Saved work", exact=True).click()
    expect(notebook.locator(".dl-work li")).to_contain_text("my_draws.ipynb: One individual")
