// A study's screen: its workbook, what was read from it, and the start of a run.

const bookPath = () => `${place().name}/study.xlsx`;

function faultTable(faults) {
  const labels = ["sheet", "cell", "why", "fix"];
  const rows = faults.map(({ file, cell, row, column, why, fix }) => [
    file?.match(/\.xlsx#(.*)$/)?.[1] ?? file?.split(/[\\/]/).at(-1),
    cell ?? [row && word("row", { row }), column].filter(Boolean).join(" "),
    tidy(why),
    tidy(fix),
  ]);
  const table = tableOf({ columns: labels.map((key) => ({ label: word(`fault_${key}`) })), rows });
  return Object.assign(element("div.card", table), { id: "faults" });
}

function prepareStudy() {
  byId("open-book").onclick = () => openOnDesktop(bookPath());
  uploadFrom("edited-file", () => ({ study: place().name }));
  byId("begin").onclick = () =>
    act(async () => {
      const job = byId("quick").checked ? "quick" : "run";
      const { run } = await ask("begin", { study: place().name, baseline: byId("baseline").value, job, language });
      location.hash = screenAddress("run", run);
    });
}

function showStudy(name, { studies, runs, reading }) {
  const { faults } = reading;
  const saved = studies[name];
  fill(byId("study-title"), name);
  byId("book").hidden = !saved;
  redraw("edit-about", !saved, () => word(saved ? "edit_about" : "edit_toml"));
  Object.assign(byId("download-book"), { href: fileAddress(bookPath()), download: `${name}.xlsx` });
  redraw("read", [name, saved, reading], () => [
    faults
      ? element("p.note.fail", word("faults", { count: faults.length }))
      : element("p.note", word("read", { title: reading.title, weight: grouped(reading.weight) })),
    saved > 0 && element("p.small.muted", word("saved", { when: when(saved, "medium") })),
  ]);
  redraw("reading", [name, reading], () => {
    showFileNotes({ ...reading.file_notes, texts: (reading.file_notes?.texts ?? []).map(tidy) });
    if (faults) return faultTable(faults);
    return [
      element("div.notes", sayings([...reading.notices, ...(draftNotices.get(name) ?? [])], "warning")),
      element("h2", word("understood")),
      element("div.blocks", reading.blocks.map(blockOf)),
    ];
  });
  byId("begin").disabled = Boolean(faults);
  redraw("begin-hint", !faults, () => word(faults ? "mend_first" : "begin_hint"));
  const baselines = latestRuns(runs)
    .filter((run) => run.finished && run.cost !== null)
    .map((run) => [run.name, [run.study ?? run.name, when(run.saved), local(run.headline)].join("　")]);
  offer("baseline", [["", word("no_baseline")], ...baselines]);
  showRuns("own-runs", runs.filter((run) => run.study === name), reading);
}
