// The shown layout in full: its plan, checks, bill and response.

const RESPONSE_CHARTS = ["loop", "spectrum", "shear", "drift"];
const MAIN_FACTS = [
  "delta_r_m",
  "clearance_needed_m",
  "base_shear_coefficient",
  "loading",
  "ts_s",
  "tt_s",
  "torsion_ratio",
  "weight_range",
];
/** The editor, on a served page, sets `chosen` and `choose` to pick a position from the plan. */
const detail = { criterion: "", direction: "x", chosen: () => [], choose: () => {} };

/** Python's chart, with this layout's curves in its slots. */
function filled({ data, layout }, arrays) {
  const values = (slot) => arrays[slot.slot] ?? slot;
  return structuredClone({
    data: data.map((trace) => ({ ...trace, x: values(trace.x), y: values(trace.y) })),
    layout,
  });
}

const usageColumn = ({ checks }) => checks.columns.findIndex(({ label }) => label[0] === "Utilisation");

/** The utilisation in one row of a layout's checks, beside its bar. */
function usageCell(layout, index) {
  const { rows, tones } = layout.checks;
  if (!rows[index][usageColumn(layout)]) return "–";
  return element(
    "span.metered",
    meter(Object.values(layout.usage)[index], tones[index]),
    rows[index][usageColumn(layout)],
  );
}

function checkTable(layout) {
  const rows = Object.keys(layout.usage).map((name, index) =>
    layout.checks.rows[index]
      .with(0, criterionLabel(name))
      .with(usageColumn(layout), usageCell(layout, index)),
  );
  return tableOf({ ...layout.checks, rows });
}

function showPlan() {
  const layout = state.shown;
  const criteria = Object.keys(layout.supports ?? {});
  const criterion = criteria.includes(detail.criterion) ? detail.criterion : "";
  const choices = [["", word("devices")], ...criteria.map((name) => [name, criterionLabel(name)])];
  showSwitch(byId("plan-view"), choices, criterion, (name) => {
    detail.criterion = name;
    showPlan();
  });
  fill(byId("plan-caption"), !layout.supports && word("no_supports"));
  draw(byId("plan"), (node) => planFigure(node, layout, { criterion, ringed: detail.chosen() }), {
    plotly_click: ({ points }) => detail.choose(points[0].customdata),
  });
}

function showResponse() {
  const { curves } = state.shown;
  const choices = ["x", "y"].map((axis) => [axis, word("direction", { axis: axis.toUpperCase() })]);
  byId("direction-part").hidden = !curves.y;
  showSwitch(byId("direction"), choices, detail.direction, (axis) => {
    detail.direction = axis;
    showResponse();
  });
  byId("shear-caption").hidden = byId("drift-caption").hidden = !("soft.loop.x" in curves.x);
  const arrays = { ...(curves[detail.direction] ?? curves.x), ...curves.storeys };
  for (const name of RESPONSE_CHARTS) {
    const chart = local(page.response_charts)[name];
    byId(`${name}-card`).hidden = !chart;
    if (chart) draw(byId(name), () => filled(chart, arrays));
  }
}

function showDetail() {
  const layout = state.shown;
  const plan = page.plans.length > 1 ? ` · ${page.plans[layout.plan].name}` : "";
  fill(byId("layout-head"), element("h2", nameOf(layout) + plan), element("span.cost", fact(layout, "cost")));
  fill(
    byId("layout-actions"),
    pinButton(layout),
    button("download", () => downloadLayout(layout), word("download_layout")),
  );
  const { history } = layout;
  const warnings = [...(history?.warnings ?? []), ...(layout.warnings ?? [page.words.warnings_how])];
  fill(
    byId("layout-notes"),
    notes([layout.verdict], verdictTone(layout)),
    notes(page.waivers, "fail"),
    notes([layout.changed, ...warnings.slice(0, page.most_warnings)].filter(Boolean), "warning"),
  );
  showFolded(byId("layout-folded"), warnings.slice(page.most_warnings));
  const limits = history && [element("h3", word("history")), tableOf(history.table)];
  fill(byId("layout-history"), limits).hidden = !history;
  const facts = MAIN_FACTS.filter((key) => key in layout.facts);
  fill(byId("layout-facts"), factList(layout, facts));
  fill(byId("checks"), element("h3", word("checks")), checkTable(layout));
  for (const name of ["bill", "response"]) {
    fill(byId(name), element("h3", local(layout[name].title)), tableOf(layout[name]));
  }
  showPlan();
  showResponse();
}

views.push(showDetail);
