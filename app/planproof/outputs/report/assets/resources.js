// The resources, and their load by week.

function resourceColumns(data, showCapacity) {
  const { resources } = data;
  const withBar = (colour) => (share) => [bar([[share ?? 0, colour]]), percent(share)];
  const allDelay = resources.delay_minutes.reduce((sum, delay) => sum + delay, 0) || 1;
  const meanQueue = resources.queue_minutes.map((queue, resource) => queue / (resources.operations[resource] || 1));
  const shareOfTime = (title, minutes) => (minutes.some(Boolean) ? [column(title, minutes.map((part, resource) => part / (resources.available_minutes[resource] || Infinity)), percent)] : []);
  const name = (resource) => linkButton(data.resourceName(resource), "Show its load by week", () => showCapacity(resource));
  return [
    { title: "Resource", className: "wrap", cell: name, key: data.resourceName },
    column("Units", resources.capacity, number),
    column("Share of delay", resources.delay_minutes.map((delay) => delay / allDelay), withBar(COLOURS.orange), ""),
    column("Missed dates", resources.missed, number),
    column("Load", resources.utilization, withBar(COLOURS.blue), ""),
    ...shareOfTime("Maintenance", resources.maintenance_minutes),
    ...shareOfTime("Blocked", resources.blocked_minutes),
    column("Mean queue", meanQueue, duration),
    column("Longest queue", resources.longest_queue_minutes, duration),
    column("Operations", resources.operations, number),
    column("Cost", resources.cost, (cost) => number(cost, 0)),
  ];
}

// `furtherColumns` are those of the planner's page.
function fillResources(section, data, showCapacity, furtherColumns) {
  const table = new PagedTable(section.querySelector(".rows"), [...resourceColumns(data, showCapacity), ...furtherColumns]);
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
    section.querySelector(".finding").textContent =
      `The static view has it overloaded in ${rowsOf(resource).filter(isOverloaded).length} of ${countOf(weeks, "week")}. ` +
      `In the simulation it is the root cause of ${countOf(resources.missed[resource], "missed date")}.`;
    for (const chart of charts) chart.redraw();
  };
  onFilter(section, update);
  return (resource) => {
    select.value = resource;
    update();
    goTo(section);
  };
}
