// The price curves: one is chosen, and a limit moved along it picks the cheapest layout within it.

/** A curve's stops run from the tightest limit to the loosest. A full page may lack some of their layouts. */
const curves = new Map(
  page.curves.map((curve) => {
    const stops = curve.stops.filter(({ layout }) => layout < summaries.length);
    return [curve.key, { ...curve, stops, at: stops.length - 1 }];
  }),
);

const curveNow = () => curves.get(filter.against);
const stopNow = () => curveNow().stops[curveNow().at];
const withOthers = () => !curveNow() || byId("others").checked;

function layoutsOn({ stops }) {
  const own = new Set(stops.map(({ layout }) => layout));
  return summaries.filter(({ index, names, compliant }) => own.has(index) || (names && compliant));
}

function showLimit() {
  const curve = curveNow();
  byId("limit-label").hidden = byId("others-label").hidden = !curve;
  fill(byId("price"), curve ? local(stopNow().price) : word(AGAINST[filter.against]));
  fill(byId("beyond"), curve && local(curve.beyond));
  if (!curve) return;
  const last = curve.stops.length - 1;
  const text = local(stopNow().text);
  Object.assign(byId("limit"), { max: last, value: curve.at, disabled: !last, ariaValueText: text });
  fill(byId("limit-text"), text);
}

function moveLimit(at) {
  curveNow().at = at;
  showLimit();
  const layout = layoutAt(stopNow().layout);
  if (layout === state.shown) showMatches();
  else show(layout);
}

/** A layout of the curve takes the limit with it. */
function choosePoint(index) {
  const at = curveNow()?.stops.findIndex(({ layout }) => layout === index) ?? -1;
  if (at < 0) show(layoutAt(index));
  else moveLimit(at);
}

function chooseCurve(key) {
  filter.against = key;
  showFilters();
  const curve = curveNow();
  if (curve) moveLimit(curve.stops.findIndex(({ limit }) => limit >= curve.bargain));
}

function showCurves() {
  fill(byId("no-curves"), local(page.no_curves)).hidden = !page.no_curves;
  const choices = Object.entries(AGAINST).map(([key, label]) => [
    key,
    [element("b", word(label)), curves.has(key) && element("span.small", local(curves.get(key).headline))],
  ]);
  showSwitch(byId("against"), choices, filter.against, chooseCurve);
  showLimit();
}

byId("limit").oninput = ({ target }) => moveLimit(target.valueAsNumber);
