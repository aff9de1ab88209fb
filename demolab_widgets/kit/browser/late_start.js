// Ends every module. anywidget gives a script two seconds to load, and if a busy computer takes
// longer, it drops every message to that widget for good. Then this listens in its place.
async function listenIfLate(model) {
  const whole = await model.widget_manager.get_model(model.get("own_id"));
  try {
    await whole._handle_comm_msg({ content: { data: {} } });
  } catch {
    const { _handle_comm_msg: handle } = Object.getPrototypeOf(Object.getPrototypeOf(whole));
    whole.comm.on_msg(handle.bind(whole));
    whole.comm.send({ method: "request_state" });
  }
}

export default () => {
  const hooks = typeof ownWidget === "function" ? ownWidget() : ownWidget;
  return {
    ...hooks,
    initialize(context) {
      listenIfLate(context.model);
      return hooks.initialize?.(context);
    },
  };
};
