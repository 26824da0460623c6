// The page's data, its two languages, and elements built so that text is never taken for markup.

const page = JSON.parse(document.getElementById("page-data").textContent);
const theme = page.theme;
const byId = (id) => document.getElementById(id);

let language = navigator.language.startsWith("ja") ? "ja" : "en";

/** A pair holds English and Japanese. A string is the user's own text, or a number. */
const local = (text) => (Array.isArray(text) ? text[language === "ja" ? 1 : 0] : (text ?? ""));
const word = (key, values = {}) => local(page.words[key]).replace(/\{(\w+)\}/g, (_, name) => values[name]);
const capitalised = (text) =>
  text.replace(/^[a-z]+\b(?![_.]| =)/, (first) => first[0].toUpperCase() + first.slice(1));
const grouped = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** `spec` is a tag with its classes, as "p.note.fail". Strings among the children become text nodes. */
function element(spec, ...children) {
  const [tag, ...classes] = spec.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  return fill(node, ...children);
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter((child) => child || child === 0));
  return node;
}

const button = (spec, onclick, ...children) =>
  Object.assign(element(`button.${spec}`, ...children), { type: "button", onclick });

const notes = (texts, tone) => texts.map((text) => element(`p.note.${tone}`, local(text)));

function showFileNotes({ summary, texts }) {
  const lines = texts.map((text) => element("p.small.muted", local(text)));
  fill(byId("file-notes"), element("summary.muted", local(summary)), lines).hidden = !texts.length;
}

/** A row of buttons of which one is pressed. `choices` are [value, label]. */
function showSwitch(node, choices, current, choose) {
  const focused = node.contains(document.activeElement);
  fill(
    node,
    choices.map(([value, label]) =>
      Object.assign(
        button("", () => choose(value), label),
        { value, ariaPressed: value === current },
      ),
    ),
  );
  if (focused) node.querySelector("[aria-pressed=true]").focus();
}

/** Links that do not fit the bar go into a menu at its end. */
function showNavigation(links) {
  const nav = byId("nav");
  const menu = element("select", new Option(word("more"), ""));
  menu.onchange = () => {
    byId(menu.value).scrollIntoView();
    menu.value = "";
  };
  fill(
    nav,
    links.map(([id, label]) => Object.assign(element("a", label), { href: `#${id}` })),
  );
  for (let last = links.length - 1; last >= 0 && nav.scrollWidth > nav.clientWidth; last--) {
    nav.children[last].remove();
    menu.add(new Option(links[last][1], links[last][0]), 1);
    nav.append(menu);
  }
  window.onresize = () => showNavigation(links);
}

function download(name, href) {
  Object.assign(element("a"), {
    download: `${page.study}-${name}`.replace(/[\\/:*?"<>|]/g, "_"),
    href,
  }).click();
}

/** Show the page, and again whenever the language changes. */
function start(show) {
  const buttons = byId("language").querySelectorAll("button");
  const showAll = () => {
    document.documentElement.lang = language;
    document.title = local(page.title);
    fill(byId("study-name"), page.study);
    fill(byId("footer"), local(page.footer));
    for (const node of buttons) node.ariaPressed = node.value === language;
    for (const node of document.querySelectorAll("[data-word]")) fill(node, word(node.dataset.word));
    show();
  };
  for (const node of buttons) {
    node.onclick = () => {
      language = node.value;
      showAll();
    };
  }
  showAll();
  document.body.dataset.ready = "true";
}
