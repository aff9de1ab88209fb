// A button that sends the chosen file to Python. See Upload, in file_transfer.py.
// Too large a message would drop the connection. Cut short, a file is still over the widgets'
// limit of 20 MB, so they refuse it by name.
const MOST_BYTES = 21_000_000;

export default {
  render({ model, el }) {
    const chooser = Object.assign(document.createElement("input"), { type: "file" });
    const button = Object.assign(document.createElement("button"), {
      type: "button",
      className: "jupyter-widgets jupyter-button widget-button dl-button",
      textContent: model.get("description"),
      onclick: () => chooser.click(),
    });
    chooser.onchange = async () => {
      const [file] = chooser.files;
      const content = await file.slice(0, MOST_BYTES).arrayBuffer();
      chooser.value = ""; // So that the same file can be chosen again.
      model.send({ name: file.name }, undefined, [content]);
    };
    el.style.display = "contents";
    el.append(button);
  },
};
