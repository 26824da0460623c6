// Pinned layouts side by side, each against the first.

const COMPARED = [
  "cost",
  "extra",
  "delta_r_m",
  "clearance_needed_m",
  "base_shear_coefficient",
  "ts_s",
  "tt_s",
  "torsion_ratio",
  "types",
];

/** Positions are matched by name, since two layouts may stand on different support plans. */
function differences(layout, reference) {
  const held = (own, at) => (own.devices[at] < 0 ? undefined : `${own.devices[at]} ${own.counts[at]}`);
  const before = new Map(page.plans[reference.plan].names.map((name, at) => [name, held(reference, at)]));
  const { names } = page.plans[layout.plan];
  const ringed = names.flatMap((name, at) => (before.get(name) === held(layout, at) ? [] : [at]));
  const gone = [...before].filter(([name, option]) => option && !names.includes(name));
  return { ringed, count: ringed.length + gone.length };
}

function comparedPlan(layout, marks) {
  const { ringed, count } = differences(layout, state.pins[0]);
  const chart = element("div.chart");
  draw(chart, (node) => planFigure(node, layout, { ringed, ringName: word("differs"), marks }));
  const difference = layout === state.pins[0] ? word("reference") : word("differences", { count });
  const unpin = button("quiet.unpin", () => togglePin(layout), "✕");
  return element(
    "figure.card",
    element(
      "div.card-head",
      element(
        "div.controls",
        element("h3", nameOf(layout)),
        badge(layout),
        element("span.difference.muted", difference),
      ),
      pictureButton(chart, "compare"),
      Object.assign(unpin, { title: word("unpin"), ariaLabel: word("unpin") }),
    ),
    layout.changed && notes([layout.changed], "warning"),
    chart,
  );
}

function showComparison() {
  const { pins } = state;
  byId("compare-help").hidden = pins.length > 1;
  forgetCharts(byId("comparison"));
  if (!pins.length) return fill(byId("comparison"));
  const marks = marksFor(pins);
  const row = (label, cell, spec = "") => element(`tr.${spec}`, element("td", label), pins.map(cell));
  const figure = (text, tone = "") => element(`td.number.${tone}`, text);
  const heading = (text) => row(text, () => element("td"), "group");
  const usage = (name) => (layout) => {
    const index = Object.keys(layout.usage).indexOf(name);
    return index < 0 ? figure("–") : figure(usageCell(layout, index), layout.checks.tones[index]);
  };
  const units = (device) => (layout) =>
    figure(
      layout.counts.reduce((sum, count, at) => sum + (layout.devices[at] === device ? count : 0), 0) || "–",
    );
  const rows = [
    page.plans.length > 1 && row(word("support_plan"), (layout) => figure(page.plans[layout.plan].name)),
    pins.some((layout) => layout.changed) &&
      row("", (layout) => element("td.warning.small", local(layout.changed))),
    ...COMPARED.filter((key) => pins.some((layout) => layout.facts[key])).map((key) =>
      row(titleOf(key), (layout) => figure(layout.facts[key] || "–")),
    ),
    heading(word("ratio")),
    ...[...new Set(pins.flatMap((layout) => Object.keys(layout.usage)))].map((name) =>
      row(criterionLabel(name) + (page.criteria[name].waived ? word("waived_mark") : ""), usage(name)),
    ),
    heading(word("units")),
    ...[...marks.keys()].sort((a, b) => a - b).map((device) => row(page.devices[device].id, units(device))),
  ];
  const head = element(
    "tr",
    element("th"),
    pins.map((layout) => element("th.number", nameOf(layout), " ", badge(layout))),
  );
  fill(
    byId("comparison"),
    pins.map((layout) => comparedPlan(layout, marks)),
    element("div.card.wide", element("table", element("thead", head), element("tbody", rows))),
  );
}

views.push(showComparison);
