// A run's screen: its progress, its jobs and its page; and the lists of runs.

const EXIT = { done: 0, notCompliant: 1, interrupted: 130 };

/** One that never wrote a result is listed only while it is going. */
const latestRuns = (runs) =>
  runs.filter((run) => run.saved || run.job?.going).sort((one, other) => (other.saved ?? 1e12) - (one.saved ?? 1e12));
const isOutdated = (run, reading) => Boolean(reading && run.inputs_hash && reading.hash !== run.inputs_hash);
let chosenEntry = "recommended";
const entryOf = (run) => (run.recommended ? chosenEntry : "cheapest");
const startJob = (run, job) => act(() => ask("start", { run: run.name, job, language, entry: entryOf(run) }));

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
    idle && !run.finished && button("primary", () => startJob(run, run.search), word(run.saved ? "resume" : "again")),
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
  if (!going) return;
  const atFirst = page.jobs[job.name].files ? "" : word("preparing");
  fill(byId("progress-line"), job.wanted ? tidy(job.lines.at(-1) ?? atFirst) : word("stopping"));
}

function scrollToSection(key) {
  const frame = byId("result").firstChild;
  frame.contentDocument.querySelector(`section[id*="-${key}"]`)?.scrollIntoView();
  frame.scrollIntoView();
}

/** How the last job ended. A search that is stopped still writes a result, and exits as any other. */
function endingNotes({ job, finished, saved }) {
  if (!job || job.going) return [];
  const { label, files, section } = page.jobs[job.name];
  const say = (key, tone, more) => [element(`p.row.note.${tone}`, word(key, { job: local(label) }), more)];
  const see = button("", () => scrollToSection(section), word("see"));
  if (job.exit === EXIT.interrupted) return say("interrupted", "");
  if (job.exit !== EXIT.done && job.exit !== EXIT.notCompliant) {
    return [...say("failed", "fail"), ...sayings([...new Set(job.lines)].slice(-12), "fail")];
  }
  if (section) return job.exit === EXIT.done ? say("added", "", see) : say("exceeded", "fail", see);
  if (files) return job.exit === EXIT.done ? [] : say("not_compliant", "fail");
  return saved && !finished ? say("interrupted", "") : [];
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
  start.disabled = Boolean(run.job?.going);
  // A file from before the result may be of another layout, and one of an earlier release's run withdrawn.
  const made = (files ?? [])
    .map((file) => file.replace("{entry}", entryOf(run)).replace("{language}", language))
    .filter((file) => run.files[file] >= run.saved);
  const card = element(
    "div.card",
    element("div.card-head", element("h3", local(label)), start),
    element("p.small.muted", local(about)),
    (!run.old || (run.job?.name === name && run.job.exit === EXIT.done)) && made.map((file) => fileRow(run, file)),
  );
  return Object.assign(card, { id: `job-${name}` });
}

function entrySwitch(run) {
  const node = element("div.switch");
  const names = run.recommended ? Object.keys(page.entries) : ["cheapest"];
  showSwitch(node, names.map((name) => [name, local(page.entries[name])]), entryOf(run), (name) => {
    chosenEntry = name;
    showScreen();
  });
  return Object.assign(element("div", element("p.small.muted", word("exported")), node), { id: "entry" });
}

/** The run's own page, loaded again whenever it is written. */
function showResult(run) {
  const src = fileAddress(`runs/${run.name}/dashboard.html`);
  const shown = byId("result").firstChild;
  const speak = (frame) =>
    frame.contentDocument?.querySelector(`#language [value=${language}][aria-pressed=false]`)?.click();
  if (!run.page) return fill(byId("result"));
  const same = shown?.getAttribute("src") === src;
  if (same && shown.written === run.page) {
    if (shown.spoken !== language) speak(shown);
    shown.spoken = language;
    return;
  }
  const top = same ? shown.contentWindow.scrollY : 0;
  const frame = Object.assign(element("iframe"), { src, title: word("result"), written: run.page });
  frame.onload = () => {
    speak(frame);
    frame.contentWindow.scrollTo(0, top);
  };
  fill(byId("result"), frame);
}

function showRun(run, { reading }) {
  const { job } = run;
  const outdated = isOutdated(run, reading);
  const summary = summaryOf(run).filter((part) => part !== "searching");
  const standing = [run.name, job?.going, job?.wanted, run.saved, run.page > 0];
  redraw("run-title", summary, () => element("span.row", summaryNodes(summary)));
  redraw("run-buttons", standing, () => runButtons(run));
  showProgress(job);
  redraw("run-notes", [outdated, job], () => [...endingNotes(run), outdated && element("p.note.warning", word("changed_note"))]);
  byId("log").hidden = !job?.lines.length;
  redraw("log-lines", job?.lines, () => job?.lines.map((line) => element("p", tidy(line))) ?? []);
  const labelled = Object.entries(page.jobs).filter(([, own]) => own.label);
  byId("jobs").hidden = !run.finished || run.cost === null;
  redraw("jobs", [standing, run.files, chosenEntry], () => [
    ...labelled.map((own) => jobCard(run, own)),
    entrySwitch(run),
  ]);
  showResult(run);
}
