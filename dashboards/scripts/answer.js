// The first screen: the verdict, the main figures, and the layouts worth a look.

function tile({ label, value, unit, note, tone }) {
  return element(
    "div.card.tile",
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

function pickCard(index, spec = "card.pick") {
  const layout = summaries[index];
  const open = () => {
    show(layoutAt(index));
    byId("layout").scrollIntoView();
  };
  const lines = [
    word("pick_response", layout.facts),
    layout.compliant
      ? word("pick_margin", layout.facts)
      : `${criterionLabel(layout.governing)} ${layout.facts.loading}`,
  ];
  return button(
    spec,
    open,
    element("span.pick-name", nameOf(layout), !layout.compliant && badge(layout)),
    element("span.pick-cost", layout.facts.cost, element("span.unit", ` ${layout.facts.extra}`)),
    lines.map((line) => element("span.small.muted", line)),
  );
}

const picks = page.names.map((_, index) => index).slice(0, summaries.length);

/** The recommended layout stands beside the cheapest, with the same mark for each device. */
function showPlans() {
  const { recommended, wishes } = page.answer;
  const shown = picks.includes(recommended) ? [...new Set([0, recommended])] : [];
  const marks = marksFor([0, ...shown].map(layoutAt));
  const paired = shown.length > 1;
  byId("answer").classList.toggle("paired", paired);
  byId("recommended-plan-part").hidden = !paired;
  ["answer-plan", "recommended-plan"].slice(0, 1 + paired).forEach((id, at) => {
    const layout = layoutAt(shown[at] ?? 0);
    const plan = page.plans.length > 1 ? ` · ${page.plans[layout.plan].name}` : "";
    const title = element("h3", word(layout.compliant ? "best_plan" : "nearest_plan") + plan);
    const head = shown.length ? pickCard(layout.index, "pick") : title;
    if (shown.length) head.firstChild.append(plan);
    fill(byId(`${id}-title`), head);
    draw(byId(id), (node) => planFigure(node, layout, { marks, brief: paired }));
  });
  fill(
    byId("wishes"),
    wishes.map(({ text, tone }, at) =>
      element(
        tone === "plain" ? "p.small" : `p.small.note.${tone}`,
        !at && element("b", word("recommended") + local([": ", "："])),
        local(text),
      ),
    ),
  );
  return shown;
}

function showAnswer() {
  const { compliant, title, basis, notices, tiles, reasons, remedies, remedy_notes } = page.answer;
  const { unfinished, running } = page.answer;
  const reload = running && !page.editing && button("", () => location.reload(), word("reload"));
  fill(byId("unfinished"), element("span", local(unfinished)), reload).hidden = !unfinished;
  fill(byId("verdict"), badge({ compliant }));
  fill(byId("headline"), local(title));
  fill(byId("basis"), local(basis));
  fill(
    byId("notices"),
    notices.map(({ text, tone }) => element(`p.note.${tone}`, local(text))),
  );
  showFileNotes(page.answer.file_notes);
  fill(byId("tiles"), tiles.map(tile)).hidden = !tiles.length;
  fill(
    byId("reasons"),
    element("h3", local(reasons.title)),
    element("ul", reasons.rows.map(reason)),
    reasons.note && element("p.small.muted", local(reasons.note)),
  ).hidden = !reasons.rows.length;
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
  // With no figures to show, the remedies go beside the plan rather than above it.
  if (!tiles.length) byId("reasons").after(byId("remedies"));

  byId("answer-plan-card").hidden = !summaries.length;
  byId("picks-part").hidden = picks.length < 2;
  if (!summaries.length) return;
  const above = showPlans();
  fill(byId("picks-title"), word(compliant ? "shortlist" : "nearest"));
  fill(byId("picks"), picks.filter((index) => !above.includes(index)).map((index) => pickCard(index)));
}

byId("compare-picks").onclick = () => {
  state.pins = picks.slice(0, MAX_PINS).map(layoutAt);
  update();
  byId("compare").scrollIntoView();
};
