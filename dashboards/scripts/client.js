// The type shrinks until the page fits its sheet. Past the least size, the rest runs on: nothing is cut.
const LEAST_PT = 6;
const sheet = document.querySelector("main");
const room = parseFloat(getComputedStyle(sheet).minHeight);
for (let size = 9.5; size >= LEAST_PT; size -= 0.25) {
  document.documentElement.style.fontSize = `${size}pt`;
  if (sheet.offsetHeight <= Math.ceil(room)) break;
}
document.body.dataset.ready = "";
