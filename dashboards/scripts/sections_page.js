// A page of sections alone.

start(() => {
  fill(byId("heading"), local(page.heading));
  fill(byId("notices"), notes(page.notices, "warning"));
  showNavigation(showSections(byId("sections"), page.sections));
});
