// Cost against a response, and the clicked layout at a glance beside it.

const GLANCE = ["cost", "delta_r_m", "base_shear_coefficient", "loading"];
const FAILING_COLOUR = "#c3cad2";
const PASSING_COLOUR = "#58b394";

function pointHover(layout) {
  const lines = GLANCE.map((key) => `${word(key)}: ${layout.facts[key]} ${plain(unitOf(key))}`);
  return [
    `<b>${plain(nameOf(layout))}</b>  ${verdictWord(layout)}`,
    ...lines,
    `${word("governing")}: ${criterionLabel(layout.tightest)}`,
  ].join("<br>");
}

function tradeOffFigure() {
  const scale = scales.get(filter.against);
  const curve = curveNow();
  const rows = withOthers() ? matching() : layoutsOn(curve);
  const unit = rem() / DESIGN_REM_PX;
  const points = (layouts, name, marker) => ({
    x: layouts.map(scale.at),
    y: layouts.map((layout) => valueOf(layout, "cost")),
    name,
    mode: "markers",
    customdata: layouts.map((layout) => layout.index),
    hovertext: layouts.map(pointHover),
    hoverinfo: "text",
    marker: { ...marker, size: marker.size * unit },
  });
  const passing = rows.filter((layout) => layout.compliant);
  const still = { hoverinfo: "skip", showlegend: false };
  const guide = (name, place, color) => ({
    type: "line",
    ...place,
    name,
    showlegend: true,
    layer: "below",
    line: { color, dash: "dash", width: 1.5 },
  });
  const shapes = [];
  if (curve) {
    const { limit } = stopNow();
    const upright = { yref: "paper", y0: 0, y1: 1, x0: limit, x1: limit };
    shapes.push({ ...guide(word("limit"), upright, theme.ink), showlegend: false, layer: "above" });
  } else if (page.lower_bound !== null) {
    const level = { xref: "paper", x0: 0, x1: 1, y0: page.lower_bound, y1: page.lower_bound };
    shapes.push(guide(word("lower_bound"), level, theme.muted));
  }
  if (!curve && filter.against === "loading") {
    shapes.push(guide(word("limit"), { yref: "paper", y0: 0, y1: 1, x0: 1, x1: 1 }, theme.fail));
  }
  const underBound = page.lower_bound - (scales.get("cost").range[1] - page.lower_bound) * 0.04;
  const floor = page.lower_bound !== null && { autorangeoptions: { include: underBound } };
  const outlined = { line: { color: "white", width: 1 } };
  const named = (compliant) => rows.filter((layout) => layout.names && layout.compliant === compliant);
  const frontLine = {
    ...points(frontOf(rows), "", { size: 0 }),
    ...still,
    mode: "lines",
    line: { shape: "vh", color: theme.accent, width: 1.2 },
  };
  const onFront = (layout) => !withOthers() || filter.front.has(layout);
  const data = [
    ...(curve ? structuredClone(local(curve.traces)) : [frontLine]),
    points(
      rows.filter((layout) => !layout.compliant),
      word("failing"),
      { symbol: "x", size: 5.5, color: FAILING_COLOUR },
    ),
    points(
      passing.filter((layout) => !onFront(layout)),
      word("compliant"),
      { size: 6, color: PASSING_COLOUR, opacity: 0.6 },
    ),
    {
      ...points(passing.filter(onFront), word("front"), { size: 6, color: theme.accent }),
      showlegend: withOthers(),
    },
    points(named(false), word(page.answer.compliant ? "baseline_failing" : "nearest"), {
      symbol: "x",
      size: 12,
      color: theme.fail,
      ...outlined,
    }),
    points(named(true), word("named"), { symbol: "diamond", size: 12, color: "#e08a1e", ...outlined }),
    {
      ...points([state.shown], "", { symbol: "circle-open", size: 22, color: theme.ink, line: { width: 2 } }),
      ...still,
    },
  ];
  const cut =
    scale.ticktext.at(-1).startsWith("≥") && rows.some((layout) => scale.at(layout) === scale.range[1]);
  return {
    data,
    layout: {
      xaxis: {
        title: { text: titleOf(filter.against) },
        zeroline: false,
        ...(cut && { tickvals: scale.tickvals, ticktext: scale.ticktext }),
        ...(filter.against === "loading" && { autorangeoptions: { include: [0.97, 1.01] } }),
        ...(filter.against === "types" && { dtick: 1, tickvals: undefined }),
        ...(!withOthers() && { range: [...curve.ranges[0]] }),
      },
      yaxis: {
        title: { text: plain(titleOf("cost")) },
        zeroline: false,
        ...(withOthers() ? floor : { range: [...curve.ranges[1]] }),
      },
      legend: fixedLegend(),
      margin: { l: 4, r: 12, t: 4, b: 4 },
      shapes,
      meta: { view: `${filter.against} ${withOthers()}` },
    },
  };
}

function showGlance() {
  const layout = state.shown;
  fill(byId("glance-head"), element("h3", nameOf(layout)), badge(layout));
  fill(byId("glance-notes"), layout.changed && notes([layout.changed], "warning"));
  fill(
    byId("glance-facts"),
    factList(layout, GLANCE, (key) =>
      key === "loading" && layout.tightest ? `${word(key)} · ${criterionLabel(layout.tightest)}` : word(key),
    ),
  );
  fill(
    byId("glance-actions"),
    pinButton(layout),
    button("", () => byId("layout").scrollIntoView(), `${word("details")} ↓`),
    historyBadge(layout),
    !layout.warnings && element("span.badge.warning", word("warnings_unknown")),
    layout.warnings?.length > 0 &&
      element("span.badge.warning", word("warnings", { count: layout.warnings.length })),
  );
  draw(byId("glance-plan"), (node) => planFigure(node, layout, { bare: true }));
}

views.push(showGlance);
