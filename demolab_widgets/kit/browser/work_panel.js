// Export, Import and Forget, with the list of work that is set aside. It needs work_store.js.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const action = (label, onclick) => element("button", { type: "button", onclick }, label);

function downloadWork(name, work, aside = []) {
  const href = URL.createObjectURL(new Blob([store.fileText(work, aside)], { type: "application/json" }));
  element("a", { href, download: `${name}-${new Date().toLocaleDateString("sv")}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function importedWords(name, { added, same, newer, older }) {
  const words = [`Imported ${name}: work on ${counted(added + newer, "widget")} was taken in.`];
  if (same) words.push(`Work on ${counted(same, "widget")} was here already.`);
  if (newer + older) {
    words.push(`For ${counted(newer + older, "widget")} the file and this browser differed.`);
    words.push("The later version is in use, and the other is set aside below.");
  }
  return words.join(" ");
}

// `notebook` is the page's name, in a notebook. `changed` is called when the stored work changes.
function workPanel({ notebook, titleOf = (page) => page.replace(/^notebook:/, ""), changed = () => {} }) {
  const said = element("p", { role: "status" });
  const question = element("p", { hidden: true });
  const list = element("div");
  const toSee = notebook ? " Run the cells again to see it." : "";

  const guarded = (act) => async () => {
    question.hidden = true;
    try {
      said.textContent = (await act()) ?? "";
    } catch (error) {
      said.textContent = storageFault(error);
    }
    refresh();
  };

  const chooser = element("input", { type: "file", accept: ".json,application/json" });
  chooser.onchange = guarded(async () => {
    const [file] = chooser.files;
    try {
      return importedWords(file.name, await store.importFile(file, notebook)) + toSee;
    } catch (error) {
      return `Could not import ${file.name}: ${error.message.replace(/\.$/, "")}. Your work is as it was.`;
    } finally {
      chooser.value = "";
    }
  });

  const exportAll = guarded(() => {
    const [work, aside] = [store.work(), store.aside()];
    if (!work.length && !aside.length) return "There is no saved work to export yet.";
    downloadWork("demolab-work", work, aside);
    return `Exported your work on ${counted(work.length, "widget")}.`;
  });

  const forget = action("Forget my work", () => {
    said.textContent = "";
    question.hidden = false;
    cancel.focus();
  });
  const answer = (act) => guarded(() => (forget.focus(), act()));
  const cancel = action("No, keep it", answer(() => ""));
  const forgetAll = answer(() => {
    store.forget();
    const onScreen = notebook ? "Run the cells again to clear the widgets." : "Close any lessons that are still open.";
    return `Your work is forgotten. ${onScreen}`;
  });
  question.append(
    "Remove all your answers and settings, for every lesson, from this browser? This cannot be undone. ",
    element("span", { className: "dl-work-actions" }, action("Yes, forget it all", forgetAll), cancel),
  );

  function asideRow(record) {
    const when = record.saved_at ? `, ${new Date(record.saved_at).toLocaleString()}` : "";
    const what = record.title || record.key.replace(/ [0-9a-f]{12}\b/, "");
    const use = () => (store.bringBack(record), `That version is now the one in use.${toSee}`);
    const drop = () => {
      if (!confirm("Delete this version for good?")) return;
      if (record.name) localStorage.removeItem(record.name);
      else store.remove(record);
    };
    const actions = [
      ...(record.name && !record.is_damaged ? [action("Use this version", guarded(use))] : []),
      action("Download", () => downloadWork("demolab-set-aside", [record])),
      action("Delete", guarded(drop)),
    ];
    const words = `${titleOf(record.page)}: ${what}${when} (${record.reason ?? "no longer in the lesson"}) `;
    return element("li", {}, words, element("span", { className: "dl-work-actions" }, ...actions));
  }

  function refresh() {
    try {
      const records = [...store.aside(), ...store.work().filter((record) => record.is_unclaimed)];
      const rows = records.sort((one, other) => other.saved_at - one.saved_at).map(asideRow);
      list.replaceChildren(...(rows.length ? [element("b", {}, "Set aside"), element("ul", {}, ...rows)] : []));
      changed();
    } catch (error) {
      said.textContent = storageFault(error);
    }
  }

  const actions = [action("Export my work", exportAll), action("Import work", () => chooser.click()), forget];
  const bar = element("div", { className: "dl-work-actions" }, ...actions);
  refresh();
  return Object.assign(element("div", { className: "dl-work" }, bar, question, said, list), { refresh });
}
