// A run's sections, one view at a time. The address names the view, or a section of it.

function showView() {
  const name = location.hash.slice(1);
  if (name === "content") return;
  const view = document.getElementById(name)?.dataset.view ?? "overview";
  for (const section of document.querySelectorAll("[data-view]")) section.hidden = section.dataset.view !== view;
  for (const link of document.querySelectorAll("#views a")) link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  if (name !== view && name) document.getElementById(name)?.scrollIntoView();
  else scrollTo(0, 0);
}

// The arrow keys only browse, until Enter.
function onChoice(select, choose) {
  let isBrowsing = false;
  select?.addEventListener("pointerdown", () => (isBrowsing = false));
  select?.addEventListener("keydown", (event) => (event.key === "Enter" ? choose(select.value) : (isBrowsing = event.key.startsWith("Arrow"))));
  select?.addEventListener("change", () => isBrowsing || choose(select.value));
}

// When a run was stored, on the browser's own clock. This year goes without saying.
function localTimes() {
  for (const each of document.querySelectorAll("[data-utc]")) {
    const moment = new Date(`${each.dataset.utc}Z`);
    const local = new Dates(moment / 1000 - 60 * moment.getTimezoneOffset()).moment(0).replace(` ${new Date().getFullYear()} `, " ");
    each.textContent = each.textContent.replace(/\d+ \w+ \d+ \d\d:\d\d UTC/, local);
  }
}

function addViews() {
  onChoice(document.getElementById("run"), (run) => (location.href = `/runs/${run}${location.hash}`));
  onChoice(document.getElementById("against"), (run) => (location.href = `${location.pathname}?against=${run}`));
  addEventListener("hashchange", showView);
  showView();
}
