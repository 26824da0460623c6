// The app's screens, put together. The address says which is shown, and the server has all else.

const POLL_MS = 1000;
let state = { studies: {}, runs: [], reading: false };
let refreshes = 0;

function place() {
  const [, screen = "start", name = ""] = location.hash.match(/^#(study|run)\/(.+)$/) ?? [];
  return { screen, name: decodeURIComponent(name) };
}

const shownRun = () => place().screen === "run" && state.runs.find((run) => run.name === place().name);
const shownStudy = () => (place().screen === "study" ? place().name : (shownRun()?.study ?? ""));

function showScreen() {
  const [run, study] = [shownRun(), shownStudy()];
  const screen = run ? "run" : state.reading ? "study" : "start";
  for (const id of ["start", "study", "run"]) byId(id).hidden = id !== screen;
  const trail = [
    ["#", word("home")],
    state.reading && [screenAddress("study", study), study],
    run && [location.hash, word("result")],
  ].filter(Boolean);
  redraw("nav", trail, () => trail.flatMap(([href, label], at) => [at > 0 && element("span", "›"), link(href, {}, label)]));
  if (screen === "run") showRun(run, state);
  else if (screen === "study") showStudy(study, state);
  else showStart(state);
}

async function askState() {
  const [own, study] = [++refreshes, shownStudy()];
  const reply = await ask("state", { study }).catch((error) => error);
  if (own !== refreshes) return;
  if (reply instanceof Refusal) return showAlerts(reply.texts);
  byId("offline").hidden = !(reply instanceof Error);
  if (reply instanceof Error) return;
  // While Excel saves, the workbook is gone for a moment.
  const saving = !byId("study").hidden && place().screen === "study" && !reply.reading && !state.gone;
  state = saving ? { ...state, gone: true } : reply;
  // A run's study is known only once the run is.
  if (shownStudy() !== study) return askState();
  showScreen();
}

async function poll() {
  if (!document.hidden) await askState();
  setTimeout(poll, POLL_MS);
}

window.onhashchange = () => {
  showAlerts([]);
  byId("baseline").value = "";
  scrollTo(0, 0);
  askState();
};
prepareStart();
prepareStudy();
await askState();
start(() => {
  offerChoices();
  showPlan();
  showScreen();
});
setTimeout(poll, POLL_MS);
