// Paragraphs, tables and charts that Python has laid out.

const DESIGN_REM_PX = 15;
const CHART_HEIGHT_PX = 360;

/** A cell is text, a pair of languages, or an element. */
function tableOf({ columns, rows, tones = [] }) {
  const align = (at) => (columns[at].numeric ? "number" : "");
  const head = columns.map(({ label, unit }, at) =>
    element(`th.${align(at)}`, local(label), unit && element("span.unit", ` (${local(unit)})`)),
  );
  const body = rows.map((row, index) =>
    element(
      `tr.${tones[index] ?? ""}`,
      row.map((cell, at) => element(`td.${align(at)}`, local(cell))),
    ),
  );
  return element(
    "div.scroll",
    element("table", element("thead", element("tr", head)), element("tbody", body)),
  );
}

function chartCard({ key, title, caption, figure }) {
  const { height = CHART_HEIGHT_PX, meta } = figure[0].layout;
  const chart = element("div.chart");
  chart.style.height = `${height / DESIGN_REM_PX}rem`;
  draw(chart, () => structuredClone(local(figure)));
  return element(
    `figure.card.${meta?.wide ? "" : "half"}`,
    element("div.card-head", element("h3", local(title)), pictureButton(chart, key)),
    chart,
    caption && element("figcaption", local(caption)),
  );
}

function blockOf(block) {
  if (block.type === "chart") return chartCard(block);
  if (block.type === "table") {
    return element("div.card", block.title && element("h3", local(block.title)), tableOf(block));
  }
  return (
    local(block.text) && element(block.tone === "plain" ? "p" : `p.note.${block.tone}`, local(block.text))
  );
}

/** Returns the links to the sections. */
function showSections(parent, sections) {
  const links = sections.map(({ key, title }, index) => [`${parent.id}-${index}-${key}`, local(title)]);
  forgetCharts(parent);
  fill(
    parent,
    sections.map(({ title, blocks }, index) => {
      const section = element(
        "section",
        element("h2", local(title)),
        element("div.blocks", blocks.map(blockOf)),
      );
      return Object.assign(section, { id: links[index][0] });
    }),
  );
  return links;
}
