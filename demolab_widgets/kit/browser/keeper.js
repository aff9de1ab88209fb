// The browser's side of keeping/keeper.py. It needs work_store.js, work_panel.js and unsent_typing.js.
const LOSSES = {
  damaged: ["damaged", "Your earlier work here was damaged, so it has been set aside."],
  newer: ["from a newer version", "Your earlier work here comes from a newer version of the course, so it has been set aside."],
  unfit: ["did not all fit", "Some of your earlier work does not fit this as it now stands. A whole copy has been set aside."],
};

export default () => {
  const notices = new Map(); // By topic: the words, and any records to download.
  const views = new Set();
  let page, key, writer, typing;

  function draw(view) {
    const lines = [...notices].map(([topic, { words, records }]) => {
      const line = element("p", { className: `dl-work-${topic}`, role: topic === "back" ? "status" : "alert" }, words, " ");
      if (records) line.append(action("Download it", () => downloadWork("demolab-work", records)));
      return line;
    });
    view.replaceChildren(...lines);
  }

  function say(topic, words, records) {
    if (!words && !notices.has(topic)) return;
    if (words) notices.set(topic, { words, records });
    else notices.delete(topic);
    views.forEach(draw);
  }

  const stamped = (record) => ({ ...record, page, stamp: newId(), saved_at: Date.now() });

  const handlers = {
    key(message) {
      ({ key, writer } = message);
      typing.restore();
    },

    save({ record, follows }) {
      const stored = store.read({ page, key });
      if (stored && stored.writer !== writer && stored.stamp !== follows && stored.state !== record.state) {
        store.setAside(stored, "changed in another tab");
        say("tabs", "This was also changed in another tab, or by an import. That version has been set aside, and this one is kept.", [stored]);
      }
      store.write(stamped(record));
      typing.acknowledge();
      views.forEach((view) => view.classList.add("dl-work-changed"));
      say("fault", "");
    },

    // The record keeps its stamp, so that merely opening a page disturbs no other tab.
    restored({ source, stamp, loss, is_back, record }) {
      if (is_back) say("back", "Your earlier work is back.");
      const stored = store.read({ page, key: source });
      if (stored?.stamp !== stamp) return;
      if (loss) {
        const [reason, words] = LOSSES[loss];
        say("loss", words, [stored]);
        store.setAside({ ...stored, key }, reason);
      }
      store.write({ ...record, page, stamp, writer: stored.writer, saved_at: stored.saved_at });
      if (source !== key) store.remove(stored);
    },

    // They stay in place, in case their widgets are missing only because a cell has failed.
    unclaimed({ keys }) {
      const records = keys.map((key) => store.read({ page, key })).filter((record) => record && !record.is_unclaimed);
      if (!records.length) return;
      say("unclaimed", "Some of your earlier work belongs to a widget that is no longer on this page. It has been set aside.", records);
      for (const record of records) store.write({ ...record, is_unclaimed: true });
    },

    fault: ({ reason }) => say("fault", `Your latest work here could not be kept. ${reason}`),
  };

  function handle(message) {
    try {
      handlers[message.type](message);
    } catch (error) {
      say("fault", storageFault(error), message.record && [stamped(message.record)]);
    }
  }

  function noticeOtherTab({ key: place, oldValue, newValue }) {
    if (place !== placeOf({ page, key })) return;
    const stampOf = (text) => text?.match(/"stamp":"[^"]*"/)?.[0];
    if (newValue === null) {
      say("tabs", "This work was forgotten in another tab. It will be kept again if you change anything here.");
    } else if (stampOf(oldValue) !== stampOf(newValue)) {
      say("tabs", "This has been changed in another tab. Reload to see that version, or go on here and it will be set aside.");
    }
  }

  return {
    initialize({ model }) {
      if (!model.get("is_keeping")) return;
      page = model.get("is_notebook") ? `notebook:${model.get("notebook") || location.pathname}` : pageAt(location.href);
      model.on("msg:custom", handle);
      addEventListener("storage", noticeOtherTab);
      const root = () => [...views].at(-1)?.closest(".widget-box:not(.dl-header)");
      typing = unsentTyping(root, () => key && placeOf({ page, key }, TYPING));
      return () => {
        removeEventListener("storage", noticeOtherTab);
        typing.stop();
      };
    },

    render({ model, el }) {
      if (!model.get("is_keeping")) return;
      const view = element("div", { className: "dl-work-notices" });
      views.add(view);
      el.append(view);
      if (model.get("is_notebook")) {
        const fold = element("details", {}, element("summary", {}, "Saved work"));
        fold.ontoggle = () => fold.replaceChildren(fold.firstChild, ...(fold.open ? [workPanel({ notebook: page })] : []));
        el.append(fold);
      }
      let records = [];
      try {
        records = store.work().filter((record) => record.page === page);
      } catch (error) {
        say("fault", storageFault(error));
      }
      draw(view);
      records.sort((one, other) => one.saved_at - other.saved_at);
      model.send({ type: "shown", records: Object.fromEntries(records.map((record) => [record.key, record])) });
      return () => views.delete(view);
    },
  };
};
