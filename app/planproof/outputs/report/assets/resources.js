// The resources, and their load by week.

// By a resource's `main_hold_up`.
const HOLD_UPS = {
  queue: "Other work",
  ride: "Its ride",
  batch: "A full batch",
  window: "Time with no pause",
  maintenance: "Maintenance",
  no_place: "A place in the queue",
  behind_blocked: "A place in the queue",
  sequence: "Its turn",
};

function resourceColumns(data, showCapacity) {
  const { resources } = data;
  const withBar = (colour, format) => (share) => [bar([[share ?? 0, colour]]), format(share)];
  const allDelay = resources.delay_minutes.reduce((sum, delay) => sum + delay, 0) || 1;
  const ifAny = (title, values, ...rest) => (values.some(Boolean) ? [column(title, values, ...rest)] : []);
  const shareOfTime = (title, minutes) => ifAny(title, minutes.map((part, resource) => part / (resources.available_minutes[resource] || Infinity)), percent);
  const name = (resource) => linkButton(data.resourceName(resource), "Show its load by week", () => showCapacity(resource));
  const isAllQueues = resources.main_hold_up.every((kind, resource) => !kind || kind === "queue" || resources.delay_minutes[resource] < 0.01 * allDelay);
  return [
    { title: "Resource", className: "wrap", cell: name, key: data.resourceName },
    column("Units", resources.capacity, number),
    column("Share of delay", resources.delay_minutes.map((delay) => delay / allDelay), withBar(COLOURS.orange, partOfWhole), ""),
    column("Missed dates", resources.missed, number),
    ...(isAllQueues ? [] : [column("Late work waited for", resources.main_hold_up.map((kind) => HOLD_UPS[kind] ?? "–"), String, "")]),
    column("Mean load", resources.utilization, withBar(COLOURS.blue, percent), ""),
    ...ifAny("Peak load", resources.peak_utilization, percent),
    ...shareOfTime("Maintenance", resources.maintenance_minutes),
    ...shareOfTime("Blocked", resources.blocked_minutes),
    ...waitColumns(resources),
    column(data.moves.resource.length ? "Operations or rides" : "Operations", resources.operations, number),
    ...ifAny("Cost", resources.cost, (cost) => money(cost, data.currency)),
  ];
}

// A run of an older format knows only the queue time on shift, which is less than the reasons name.
function waitColumns(resources) {
  if (resources.longest_wait_minutes.some((wait) => wait != null)) {
    return [column("Mean wait", resources.mean_wait_minutes, duration), column("Longest wait", resources.longest_wait_minutes, duration)];
  }
  const onShift = (minutes) => `${number(minutes / 60, 1)} hours`;
  const mean = resources.queue_minutes.map((queue, resource) => queue / (resources.operations[resource] || 1));
  return [column("Mean queue, on shift", mean, onShift), column("Longest queue, on shift", resources.longest_queue_minutes, onShift)];
}

// `furtherColumns` are those of the planner's page.
function fillResources(section, data, showCapacity, furtherColumns) {
  const table = new PagedTable(section.querySelector(".rows"), [...resourceColumns(data, showCapacity), ...furtherColumns]);
  const { missed } = section.dataset;
  const elsewhere = missed - data.resources.missed.reduce((sum, count) => sum + count, 0);
  if (elsewhere > 0) {
    const words = `Of ${countOf(+missed, "missed date")}, ${number(elsewhere)} ${elsewhere === 1 ? "goes" : "go"} back to no resource, but to a date that has passed, a receipt, a long route or the like. Each has its reason.`;
    section.append(element("p", { className: "quiet" }, words));
  }
  onFilter(section, () => {
    const matches = searchIn(section);
    table.show(data.resourceRanking.filter((resource) => matches(data.resourceName(resource))));
  });
}

// Two charts on one scale: what a plan with unlimited capacity asks for, and what the resource did.
function addCapacity(section, data) {
  const { capacity, dates, resources } = data;
  const weeks = capacity.week.length / resources.capacity.length;
  const select = section.querySelector("select");
  const rowsOf = (resource) => range(weeks).map((week) => resource * weeks + week);
  const isOverloaded = (row) => capacity.required_minutes[row] > (capacity.available_minutes[row] ?? Infinity);
  select.append(...data.resourceRanking.map((resource) => new Option(data.resourceName(resource), resource)));
  const columnsOf = (minutes, words) => () =>
    rowsOf(+select.value).map((row) => {
      const [value, limit] = [minutes[row] / 60, capacity.available_minutes[row] == null ? null : capacity.available_minutes[row] / 60];
      const tip = `Week of ${dates.day(capacity.week[row])}: ${number(value, 0)} h ${words}${limit == null ? "" : ` of ${number(limit, 0)} h`}`;
      const colour = minutes === capacity.required_minutes && isOverloaded(row) ? COLOURS.orange : COLOURS.blue;
      return { label: dates.day(capacity.week[row]).slice(0, -5), value, limit, colour, tip };
    });
  const views = [columnsOf(capacity.required_minutes, "planned"), columnsOf(capacity.busy_minutes, "worked")];
  const top = () => largest(views.flatMap((columns) => columns().map((each) => each.value)));
  const charts = views.map((columns, at) => addColumnChart(section.querySelectorAll(".chart")[at], "Hours by week", columns, top));
  fillLegend(section.querySelector(".legend"), [["Load", COLOURS.blue], ["More than the capacity", COLOURS.orange], ["Capacity", COLOURS.ink]]);
  const update = () => {
    const resource = +select.value;
    const [overloaded, missed] = [rowsOf(resource).filter(isOverloaded).length, resources.missed[resource]];
    const why = missed && resources.delay_minutes[resource] && !overloaded ? ": a week's total hides the waits within it" : overloaded && !missed ? ": its work has time to spare, or is later for another cause" : "";
    section.querySelector(".finding").textContent =
      `The static view has it overloaded in ${overloaded} of ${countOf(weeks, "week")}. ` +
      `In the simulation it is the root cause of ${countOf(missed, "missed date")}${why}.`;
    for (const chart of charts) chart.redraw();
  };
  onFilter(section, update);
  return (resource) => {
    select.value = resource;
    update();
    goTo(section);
  };
}
