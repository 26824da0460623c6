// The switches and parallel coordinates that choose which layouts the trade-offs show.

const AGAINST = {
  delta_r_m: "delta_r_m",
  base_shear_coefficient: "base_shear_coefficient",
  loading: "margin",
  types: "types",
};
const filter = {
  against: page.answer.compliant ? "delta_r_m" : "loading",
  axes: ["cost", "delta_r_m", "base_shear_coefficient", "ts_s", "tt_s", "types", "loading"],
  ranges: new Map(),
  plan: "",
  front: new Set(),
};

const valueOf = (layout, key) => layout.values[page.columns.indexOf(key)] ?? Infinity;
const axisTitle = (key) => (key in page.criteria ? criterionLabel(key) : titleOf(key));

/** Infinite values and far outliers are drawn at the axis's end, whose label then starts with ≥. */
function scaleOf(key) {
  const finite = summaries
    .map((layout) => valueOf(layout, key))
    .filter(Number.isFinite)
    .sort((a, b) => a - b);
  const [low = 0, high = 1, middle = 0] = [
    finite[0],
    finite.at(-1),
    finite[Math.floor(finite.length * 0.75)],
  ];
  const wanted = summaries
    .filter((layout) => layout.names || layout.front)
    .map((layout) => valueOf(layout, key));
  const reach = Math.max(low + 2.5 * (middle - low), ...wanted.filter(Number.isFinite));
  const top = key === "cost" || key === "types" || reach === low ? high : Math.min(high, reach);
  const cut = top < high || finite.length < summaries.length;
  const rough = (top - low || Math.abs(top) || 1) / 4.5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(
    power * [1, 2, 5, 10].find((times) => times * power >= rough),
    key === "types" ? 1 : 0,
  );
  const first = Math.floor(low / step);
  const last = Math.max(cut ? Math.floor(top / step) + 1 : Math.ceil(top / step), first + 1);
  const ticks = Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
  const digits = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  return {
    range: [ticks[0], ticks.at(-1)],
    tickvals: ticks,
    ticktext: ticks.map((tick, at) => (cut && at === ticks.length - 1 ? "≥ " : "") + grouped(tick, digits)),
    at: (layout) => Math.min(valueOf(layout, key), ticks.at(-1)),
  };
}

const scales = new Map(page.columns.map((key) => [key, scaleOf(key)]));

const byCost = (a, b) => valueOf(a, "cost") - valueOf(b, "cost") || a.index - b.index;

/** The compliant layouts that no other beats on both cost and the chart's other axis, cheapest first. */
function frontOf(layouts) {
  const along = (layout) => valueOf(layout, filter.against);
  const front = [];
  const order = (a, b) => valueOf(a, "cost") - valueOf(b, "cost") || along(a) - along(b);
  for (const layout of layouts.filter(({ compliant }) => compliant).sort(order)) {
    if (!front.length || along(layout) < along(front.at(-1))) front.push(layout);
  }
  return front;
}

function switchedOn() {
  const [compliantOnly, frontOnly] = [byId("compliant-only").checked, byId("front-only").checked];
  return summaries.filter(
    (layout) =>
      (layout.compliant || !compliantOnly) &&
      (filter.front.has(layout) || !frontOnly) &&
      ["", `${layout.plan}`].includes(filter.plan),
  );
}

function matching() {
  const within = (value, ranges) => ranges.some(([low, high]) => low <= value && value <= high);
  return switchedOn().filter((layout) =>
    [...filter.ranges].every(([key, ranges]) => within(scales.get(key).at(layout), ranges)),
  );
}

function filtersFigure() {
  const rank = (layout) => layout.compliant + filter.front.has(layout);
  // Later lines are drawn on top.
  const rows = switchedOn().sort((a, b) => rank(a) - rank(b));
  const dimensions = filter.axes.map((key) => {
    const { at, ...ticks } = scales.get(key);
    return {
      name: key,
      label: key === "cost" ? word(key) : axisTitle(key),
      values: rows.map(at),
      constraintrange: filter.ranges.get(key),
      ...ticks,
    };
  });
  const line = {
    color: rows.map(rank),
    cmin: 0,
    cmax: 2,
    colorscale: [
      [0, filter.front.size ? "#d5dbe1" : "#b9c3cd"],
      [0.5, "#93cfb9"],
      [1, "#5b93c7"],
    ],
  };
  const trace = {
    type: "parcoords",
    dimensions,
    line,
    unselected: { line: { color: "#f1f3f5", opacity: 0.4 } },
    labelfont: { size: 0.87 * rem() },
    tickfont: { size: 0.8 * rem(), color: theme.ink },
    rangefont: { size: 1, color: "white" },
    labelangle: filter.axes.length > 10 ? -12 : 0,
  };
  const margin = { l: 4 * rem(), r: 4 * rem(), t: 3.1 * rem(), b: 0.7 * rem() };
  return {
    data: rows.length ? [trace] : [],
    layout: { margin, xaxis: { visible: false }, yaxis: { visible: false } },
  };
}

/** Plotly has changed its own copy of the axes: one was brushed, or dragged to another place. */
function readBrushes() {
  const { dimensions } = byId("filters").data[0];
  filter.axes = dimensions.map(({ name }) => name);
  filter.ranges.clear();
  for (const { name, constraintrange: ranges } of dimensions) {
    if (ranges?.length) filter.ranges.set(name, Array.isArray(ranges[0]) ? ranges : [ranges]);
  }
  byId("others").checked = true;
  showMatches();
}

function showMatches() {
  const rows = matching();
  fill(byId("count"), word("count", { count: grouped(rows.length), total: grouped(summaries.length) }));
  byId("cheapest-match").disabled = !rows.some((layout) => layout.compliant);
  byId("download-table").disabled = !rows.length;
  fill(byId("showing"), withOthers() && local(page.showing));
  draw(byId("trade-offs"), tradeOffFigure, {
    plotly_click: ({ points }) => choosePoint(points[0].customdata),
  });
}

function fillSelect(node, choices, current) {
  fill(
    node,
    choices.map(([value, label]) => new Option(label, value)),
  );
  node.value = current;
  return node;
}

function showFilters() {
  filter.front = new Set(frontOf(summaries));
  showCurves();
  const plans = page.plans.map(({ name }, at) => [at, name]);
  fillSelect(byId("plan-filter"), [["", word("all_plans")], ...plans], filter.plan).hidden = plans.length < 2;
  const unused = page.columns.filter((key) => key in page.criteria && !filter.axes.includes(key));
  fillSelect(
    byId("add-axis"),
    [["", word("add_axis")], ...unused.map((key) => [key, criterionLabel(key)])],
    "",
  );
  byId("front-label").title = word("front_help");
  byId("compliant-only").disabled = byId("front-only").disabled = !summaries.some(
    (layout) => layout.compliant,
  );
  draw(byId("filters"), filtersFigure, { plotly_restyle: readBrushes });
  showMatches();
}

views.push(showMatches);

const firstAxes = [...filter.axes];
for (const id of ["compliant-only", "front-only", "plan-filter"]) {
  byId(id).onchange = () => {
    filter.plan = byId("plan-filter").value;
    // The filters choose among the other layouts. A curve and its bound speak of them all.
    byId("others").checked = true;
    showFilters();
  };
}
byId("others").onchange = showMatches;
byId("add-axis").onchange = ({ target }) => {
  filter.axes.push(target.value);
  showFilters();
};
byId("clear-filters").onclick = () => {
  Object.assign(filter, { axes: [...firstAxes], ranges: new Map(), plan: "" });
  byId("compliant-only").checked = byId("front-only").checked = false;
  showFilters();
};
byId("cheapest-match").onclick = () =>
  show(
    layoutAt(
      matching()
        .filter((layout) => layout.compliant)
        .sort(byCost)[0].index,
    ),
  );
byId("download-table").onclick = () => downloadTable(matching().sort(byCost));
