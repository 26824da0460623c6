// The first screen: the layout to take, the systems side by side, and the cheapest with its bound.

function tile({ label, value, unit, note, tone }) {
  return element(
    "div.tile",
    element("h3", local(label)),
    element(`p.figure.${tone}`, value, unit && element("span.unit", ` ${local(unit)}`)),
    element("p.small.muted", local(note)),
  );
}

function reason({ name, utilisation, text, tone }) {
  return element(
    `li.${tone ?? ""}`,
    element("span", criterionLabel(name)),
    text && [meter(utilisation, tone), element(`b.number.${tone}`, text)],
  );
}

function openLayout(index) {
  show(layoutAt(index));
  byId("layout").scrollIntoView();
}

const peakLine = ([text, over]) => element(`span.small.${over ? "over" : "muted"}`, local(text));

/** What a card must say beside a layout's name. */
const reservations = (layout) => [
  !layout.compliant && badge(layout),
  layout.provisos > 0 && element("span.badge.warning", word("with_provisos")),
  historyBadge(layout),
].filter(Boolean);

const costOf = ({ facts }) => element("span.pick-cost", facts.cost, element("span.unit", ` ${facts.extra}`));

function pickCard(index) {
  const layout = layoutAt(index);
  const lines = [
    word("pick_response", layout.facts),
    layout.compliant
      ? word("pick_margin", layout.facts)
      : `${criterionLabel(layout.governing)} ${layout.facts.loading}`,
  ];
  return button(
    "card.pick",
    () => openLayout(index),
    element("span.pick-name", nameOf(layout), reservations(layout)),
    costOf(layout),
    lines.map((line) => element("span.small.muted", line)),
    layout.history && peakLine(layout.history.peaks[0]),
  );
}

/** A system or a maker: its layout, or what blocks it. */
function comparedCard({ label, bound, layout: index }) {
  const proved = element("span.small.muted", local(bound));
  if (index === null || index >= summaries.length) {
    return element("div.card.pick.blocked", element("span.pick-name", local(label)), proved);
  }
  const layout = layoutAt(index);
  const { delta_r_m, base_shear_coefficient, ts_s } = layout.facts;
  const chart = element("div.chart");
  draw(chart, (node) => {
    const figure = planFigure(node, layout, { bare: true });
    return { ...figure, layout: { ...figure.layout, hovermode: false, dragmode: false } };
  });
  const lines = [`δr ${delta_r_m} m`, `CB ${base_shear_coefficient}`, `Ts ${ts_s} s`];
  return button(
    "card.pick.system",
    () => openLayout(index),
    element("span.pick-name", local(label), reservations(layout)),
    element("span.tall", costOf(layout), proved, lines.map((line) => element("span.small", line))),
    chart,
    layout.history && peakLine(layout.history.peaks[0]),
  );
}

function showCompared() {
  forgetCharts(byId("compared"));
  fill(
    byId("compared"),
    page.answer.compared.map(({ title, scope, cards }) =>
      element(
        "div",
        element("div.controls", element("h3", local(title)), element("span.small.muted", local(scope))),
        element("div.systems", cards.map(comparedCard)),
      ),
    ),
  ).hidden = !page.answer.compared.length;
}

/** Beside a recommended layout, the cheapest has one line. */
function showCheapest() {
  const { recommended, basis } = page.answer;
  fill(byId("basis"), recommended === null && local(basis));
  byId("cheapest").hidden = recommended === null;
  if (recommended === null) return;
  const layout = layoutAt(0);
  const name = element("span.pick-name", word("cheapest"));
  fill(
    byId("cheapest"),
    button("pick", () => openLayout(0), name, costOf(layout), reservations(layout)),
    element("p.small.muted", local(basis)),
  );
}

/** The layout that the page opens on. */
function showLead() {
  const layout = layoutAt(leadIndex);
  const plan = page.plans.length > 1 ? ` · ${page.plans[layout.plan].name}` : "";
  const title = !layout.compliant ? "nearest_plan" : layout.zones ? "zones_plan" : "best_plan";
  fill(byId("answer-plan-title"), word(title) + plan);
  fill(byId("answer-open"), `${word("details")} ↓`).onclick = () => openLayout(leadIndex);
  draw(byId("answer-plan"), (node) => planFigure(node, layout));
  const { extra } = layout.facts;
  fill(byId("verdict-more"), extra && element("span.muted", `${word("extra")} ${extra}`), historyBadge(layout));
  const peaks = layout.history?.peaks.map(peakLine);
  fill(byId("history"), peaks && [element("b.small", word("history")), ...peaks]).hidden = !peaks;
}

const picks = page.names.map((_, index) => index).slice(0, Math.min(page.picks, summaries.length));

function showAnswer() {
  const { compliant, title, notices, folded, dropped, tiles, reasons, remedies, remedy_notes } = page.answer;
  const { unfinished, running, recommended } = page.answer;
  const reload = running && !page.editing && button("", () => location.reload(), word("reload"));
  fill(byId("unfinished"), element("span", local(unfinished)), reload).hidden = !unfinished;
  const history = summaries.length ? layoutAt(leadIndex).history : null;
  fill(byId("verdict"), badge({ compliant, history }));
  fill(byId("headline"), local(title));
  fill(
    byId("notices"),
    notices.map(({ text, tone }) => element(`p.note.${tone}`, local(text))),
  );
  fill(byId("wishes"), notes(dropped, "plain"));
  showFolded(byId("folded"), folded);
  fill(byId("tiles"), tiles.map(tile)).hidden = !tiles.length;
  fill(
    byId("reasons"),
    element("h3", local(reasons.title)),
    element("ul", reasons.rows.map(reason)),
    reasons.note && element("p.small.muted", local(reasons.note)),
  ).hidden = !reasons.rows.length || recommended !== null;
  fill(
    byId("remedies"),
    element("h3", word("remedies")),
    element(
      "ul",
      remedies.map(({ text, cost }) =>
        element("li", capitalised(local(text)), element("p.small.muted", local(cost))),
      ),
    ),
    remedy_notes.map((text) => element(remedies.length ? "p.small.muted" : "p", local(text))),
  ).hidden = !remedy_notes.length;
  showCompared();
  showCheapest();

  byId("answer-plan-card").hidden = !summaries.length;
  const others = picks.filter((index) => !compliant || (index && index !== leadIndex));
  byId("picks-part").hidden = picks.length < 2;
  if (!summaries.length) return;
  showLead();
  fill(byId("picks-title"), word(compliant ? "shortlist" : "nearest"));
  fill(byId("picks"), others.map(pickCard));
}

byId("compare-picks").onclick = () => {
  state.pins = picks.slice(0, MAX_PINS).map(layoutAt);
  update();
  byId("compare").scrollIntoView();
};
