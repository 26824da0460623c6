// The start screen: earlier work, and the four ways to a new study.

const TYPING_MS = 150;
// The draft's grid lines, and the bays that are left out, as "X1-X2,Y2-Y3".
const draft = { x: [], y: [], omit: new Set(), faults: [], badSpans: false, asked: 0 };

const bayName = (i, j) => `X${i + 1}-X${i + 2},Y${j + 1}-Y${j + 2}`;
const bays = () => draft.x.slice(1).flatMap((_, i) => draft.y.slice(1).map((_, j) => [i, j]));
const metres = (value) => String(Number(value.toFixed(3)));

function drawn(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return fill(node, text);
}

function bayShape([i, j]) {
  const { x, y, omit } = draft;
  const name = bayName(i, j);
  const box = { x: x[i], y: -y[j + 1], width: x[i + 1] - x[i], height: y[j + 1] - y[j] };
  const state = { class: omit.has(name) ? "omitted" : "", "aria-checked": !omit.has(name) };
  const shape = drawn("rect", { ...box, ...state, role: "checkbox", "aria-label": name, tabindex: 0 });
  shape.onclick = () => {
    if (!omit.delete(name)) omit.add(name);
    showPlan();
    checkDraft();
  };
  shape.onkeydown = (event) => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    shape.onclick();
  };
  return shape;
}

function showPlan() {
  const { x, y, omit, faults } = draft;
  fill(byId("draft-faults"), sayings(faults, "fail"));
  byId("make").disabled = faults.length > 0;
  byId("bays").classList.toggle("stale", draft.badSpans);
  if (!x.length) return;
  const [width, depth] = [x.at(-1), y.at(-1)];
  const size = Math.max(width / 2, depth) / 20;
  const kept = bays().filter((bay) => !omit.has(bayName(...bay)));
  const corners = kept.flatMap(([i, j]) => [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]]);
  const supports = [...new Map(corners.map((corner) => [String(corner), corner])).values()];
  const label = (at, up, text) => drawn("text", { x: at, y: -up, "font-size": size }, text);
  const focused = document.activeElement.closest("#bays rect")?.ariaLabel;
  byId("bays").setAttribute("viewBox", [-3 * size, -depth - 2 * size, width + 6 * size, depth + 4.5 * size]);
  fill(
    byId("bays"),
    bays().map(bayShape),
    supports.map(([i, j]) => drawn("circle", { cx: x[i], cy: -y[j], r: size / 3 })),
    x.map((at, i) => label(at, -1.3 * size, `X${i + 1}`)),
    y.map((at, j) => label(-1.6 * size, at, `Y${j + 1}`)),
    x.slice(1).map((at, i) => label((at + x[i]) / 2, depth + size, metres(at - x[i]))),
    y.slice(1).map((at, j) => label(width + 1.6 * size, (at + y[j]) / 2, metres(at - y[j]))),
  );
  if (focused) byId("bays").querySelector(`[aria-label="${focused}"]`)?.focus();
  fill(byId("bays-caption"), word("bays", { x: metres(width), y: metres(depth), supports: supports.length }));
}

const frameFields = () => ({
  spans: `${byId("spans-x").value}x${byId("spans-y").value}`,
  omit: [...draft.omit],
  height_m: Number(byId("height").value),
});

/** The server reads the spans, so that the plan is the one that the study will have. */
async function checkDraft() {
  const asked = ++draft.asked;
  let [faults, badSpans] = [[], true];
  try {
    const lines = await ask("plan", { ...frameFields(), omit: [] });
    if (asked !== draft.asked) return;
    Object.assign(draft, lines);
    badSpans = false;
    draft.omit = new Set(bays().map((bay) => bayName(...bay)).filter((name) => draft.omit.has(name)));
    if (draft.omit.size) await ask("plan", frameFields());
  } catch (error) {
    faults = error.texts ?? [];
  }
  if (asked !== draft.asked) return;
  Object.assign(draft, { faults, badSpans });
  showPlan();
}

/** A use sets what the user has not. */
function takeUsual() {
  const { grid, storeys, storey_height_m: height, structure } = page.uses[byId("use").value];
  const [x, y] = grid.split("x");
  for (const [id, value] of Object.entries({ "spans-x": x, "spans-y": y, storeys, height, structure })) {
    if (!byId(id).dataset.typed) byId(id).value = value;
  }
  checkDraft();
}

function offerChoices() {
  const labelled = (names) => names.map((name) => [name, word(`choice_${name}`)]);
  offer("use", labelled(page.choices.use));
  offer("model-use", labelled(page.choices.use));
  offer("structure", labelled(page.choices.structure));
  offer("example", Object.entries(page.examples).map(([name, label]) => [name, local(label)]));
  byId("title").placeholder = word("untitled");
  fill(byId("folder"), word("folder", page));
}

function prepareStart() {
  offerChoices();
  byId("use").value = "apartment";
  byId("model-use").value = "office";
  takeUsual();
  let typing;
  byId("draft").oninput = ({ target }) => {
    target.dataset.typed = "true";
    clearTimeout(typing);
    typing = setTimeout(checkDraft, TYPING_MS);
  };
  byId("use").onchange = takeUsual;
  byId("draft").onsubmit = (event) => {
    event.preventDefault();
    const title = byId("title").value.trim() || word("untitled");
    const building = { storeys: Number(byId("storeys").value), structure: byId("structure").value };
    act(async () => goToStudy(await ask("draft", { title, use: byId("use").value, ...building, ...frameFields() })));
  };
  uploadFrom("model-file", () => ({ use: byId("model-use").value }));
  uploadFrom("book-file", () => ({}));
  byId("copy-example").onclick = () =>
    act(async () => goToStudy(await ask("example", { example: byId("example").value })));
  byId("open-folder").onclick = () => openOnDesktop("");
}

function showStart({ studies, runs }) {
  const latestFirst = Object.entries(studies).sort((one, other) => other[1] - one[1]);
  byId("earlier").hidden = !latestFirst.length && !runs.length;
  redraw("studies", studies, () =>
    latestFirst.map(([name, saved]) =>
      link(screenAddress("study", name), {}, element("b", name), element("span.when.small.muted", when(saved))),
    ),
  );
  showRuns("runs", runs);
}
