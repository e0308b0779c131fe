// Where the bottleneck was in each week, and the early orders that stood in the way of late ones.

function fillShifting(host, data) {
  const { shifting, dates } = data;
  const periods = [...new Set(shifting.period_start)];
  const byResource = new Map();
  shifting.resource.forEach((resource, row) => {
    if (!byResource.has(resource)) byResource.set(resource, new Map());
    byResource.get(resource).set(shifting.period_start[row], row);
  });
  const share = (row) => (row == null ? 0 : shifting.sole_share[row] + shifting.shifting_share[row]);
  const total = (rows) => [...rows.values()].reduce((sum, row) => sum + share(row), 0);
  const every = Math.ceil(periods.length / 14);
  const heads = periods.filter((_, at) => at % every === 0).map((time, at) => element("th", { colSpan: Math.min(every, periods.length - at * every) }, dates.day(time).slice(0, -5)));
  const lines = [...byResource].sort((a, b) => total(b[1]) - total(a[1])).slice(0, 8).map(([resource, rows]) => {
    const cells = periods.map((time) => {
      const row = rows.get(time);
      if (row == null) return element("td");
      const title = `From ${dates.day(time)}: alone ${percent(shifting.sole_share[row])}, shifting ${percent(shifting.shifting_share[row])}`;
      return element("td", { title, style: `background: rgba(217, 100, 16, ${0.08 + 0.6 * share(row)})` }, periods.length <= 28 ? percent(share(row)) : "");
    });
    return element("tr", {}, element("td", {}, data.resourceName(resource)), ...cells);
  });
  host.replaceChildren(element("table", { className: "heat" }, element("tr", {}, element("th"), ...heads), ...lines));
}

function fillOvertakings(host, data, chain) {
  const { overtakings, dates } = data;
  const columns = [
    { title: "Early order", cell: (row) => chain.orderLink(overtakings.order[row]) },
    column("At", overtakings.resource.map(data.resourceName), String, "wrap"),
    column("Started", overtakings.started, (time) => dates.moment(time), ""),
    column("Took", overtakings.processing_minutes, duration),
    column("Finished early by", overtakings.earliness_minutes, duration),
    { title: "Waiting meanwhile", cell: (row) => chain.orderLink(overtakings.waiting[row]) },
  ];
  new PagedTable(host, columns).show(range(overtakings.order.length));
}
