// Brings to life whatever this page has.

addForms();
localTimes();
taskBar.attempt(async () => {
  const state = await call("task");
  if (state.status === "running") await taskBar.follow(state, false);
});
if (document.getElementById("editor")) new Editor(document.getElementById("editor"), JSON.parse(document.getElementById("sheets").textContent));
if (document.getElementById("setup")) new Setup(document.getElementById("setup"), JSON.parse(document.getElementById("questions").textContent));
if (document.getElementById("upload")) new Preview(document.getElementById("upload"));
if (document.getElementById("suggestions")) addSuggestions(document.getElementById("asking"));
if (document.getElementById("payload")) {
  addViews();
  addMoves();
  const data = await fillReport(measureColumns);
  if (document.getElementById("trouble")) fillTrouble(document.getElementById("trouble"), data);
}
document.body.dataset.ready = "yes";
