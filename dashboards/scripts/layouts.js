// The layouts that Python worked out, which of them is shown, and the files that can be taken away.

const MAX_PINS = 6;
const NEWLINE = 10;

/** Gzipped lines of JSON, each parsed only when it is asked for. */
async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const starts = [0];
  for (let end; (end = bytes.indexOf(NEWLINE, starts.at(-1))) >= 0;) starts.push(end + 1);
  return (line) => JSON.parse(new TextDecoder().decode(bytes.subarray(starts[line], starts[line + 1])));
}

const [summaryLine, detailLine, supportLine] = await Promise.all(page.packed.map(unpack));
const summaries = summaryLine(0).map((summary, index) => ({ ...summary, index, names: page.names[index] }));
const opened = new Map();

function layoutAt(index) {
  if (!opened.has(index)) {
    const supports = index < page.with_supports ? supportLine(index) : null;
    opened.set(index, { ...summaries[index], ...detailLine(index), supports });
  }
  return opened.get(index);
}

/** The recommended layout, or else the cheapest, or else the nearest miss. */
const leadIndex = page.answer.recommended ?? 0;
const state = { shown: summaries.length ? layoutAt(leadIndex) : null, pins: [] };
/** Each is called when the shown layout, the pins or the language change. */
const views = [];
const update = () => views.forEach((view) => view());

function show(layout) {
  state.shown = layout;
  update();
}

function togglePin(layout) {
  const others = state.pins.filter((pinned) => pinned !== layout);
  state.pins = others.length < state.pins.length ? others : [...others, layout];
  update();
}

function nameOf(layout) {
  if (layout.edit) return word("edited", { number: layout.edit });
  if (!layout.names) return word("layout_number", { number: layout.index + 1 });
  return capitalised(layout.names.map(local).join(local([", ", "・"])));
}

const verdictWord = (layout) => word(layout.compliant ? "compliant" : "failing");
/** Green is for a layout with no legal criterion waived, and no limit exceeded in time history. */
const verdictTone = ({ compliant, history }) =>
  !compliant ? "fail" : history?.exceeds || page.waivers.length ? "warning" : "pass";
const badge = (layout) => element(`span.badge.${verdictTone(layout)}`, verdictWord(layout));
const historyBadge = ({ history }) => history?.exceeds && element("span.badge.fail", word("history_exceeds"));
const criterionLabel = (name) => local(page.criteria[name]?.label);
const unitOf = (key) =>
  key === "cost" ? local(page.currency) : key.endsWith("_m") ? "m" : key.endsWith("_s") ? "s" : "";
const titleOf = (key) => word(key) + (unitOf(key) && ` (${unitOf(key)})`);
const fact = (layout, key) => [layout.facts[key], unitOf(key) && element("span.unit", ` ${unitOf(key)}`)];

const term = (key, label) =>
  Object.assign(element("dt", label), { title: key === "loading" ? word("loading_help") : "" });

const factList = (layout, keys, label = word) =>
  keys.map((key) => element("div", term(key, label(key)), element("dd", fact(layout, key))));

function showFolded(node, texts) {
  const lines = texts.map((text) => element("p.small.muted", local(text)));
  const summary = element("summary.small.muted", word("folded", { count: texts.length }));
  fill(node, summary, lines).hidden = !texts.length;
}

function pinButton(layout) {
  const pinned = state.pins.includes(layout);
  const full = !pinned && state.pins.length >= MAX_PINS;
  const node = button("pin", () => togglePin(layout), word(pinned ? "unpin" : "pin"));
  return Object.assign(node, { disabled: full, title: full ? word("pins_full") : "" });
}

/** A bar whose mark stands at a utilisation of 1. */
function meter(utilisation, tone) {
  const bar = element(`i.${tone}`);
  bar.style.setProperty("--used", utilisation ?? 99);
  return element("span.meter", bar);
}

/** Names arrive already guarded against a spreadsheet's formulas. Japanese Excel needs the BOM. */
function downloadCsv(name, rows) {
  const quoted = (cell) => (/[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = rows.map((row) => `${row.map((cell) => quoted(String(cell))).join(",")}\r\n`);
  download(`${name}.csv`, URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" })));
}

const planCell = (cell) => (page.plans.length > 1 ? [cell] : []);

function downloadLayout(layout) {
  const plan = page.plans[layout.plan];
  const rows = layout.devices.flatMap((device, at) =>
    device < 0
      ? []
      : [[plan.csv_names[at], page.devices[device].csv, layout.counts[at], ...planCell(plan.csv)]],
  );
  const name = layout.edit ? `edit-${layout.edit}` : `layout-${layout.index + 1}`;
  downloadCsv(name, [["position", "device", "count", ...planCell("plan")], ...rows]);
}

function downloadTable(rows) {
  const positions = [...new Set(page.plans.flatMap((plan) => plan.csv_columns))];
  // The last value is the margin that is shown, which `layouts.parquet` does not have.
  const head = ["compliant", "governing", ...page.columns.slice(0, -1), ...planCell("plan"), ...positions];
  downloadCsv("layouts", [
    head,
    ...rows.map(({ index, compliant, governing, values, plan }) => {
      const { devices, counts } = detailLine(index);
      const held = new Map(
        page.plans[plan].csv_columns.map((column, at) => [
          column,
          devices[at] < 0 ? "" : page.devices[devices[at]].csv + (counts[at] > 1 ? `*${counts[at]}` : ""),
        ]),
      );
      return [
        compliant,
        governing ?? "",
        ...values.slice(0, -1).map((value) => value ?? "inf"),
        ...planCell(page.plans[plan].csv),
        ...positions.map((column) => held.get(column) ?? ""),
      ];
    }),
  ]);
}
