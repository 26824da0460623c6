// Editing, on a served page. Every verdict comes from the server.

const FACTORS = ["alpha", "gamma", "clearance_m"];
const editor = { position: 0, reach: "one", start: null, edits: 0, request: 0, wanted: null, typing: null };
const field = (name) => byId(`edit-${name}`);
const tell = (text, tone) => fill(field("message"), text && notes([text], tone));

/** What the server needs to work the shown layout again, with any change that is still on its way. */
function draft() {
  const { plan, devices, counts, inputs = page.editing.inputs } = state.shown;
  return structuredClone(editor.wanted ?? { plan, devices, counts, inputs });
}

async function post(route, body) {
  const options = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const reply = await fetch(route, options)
    .then((response) => response.json())
    .catch(() => null);
  return reply ?? { errors: [{ message: word("no_server") }] };
}

const reasonOf = ({ errors }) => ({ reason: errors.map(({ message, message_ja }) => local([message, message_ja ?? message])).join(" ") });

async function rework(change) {
  const wanted = draft();
  change(wanted);
  editor.wanted = wanted;
  const request = ++editor.request;
  const reply = await post("check", wanted);
  if (request !== editor.request) return;
  editor.wanted = null;
  if (reply.errors) return refuse(reasonOf(reply));
  if (!state.shown.edit) editor.start = state.shown;
  show({ ...reply, edit: ++editor.edits });
}

/** The fields go back to what the verdict on the screen is for. */
function refuse(reason) {
  showFields();
  tell(word("not_applied", reason), "fail");
}

function reached() {
  const { names, groups, supports, axes } = page.plans[state.shown.plan];
  const { devices } = state.shown;
  const from = editor.position;
  const alike = (at) => at < supports === from < supports && Boolean(axes[at]) === Boolean(axes[from]);
  return names.flatMap((_, at) =>
    at === from ||
    (editor.reach === "group" && groups[from] && groups[at] === groups[from]) ||
    (editor.reach === "same" && devices[at] === devices[from] && alike(at))
      ? [at]
      : [],
  );
}

/** The field's number, or undefined after saying what is wrong with it. Only the clearance may be blank. */
function numberIn(name) {
  const node = field(name);
  const [least, most] = page.editing.limits[name];
  if (name === "clearance_m" && node.value === "" && !node.validity.badInput) return null;
  const value = node.valueAsNumber;
  if (least <= value && value <= most && (name !== "count" || Number.isInteger(value))) return value;
  refuse({ reason: word("invalid_number", { name: node.previousSibling.textContent, least, most }) });
}

function showFields() {
  const { plan: planIndex, devices, counts, inputs } = draft();
  const plan = page.plans[planIndex];
  const at = (editor.position = Math.min(editor.position, plan.names.length - 1));
  const fitting = page.editing.fitting[page.editing.places[planIndex][at]].map((device) => [
    device,
    device < 0 ? word("empty") : `${page.devices[device].id} · ${local(page.devices[device].label)}`,
  ]);
  const reaches = ["one", ...(plan.groups[at] ? ["group"] : []), "same"];
  if (!reaches.includes(editor.reach)) editor.reach = "one";
  fillSelect(
    field("position"),
    plan.names.map((name, index) => [index, name]),
    at,
  );
  fillSelect(
    field("reach"),
    reaches.map((reach) => [reach, word(`apply_${reach}`)]),
    editor.reach,
  );
  fillSelect(field("device"), fitting, devices[at]);
  fillSelect(
    field("clearance_use"),
    page.editing.uses.map((use) => [use, word(`use_${use}`)]),
    inputs.clearance_use ?? "none",
  );
  for (const [name, value] of [["count", counts[at] || 1], ...FACTORS.map((name) => [name, inputs[name]])]) {
    if (field(name) === editor.typing) continue;
    const [min, max] = page.editing.limits[name];
    Object.assign(field(name), { value: value ?? "", min: name === "clearance_m" ? 0 : min, max });
  }
  field("count").disabled = devices[at] < 0;
  for (const name of ["alpha", "gamma"]) {
    field(name).disabled = inputs[name] === null;
    field(name).title = inputs[name] === null ? word("bounds_note") : "";
  }
  byId("undo").disabled = !state.shown.edit;
}

function place() {
  const [device, count, positions] = [Number(field("device").value), numberIn("count"), reached()];
  if (count === undefined) return;
  rework(({ devices, counts }) =>
    positions.forEach((at) => ([devices[at], counts[at]] = [device, device < 0 ? 0 : count])),
  );
}

detail.chosen = reached;
detail.choose = (position) => {
  editor.position = position;
  showFields();
  showPlan();
};
views.unshift(() => {
  // A reply that is still on its way is for a layout that is no longer shown.
  editor.request++;
  editor.wanted = null;
  tell("");
  showFields();
});

// A reply must not wipe out what is being typed in the next field.
byId("editor").oninput = ({ target }) => (editor.typing = target);
for (const type of ["change", "focusout"])
  byId("editor").addEventListener(type, () => (editor.typing = null), true);
byId("editor").onsubmit = (event) => event.preventDefault();
field("position").onchange = ({ target }) => detail.choose(Number(target.value));
field("reach").onchange = ({ target }) => {
  editor.reach = target.value;
  showPlan();
};
field("device").onchange = field("count").onchange = place;
field("clearance_use").onchange = ({ target }) =>
  rework(({ inputs }) => (inputs.clearance_use = target.value));
for (const name of FACTORS) {
  field(name).onchange = () => {
    const value = numberIn(name);
    const use =
      name === "clearance_m" && value !== null ? { clearance_use: field("clearance_use").value } : {};
    if (value !== undefined) rework(({ inputs }) => Object.assign(inputs, { [name]: value }, use));
  };
}
byId("undo").onclick = () => show(editor.start);
byId("save").onclick = async () => {
  const reply = await post("save", draft());
  if (reply.errors) tell(word("not_saved", reasonOf(reply)), "fail");
  else
    tell(
      word("saved", { file: reply.file, verdict: local(reply.verdict) }),
      reply.compliant ? "pass" : "warning",
    );
};
