// The learner's saved work, in the browser's localStorage. The manual describes its format.
// Each widget has a record of its own, so tabs that show different widgets never meet.
const FORMAT = 1;
const WORK = "demolab-work:"; // Followed by the record's page and key, as JSON.
const ASIDE = "demolab-aside:"; // Followed by an id.
const TYPING = "demolab-typing:"; // Followed by the same as WORK. See unsent_typing.js.
const MOST_FILE_BYTES = 20e6;

const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
const placeOf = ({ page, key }, prefix = WORK) => prefix + JSON.stringify([page, key]);
const namesFrom = (prefix) => Object.keys(localStorage).filter((name) => name.startsWith(prefix));
const allNames = () => [WORK, ASIDE, TYPING].flatMap(namesFrom);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// A lesson has one name on its dashboard and in the book, wherever the course is served.
function pageAt(address) {
  const path = decodeURIComponent(new URL(address, location.href).pathname);
  const found = path.match(/\/(lessons\/[^/]+)\.(?:ipynb|html)$|\/(workbench|gallery)(?:\.html)?$/);
  return found ? (found[1] ?? found[2]) : path;
}

const isRecord = (record) =>
  ["page", "key", "state", "stamp"].every((name) => typeof record?.[name] === "string") &&
  Number.isInteger(record.format) &&
  Number.isFinite(record.saved_at);

// Whatever cannot be read as a record is wrapped as one, so that it can be set aside and exported.
function readAt(name) {
  const text = localStorage.getItem(name);
  if (text === null) return null;
  let [page, key] = ["unknown", name];
  try {
    if (name.startsWith(WORK)) [page, key] = JSON.parse(name.slice(WORK.length)).map(String);
    const record = JSON.parse(text);
    if (isRecord(record)) return record;
  } catch {
    // It is damaged.
  }
  return { format: FORMAT, page, key, state: text, stamp: "damaged", saved_at: 0, is_damaged: true };
}

const store = {
  read: (record) => readAt(placeOf(record)),
  write: (record) => localStorage.setItem(placeOf(record), JSON.stringify(record)),
  remove: (record) => localStorage.removeItem(placeOf(record)),
  work: () => namesFrom(WORK).map(readAt),
  aside: () => namesFrom(ASIDE).map((name) => ({ ...readAt(name), name })),

  setAside({ name, ...record }, reason) {
    const isSame = (other) => placeOf(other) === placeOf(record) && other.state === record.state;
    if (store.aside().some(isSame)) return;
    localStorage.setItem(ASIDE + newId(), JSON.stringify({ ...record, reason }));
  },

  // Without its opening values, a record is restored whatever the lesson's code has set.
  bringBack({ name, reason, is_unclaimed, ...record }) {
    const present = store.read(record);
    if (present) store.setAside(present, "replaced by an earlier version");
    store.write({ ...record, opening: {}, writer: "", stamp: newId() });
    localStorage.removeItem(name);
  },

  forget: () => allNames().forEach((name) => localStorage.removeItem(name)),

  fileText: (work, aside) =>
    JSON.stringify({ demolab_work: FORMAT, work, set_aside: aside.map(({ name, ...rest }) => rest) }, null, 1),

  // Where both have work on one widget, the later is used and the other is set aside.
  // It takes in the whole file or, with an error that says why, none of it.
  async importFile(file, notebook) {
    if (file.size > MOST_FILE_BYTES) throw new Error("it is over the limit of 20 MB");
    const content = await file.text().then(JSON.parse).catch(() => null);
    if (!Number.isInteger(content?.demolab_work)) throw new Error("it is not a file from “Export my work”");
    if (content.demolab_work > FORMAT) throw new Error("it comes from a newer version of the course");
    const lists = [content.work, content.set_aside];
    if (!lists.every((list) => Array.isArray(list) && list.every(isRecord))) throw new Error("it is damaged");
    const [work, aside] = lists.map((list) => inThisNotebook(list, notebook));
    const before = allNames().map((name) => [name, localStorage.getItem(name)]);
    const tally = { added: 0, same: 0, newer: 0, older: 0 };
    try {
      for (const record of work) {
        const present = store.read(record);
        let outcome = "added";
        if (present?.state === record.state) outcome = "same";
        else if (present) outcome = record.saved_at > present.saved_at ? "newer" : "older";
        if (outcome === "newer") store.setAside(present, "replaced by later work from a file");
        if (outcome === "older") store.setAside(record, "from a file, and older than the work here");
        if (outcome === "added" || outcome === "newer") store.write({ ...record, writer: "" });
        tally[outcome] += 1;
      }
      for (const record of aside) store.setAside(record, String(record.reason));
    } catch {
      store.forget();
      for (const [name, text] of before) localStorage.setItem(name, text);
      throw new Error("this browser has no room for it");
    }
    return tally;
  },
};

// On another computer, the open notebook may have been in another folder.
function inThisNotebook(records, notebook) {
  const fileOf = (page) => page.split(/[\\/:]/).pop();
  const pages = new Set(records.map(({ page }) => page));
  const alike = [...pages].filter((page) => page.startsWith("notebook:") && fileOf(page) === fileOf(notebook ?? ""));
  if (alike.length !== 1) return records;
  return records.map((record) => (record.page === alike[0] ? { ...record, page: notebook } : record));
}

function storageFault(error) {
  return error.name === "QuotaExceededError"
    ? "This browser's storage is full, so your latest work is not being kept."
    : "This browser does not let the page store anything, so your work is not being kept.";
}
