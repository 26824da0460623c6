// A run's screen: its progress, its jobs and its page; and the lists of runs.

const EXIT = { done: 0, notCompliant: 1, interrupted: 130 };

const latestRuns = (runs) => [...runs].sort((one, other) => (other.saved ?? 1e12) - (one.saved ?? 1e12));
const isOutdated = (run, reading) => Boolean(reading && run.inputs_hash && reading.hash !== run.inputs_hash);
const startJob = (run, job) => act(() => ask("start", { run: run.name, job, language }));

/** The answer, and whatever qualifies it. */
function summaryOf(run, reading) {
  const going = run.job?.going;
  const tags = {
    searching: going,
    unfinished: !going && run.saved && !run.finished,
    provisos: run.provisos?.length,
    quick_only: run.quick,
    compared: run.baseline,
    changed: isOutdated(run, reading),
  };
  return [run.old ? word("old") : local(run.headline) || word("no_result"), ...Object.keys(tags).filter((key) => tags[key])];
}

const summaryNodes = ([text, ...tags]) => [element("span", text), ...tags.map((key) => element("span.tag", word(key)))];

/** With the `reading` of a study, these are its own runs. */
function showRuns(id, runs, reading) {
  const rows = latestRuns(runs).map((run) => [run.name, run.study, run.saved, summaryOf(run, reading)]);
  redraw(id, rows, () => {
    if (!rows.length && !reading) return element("p.muted", word("no_runs"));
    return rows.map(([name, study, saved, summary]) =>
      link(
        screenAddress("run", name),
        {},
        element("b", reading ? word("result") : (study ?? name)),
        summaryNodes(summary),
        element("span.when.small.muted", when(saved)),
      ),
    );
  });
}

function runButtons(run) {
  const { job } = run;
  const stop = () => act(() => ask("stop", { run: run.name }));
  const idle = run.search && !job?.going;
  return [
    job?.going && Object.assign(button("", stop, word("stop")), { id: "stop", disabled: !job.wanted }),
    idle && !run.finished && button("primary", () => startJob(run, run.search), word("resume")),
    idle && run.finished && run.quick && button("", () => startJob(run, "run"), word("complete")),
    run.page > 0 && link(fileAddress(`runs/${run.name}/dashboard.html`), { target: "_blank" }, word("new_tab")),
  ];
}

function showProgress(job) {
  const going = job?.going;
  redraw("progress", going && job.name, () => {
    if (!going) return [];
    const { label } = page.jobs[job.name];
    const what = label ? word("working", { job: local(label) }) : word("searching");
    const line = Object.assign(element("span"), { id: "progress-line" });
    return [element("p.row", element("progress"), element("b", what), line), element("p.small.muted", word("may_close"))];
  });
  if (going) fill(byId("progress-line"), job.wanted ? tidy(job.lines.at(-1) ?? word("preparing")) : word("stopping"));
}

/** How the last job ended. */
function endingNotes(job) {
  if (!job || job.going) return [];
  const { label, files } = page.jobs[job.name];
  const say = (key, tone) => notes([word(key, { job: local(label) })], tone);
  if (job.exit === EXIT.interrupted) return say("interrupted", "");
  if (job.exit === EXIT.done) return label && !files ? say("added", "") : [];
  if (job.exit === EXIT.notCompliant && !label) return [];
  if (job.exit === EXIT.notCompliant) return say(files ? "not_compliant" : "exceeded", "fail");
  return [...say("failed", "fail"), ...sayings(job.lines.slice(-8), "fail")];
}

function fileRow(run, name) {
  const path = `runs/${run.name}/${name}`;
  const download = `${run.study ?? run.name}-${name.split("/").at(-1)}`;
  return element(
    "p.row.small",
    element("b", name.split(".").at(-1).toUpperCase()),
    name.endsWith(".html")
      ? link(fileAddress(path), { target: "_blank" }, word("open"))
      : link("#", { onclick: () => (openOnDesktop(path), false) }, word("open")),
    link(fileAddress(path), { download }, word("download")),
  );
}

function jobCard(run, [name, { label, about, files }]) {
  const start = button("", () => startJob(run, name), word(files ? "do_make" : "do_run"));
  start.disabled = Boolean(run.job?.going || !run.finished || run.cost === null);
  // A file that is older than the result may be of another layout.
  const made = (files ?? []).map((file) => file.replace("{language}", language)).filter((file) => run.files[file] >= run.saved);
  const card = element(
    "div.card",
    element("div.card-head", element("h3", local(label)), start),
    element("p.small.muted", local(about)),
    !run.old && made.map((file) => fileRow(run, file)),
  );
  return Object.assign(card, { id: `job-${name}` });
}

/** The run's own page, loaded again whenever it is written. */
function showResult(run) {
  const address = run.page > 0 && fileAddress(`runs/${run.name}/dashboard.html`);
  const speak = (frame) =>
    frame.contentDocument.querySelector(`#language [value=${language}]:not([aria-pressed=true])`)?.click();
  let frame = byId("result").firstChild;
  if (!address) return fill(byId("result"));
  if (frame?.getAttribute("src") !== address) {
    frame = Object.assign(element("iframe"), { src: address, title: word("result"), onload: () => speak(frame) });
    fill(byId("result"), frame);
  } else if (frame.written !== run.page) {
    frame.contentWindow.location.reload();
  } else if (frame.spoken !== language) {
    speak(frame);
  }
  Object.assign(frame, { written: run.page, spoken: language });
}

function showRun(run, { reading }) {
  const { job } = run;
  const outdated = isOutdated(run, reading);
  const summary = summaryOf(run).filter((part) => part !== "searching");
  const standing = [run.name, job?.going, job?.wanted, run.saved, run.page > 0];
  redraw("run-title", summary, () => element("span.row", summaryNodes(summary)));
  redraw("run-buttons", standing, () => runButtons(run));
  showProgress(job);
  redraw("run-notes", [outdated, job], () => [...endingNotes(job), outdated && element("p.note.warning", word("changed_note"))]);
  byId("log").hidden = !job?.lines.length;
  redraw("log-lines", job?.lines, () => job?.lines.map((line) => element("p", tidy(line))) ?? []);
  const labelled = Object.entries(page.jobs).filter(([, own]) => own.label);
  redraw("jobs", [standing, run.files], () => labelled.map((own) => jobCard(run, own)));
  showResult(run);
}
