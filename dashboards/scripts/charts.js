// Plotly figures, drawn when they come into view and sized to the screen.

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;", $: "&#36;" };
/** Text that Plotly shows as it is. */
const plain = (text) => text.replace(/[&<>{$]/g, (sign) => ENTITIES[sign]);
const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

const charts = new Map();

function dressed({ data, layout }) {
  const size = Math.round(rem() * 0.87);
  const template = structuredClone(theme.template);
  template.layout.font.size = template.layout.hoverlabel.font.size = size;
  for (const axis of ["xaxis", "yaxis"]) template.layout[axis].title = { font: { size }, standoff: size };
  return { data, layout: { ...layout, template } };
}

async function paint(node) {
  const chart = charts.get(node);
  if (!chart?.stale || !node.clientWidth) return;
  chart.stale = false;
  chart.size = `${node.clientWidth} ${node.clientHeight}`;
  const { data, layout } = dressed(chart.figure(node));
  const config = { ...theme.config, displayModeBar: false, showTips: false };
  // A zoom lasts until its button undoes it, or the figure names another `view`.
  const uirevision = `${layout.meta?.view} ${chart.resets}`;
  if (uirevision !== node.layout?.uirevision) node.querySelector(".unzoom")?.remove();
  // On axes of one scale, Plotly would put back the first range it was given in place of a narrower one.
  for (const axis of ["xaxis", "yaxis"]) delete node._fullLayout?.[axis]?._inputRange;
  await Plotly.react(
    node,
    data,
    { ...layout, uirevision, width: node.clientWidth, height: node.clientHeight },
    config,
  );
  if (!chart.listening) {
    for (const [name, handle] of Object.entries(chart.events)) node.on(name, handle);
    node.on("plotly_relayout", (change) =>
      noteZoom(
        node,
        Object.keys(change).some((key) => key.includes("range[")),
      ),
    );
  }
  chart.listening = true;
  node.dataset.drawn = String(!chart.stale);
}

const isZoomed = (node) => Boolean(node.querySelector(".unzoom"));

/** Offer a way back, and draw again, since a plan's marks grow with the zoom. */
function noteZoom(node, zoomed) {
  node.querySelector(".unzoom")?.remove();
  refresh(node);
  if (!zoomed) return;
  const reset = button(
    "unzoom",
    () => {
      charts.get(node).resets++;
      noteZoom(node, false);
    },
    word("unzoom"),
  );
  reset.dataset.word = "unzoom";
  node.append(reset);
}

function refresh(node) {
  const chart = charts.get(node);
  chart.stale = true;
  node.dataset.drawn = "false";
  if (chart.near) requestAnimationFrame(() => paint(node));
}

const nearView = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!charts.has(target)) continue;
      charts.get(target).near = isIntersecting;
      if (isIntersecting) paint(target);
    }
  },
  { rootMargin: "200px" },
);

const resized = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const size = charts.get(target)?.size;
    if (size && size !== `${target.clientWidth} ${target.clientHeight}`) refresh(target);
  }
});

addEventListener("beforeprint", () => charts.forEach((_, node) => paint(node)));

/** `figure` gives {data, layout}, and is called only when the chart can be seen. */
function draw(node, figure, events = {}) {
  if (!charts.has(node)) {
    charts.set(node, { events, resets: 0 });
    nearView.observe(node);
    resized.observe(node);
  }
  charts.get(node).figure = figure;
  refresh(node);
}

/** Free the charts inside a part of the page that is about to be replaced. */
function forgetCharts(parent) {
  for (const node of parent.querySelectorAll(".chart")) {
    charts.delete(node);
    nearView.unobserve(node);
    resized.unobserve(node);
    Plotly.purge(node);
  }
}

function pictureButton(node, name) {
  const save = async () => {
    await paint(node);
    download(
      `${name}.png`,
      await Plotly.toImage(node, { format: "png", scale: 2, width: null, height: null }),
    );
  };
  return Object.assign(button("quiet.picture", save, "↓ PNG"), { title: word("download_figure") });
}
