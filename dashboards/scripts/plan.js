// A layout's plan, to scale.

const USAGE_COLOURS = [
  [0, "#eef4f9"],
  [0.5, "#9dc3e6"],
  [0.8, "#3f83c1"],
  [1, "#123c66"],
];
const CENTRES = [
  ["centre_of_mass", "cross-thin-open", theme.ink],
  ["centre_of_stiffness", "x-thin-open", theme.fail],
];

const fixedLegend = () => ({ itemclick: false, itemdoubleclick: false, font: { size: 0.82 * rem() } });

/** The mark of each device of these layouts. */
function marksFor(layouts) {
  const used = new Set(
    layouts.flatMap((layout) => layout.devices.filter((device) => device >= 0).sort((a, b) => a - b)),
  );
  return new Map([...used].map((device) => [device, page.marks[device]]));
}

function optionText(layout, at) {
  if (layout.devices[at] < 0) return word("empty");
  return page.devices[layout.devices[at]].id + (layout.counts[at] > 1 ? ` × ${layout.counts[at]}` : "");
}

function positionHover(layout, at) {
  const plan = page.plans[layout.plan];
  const axis = plan.axes[at] ? ` (${plan.axes[at]})` : "";
  const readings = Object.entries(at < plan.supports ? (layout.supports ?? {}) : {}).map(
    ([name, own]) =>
      `${criterionLabel(name)}: ${usageText(own, at)}${own.pressure ? ` (${pressureText(own, at)} MPa)` : ""}`,
  );
  return [`<b>${plain(plan.names[at])}</b>${axis}  ${plain(optionText(layout, at))}`, ...readings].join(
    "<br>",
  );
}

// Python sends these as whole thousandths and hundredths, already rounded.
const usageText = ({ usage }, at, digits = 3) =>
  usage[at] === null ? "∞" : grouped(usage[at] / 1000, digits);
const pressureText = ({ pressure }, at) => (pressure[at] === null ? "∞" : grouped(pressure[at] / 100, 2));
const overLimit = ({ usage }, at) => usage[at] === null || usage[at] > 1000;

/** An axis from grid.py, with the names and dimensions that have room at this scale. */
function fittedAxis({ axis, labels }, emPerMetre) {
  const own = structuredClone(axis);
  if (!labels) return own;
  const shown = labels.filter(([, , needs]) => needs <= emPerMetre);
  return { ...own, tickvals: shown.map(([at]) => at), ticktext: shown.map(([, text]) => text) };
}

/** The legend's lines: a zone each, lettered, if the layout has zones, or else a device each. */
function groupsOf(layout, marks, byZone) {
  const { names } = page.plans[layout.plan];
  const where = (test) => names.flatMap((_, at) => (layout.devices[at] >= 0 && test(at) ? [at] : []));
  if (!byZone || !layout.zones) {
    return [...marks.keys()]
      .map((device) => ({ held: where((at) => layout.devices[at] === device), letter: "", label: "" }))
      .filter(({ held }) => held.length);
  }
  return layout.zones
    .map(([name, members]) => ({ name, held: where((at) => members.includes(names[at])) }))
    .filter(({ held }) => held.length)
    .map(({ name, held }, at) => {
      const letter = at < 26 ? String.fromCharCode(65 + at) : String(at + 1);
      return { held, letter, label: `<b>${letter}</b> ${plain(local(name))}: ` };
    });
}

/**
 * Options: `criterion` colours the supports by its utilisation, `ringed` lists positions to ring,
 * `marks` are shared with other plans, and `bare` leaves out the grid's labels, the zones and the legend.
 */
function planFigure(
  node,
  layout,
  { criterion, ringed = [], ringName = "", marks = marksFor([layout]), bare } = {},
) {
  const plan = page.plans[layout.plan];
  const legendBeside = !bare && node.clientWidth > 30 * rem();
  const room = [
    node.clientWidth - (bare ? 1 : legendBeside ? (layout.zones ? 20 : 16) : 6) * rem(),
    node.clientHeight - (bare ? 0 : legendBeside ? 5 : 8) * rem(),
  ];
  const scaleOf = (ranges, border = 0) =>
    Math.min(...ranges.map(([low, high], axis) => Math.max(room[axis] - 2 * border, rem()) / (high - low)));
  const extents = [plan.x, plan.y].map((values) => [Math.min(...values), Math.max(...values)]);
  // The border holds the outermost marks with their labels.
  const hasCounts = layout.counts.some((count) => count > 1);
  const border = (hasCounts ? 2.3 : bare ? 0.45 : layout.zones ? 1.5 : 2.3) * rem();
  const padding = border / scaleOf(extents, border) || 1;
  // A zoom is handed back: the padding follows the chart's size, and Plotly drops a zoom when a range changes.
  const ranges =
    isZoomed(node) && node.layout.meta.view === layout.plan
      ? [[...node.layout.xaxis.range], [...node.layout.yaxis.range]]
      : extents.map(([low, high]) => [low - padding, high + padding]);
  const scale = scaleOf(ranges);
  const pitch = plan.spacing * scale;
  const size = Math.max(3, Math.min(pitch * 0.5, 1.45 * rem()));
  const positions = plan.names.map((_, at) => at);
  const points = (held, more) => ({
    x: held.map((at) => plan.x[at]),
    y: held.map((at) => plan.y[at]),
    customdata: held,
    mode: "markers",
    hovertext: held.map((at) => positionHover(layout, at)),
    hoverinfo: "text",
    ...more,
  });
  const usage = layout.supports?.[criterion];
  const halo = { size: size * 1.75 + 2, color: "#fbdcef", line: { color: "#c2188b", width: 1.2 } };
  const data = [
    points(ringed, {
      name: ringName,
      showlegend: Boolean(ringName),
      legendrank: 1,
      marker: halo,
      hoverinfo: "skip",
    }),
  ];

  for (const { held, letter, label } of groupsOf(layout, marks, !bare && !usage && !ringName)) {
    const device = layout.devices[held[0]];
    const { symbol, colour } = marks.get(device);
    const units = held.reduce((sum, at) => sum + layout.counts[at], 0);
    const outline = symbol.includes("open") ? 1.5 : 0.6;
    const marker = { symbol, size, color: colour, line: { color: theme.ink, width: size > 6 ? outline : 0 } };
    let text = held.map((at) =>
      pitch > (letter ? 0.55 : 1.2) * rem() ? letter + (layout.counts[at] > 1 ? `×${layout.counts[at]}` : "") : "",
    );
    if (held[0] >= plan.supports) {
      marker.size *= 0.85;
      marker.angle = held.map((at) => (plan.axes[at] === "y" && symbol.startsWith("bowtie") ? 90 : 0));
      if (usage) marker.color = "white";
    } else if (usage) {
      Object.assign(marker, {
        color: held.map((at) => (usage.usage[at] ?? 1000) / 1000),
        coloraxis: "coloraxis",
      });
      text = held.map((at) => (pitch > 2.9 * rem() ? usageText(usage, at) : ""));
    }
    data.push(
      points(held, {
        name: `${label}${plain(page.devices[device].id)} (${units})`,
        marker,
        text,
        mode: "markers+text",
        textposition: usage ? "bottom center" : "top right",
        textfont: { size: (pitch > 1.2 * rem() ? 0.75 : 0.6) * rem() },
        cliponaxis: false,
        showlegend: !usage,
      }),
    );
  }

  const overlay = (held, name, marker, hover = {}) =>
    held.length && data.push(points(held, { name, marker, ...hover }));
  overlay(
    positions.filter((at) => layout.devices[at] < 0),
    word("empty"),
    { symbol: "square-open", size: size * 0.45, color: theme.faint, line: { width: 1.2 } },
  );
  overlay(
    positions.filter((at) => usage && at < plan.supports && overLimit(usage, at)),
    word("over_limit"),
    { symbol: "circle-open", size: size * 1.6 + 3, color: theme.fail, line: { width: 2 } },
    { hoverinfo: "skip" },
  );

  for (const [key, symbol, color] of CENTRES) {
    const [x, y] = layout[key] ?? plan[key];
    data.push({
      x: [x],
      y: [y],
      name: word(key),
      mode: "markers",
      hoverinfo: "skip",
      marker: {
        symbol,
        color,
        size: (key === "centre_of_mass" ? 1 : 0.7) * Math.max(size, bare ? 5 : 9),
        line: { width: 2 },
      },
    });
  }

  const axis = (along) => {
    const own = { ...fittedAxis(plan.grid[along], scale / (0.75 * rem())), range: ranges[along] };
    if (!bare) return { ...own, tickfont: { size: 0.75 * rem() } };
    return { ...own, showticklabels: false, showline: false, title: {}, minor: { ...own.minor, ticks: "" } };
  };
  return {
    data,
    layout: {
      xaxis: axis(0),
      yaxis: { ...axis(1), scaleanchor: "x" },
      margin: { l: 4, r: 4, t: 4, b: 4 },
      showlegend: !bare,
      legend: {
        ...fixedLegend(),
        itemsizing: "constant",
        ...(legendBeside
          ? { orientation: "v", x: 1.01, y: usage ? 0 : 0.5, yanchor: usage ? "bottom" : "middle" }
          : { y: 1, maxheight: 0.35 }),
      },
      coloraxis: {
        cmin: 0,
        cmax: 1,
        colorscale: USAGE_COLOURS,
        colorbar: {
          title: { text: word("ratio"), font: { size: 0.87 * rem() } },
          thickness: 0.7 * rem(),
          len: 0.68,
          y: 1,
          yanchor: "top",
          outlinewidth: 0,
        },
      },
      meta: { view: layout.plan },
    },
  };
}
