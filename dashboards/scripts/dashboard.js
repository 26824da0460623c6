// The dashboard's parts, put together.

start(() => {
  const parts = summaries.length ? ["answer", "explore", "layout", "compare"] : ["answer"];
  byId("layouts-part").hidden = !summaries.length;
  byId("explore").classList.toggle("waiting", Boolean(page.answer.running && page.no_curves));
  for (const node of document.querySelectorAll("[data-picture]")) {
    fill(node, pictureButton(byId(node.dataset.picture), node.dataset.picture));
  }
  showAnswer();
  if (summaries.length) {
    showFilters();
    update();
  }
  showNavigation([...parts.map((id) => [id, word(id)]), ...showSections(byId("sections"), page.sections)]);
});
