// What the app's screens share: requests, their errors, and redrawing only what has changed.

const OPENING_MS = 6000;

class Refusal extends Error {
  constructor(texts) {
    super();
    this.texts = texts;
  }
}

/** With a `file`, that is the body and the fields go in the address. */
async function ask(action, fields, file) {
  const response = await fetch(file ? `${action}?${new URLSearchParams(fields)}` : action, {
    method: "POST",
    headers: { "Content-Type": file ? "application/octet-stream" : "application/json" },
    body: file ?? JSON.stringify(fields),
  });
  const reply = await response.json();
  if (!response.ok) throw new Refusal(reply.errors.map((error) => [error.message, error.message_ja]));
  return reply;
}

/** The server's sentences name files by their whole path, and fields by the command's option. */
const tidy = (text) =>
  local(text)
    .replaceAll(page.folder, "")
    .replace(/^[\\/]\.app[\\/]upload-\w+[\\/]upload(?:: |：|, |、)|^--[\w-]+(?:: |：)/, "")
    .replace(/[\\/][^\\/]+[\\/](?=study\.xlsx)/g, "");

const sayings = (texts, tone) => notes(texts.map(tidy), tone);

function showAlerts(texts, tone = "fail") {
  const lines = sayings(texts, tone);
  lines[0]?.prepend(button("quiet", () => showAlerts([]), word("close")));
  fill(byId("errors"), lines);
}

/** Do what a click asked for, one thing at a time. */
async function act(work) {
  if (document.body.classList.contains("waiting")) return;
  document.body.classList.add("waiting");
  showAlerts([]);
  try {
    await work();
  } catch (error) {
    showAlerts(error.texts ?? [page.words.offline]);
  }
  await askState();
  document.body.classList.remove("waiting");
}

/** Fill a node only if `facts` have changed, so that a poll takes no focus, scroll or selection away. */
function redraw(id, facts, children) {
  const node = byId(id);
  const key = JSON.stringify([language, facts]);
  if (node.drawn !== key) fill(node, children());
  node.drawn = key;
}

/** `choices` are [value, label]. The choice that is made stays. */
function offer(id, choices) {
  const { value } = byId(id);
  redraw(id, choices, () => choices.map(([own, label]) => new Option(label, own, false, own === value)));
}

const link = (href, more, ...children) => Object.assign(element("a", ...children), { href, ...more });
const screenAddress = (screen, name) => `#${screen}/${encodeURIComponent(name)}`;
const fileAddress = (path) => path.split("/").map(encodeURIComponent).join("/");
const when = (seconds, timeStyle = "short") =>
  seconds ? new Date(seconds * 1000).toLocaleString(language, { dateStyle: "medium", timeStyle }) : "";

const openOnDesktop = (path) =>
  act(async () => {
    await ask("open", { path });
    showAlerts([page.words.opening], "");
    const note = byId("errors").firstChild;
    setTimeout(() => note.remove(), OPENING_MS);
  });

// What a draft said of its frame, by study.
const draftNotices = new Map();

function goToStudy({ study, notices = [] }) {
  draftNotices.set(study, notices);
  location.hash = screenAddress("study", study);
}

/** Send the file that is chosen in this input. `fields` gives what goes with it. */
function uploadFrom(id, fields) {
  const input = byId(id);
  document.querySelector(`[data-picks=${id}]`).onclick = () => input.click();
  input.onchange = () =>
    act(async () => {
      const [file] = input.files;
      if (!file) return;
      try {
        if (file.size > page.max_mb * 2 ** 20) {
          throw new Refusal([word("too_large", { name: file.name, most: page.max_mb })]);
        }
        goToStudy(await ask("upload", { name: file.name, ...fields() }, file));
      } finally {
        input.value = "";
      }
    });
}
