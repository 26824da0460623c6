// Draws every chart at once, at its printed size.

const { figures, template } = JSON.parse(document.getElementById("sheet-data").textContent);
template.layout.font.size = 10;

await Promise.all([...document.querySelectorAll("[data-figure]")].map((node) => {
  const { data, layout } = figures[node.dataset.figure];
  const size = { width: node.clientWidth, height: node.clientHeight };
  return Plotly.newPlot(node, data, { ...layout, ...size, template }, { staticPlot: true });
}));
document.body.dataset.ready = "true";
