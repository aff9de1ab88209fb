// The home page's progress, Continue, and saved work. It needs work_store.js and work_panel.js.
(() => {
  const links = [...document.querySelectorAll(".course-syllabus a")];
  const lessons = new Map(links.map((link) => [pageAt(link.href), link]));
  const onward = document.getElementById("course-continue");
  const start = onward.nextElementSibling;

  function titleOf(page) {
    const part = (name) => lessons.get(page).querySelector(`.course-${name}`).textContent;
    if (lessons.has(page)) return `${part("number")}. ${part("title")}`;
    return page === "workbench" ? "The workbench" : page.replace(/^notebook:/, "");
  }

  function showProgress(link, records) {
    link.querySelector(".course-progress")?.remove();
    if (!records.length) return;
    const count = (value) => (Number.isInteger(value) && value > 0 ? value : 0);
    const max = count(records[0].page_total);
    const value = Math.min(max, records.reduce((sum, record) => sum + count(record.done), 0));
    const meter = element("progress", { max: max || 1, value, ariaHidden: true });
    const parts = max ? [meter, `${value} of ${max} done`] : ["Started"];
    link.append(element("span", { className: "course-progress" }, ...parts));
  }

  function changed() {
    const work = store.work().filter((record) => !record.is_unclaimed);
    work.sort((one, other) => other.saved_at - one.saved_at);
    for (const [page, link] of lessons) showProgress(link, work.filter((record) => record.page === page));
    const last = work.find(({ page }) => lessons.has(page))?.page;
    onward.hidden = !last;
    start.classList.toggle("course-shortcut", !!last);
    if (last) Object.assign(onward, { href: lessons.get(last).href, textContent: `Continue: ${titleOf(last)}` });
  }

  const panel = workPanel({ titleOf, changed });
  document.getElementById("course-work").append(panel);
  addEventListener("storage", panel.refresh);
  addEventListener("pageshow", panel.refresh); // The Back button can bring the page back as it was.
})();
