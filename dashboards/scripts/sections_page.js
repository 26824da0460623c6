// A page of sections alone.

start(() => {
  fill(byId("heading"), local(page.heading));
  fill(byId("notices"), notes(page.notices, "warning"));
  showFileNotes(page.file_notes);
  showNavigation(showSections(byId("sections"), page.sections));
});
