// Which resource was busiest in each week, and the early orders that stood in the way of late ones.

// By row: its part of the period, with the time that it shared split evenly.
function evenShares({ share, period_start: periods, sole_share: sole, shifting_share: shared }) {
  if (share?.some((each) => each != null)) return share;
  // A run of an older format does not say how many shared it. Mostly it is two.
  const totals = new Map(periods.map((time) => [time, { sole: 0, shared: 0 }]));
  periods.forEach((time, row) => {
    totals.get(time).sole += sole[row];
    totals.get(time).shared += shared[row];
  });
  return periods.map((time, row) => sole[row] + shared[row] * Math.min(0.5, Math.max(1 - totals.get(time).sole, 0) / (totals.get(time).shared || 1)));
}

function fillShifting(host, data, most = 12) {
  const { shifting, dates } = data;
  const periods = [...new Set(shifting.period_start)];
  const byResource = new Map();
  shifting.resource.forEach((resource, row) => {
    if (!byResource.has(resource)) byResource.set(resource, new Map());
    byResource.get(resource).set(shifting.period_start[row], row);
  });
  const shares = evenShares(shifting);
  const total = (rows) => [...rows.values()].reduce((sum, row) => sum + shares[row], 0);
  const every = Math.ceil(periods.length / 14);
  const heads = periods.filter((_, at) => at % every === 0).map((time, at) => element("th", { colSpan: Math.min(every, periods.length - at * every) }, dates.day(time).slice(0, -5)));
  const lines = [...byResource].sort((a, b) => total(b[1]) - total(a[1])).slice(0, most).map(([resource, rows]) => {
    const cells = periods.map((time) => {
      const row = rows.get(time);
      if (row == null) return element("td");
      const title = `From ${dates.day(time)}: alone for ${partOfWhole(shifting.sole_share[row])} of the time, and together with another for ${partOfWhole(shifting.shifting_share[row])}`;
      return element("td", { title, style: `background: rgba(217, 100, 16, ${0.08 + 0.6 * shares[row]})` }, periods.length <= 28 ? partOfWhole(shares[row] || Number.MIN_VALUE) : "");
    });
    return element("tr", {}, element("td", {}, data.resourceName(resource)), ...cells);
  });
  const more = byResource.size > most ? element("p", {}, linkButton(`Show all ${number(byResource.size)} resources`, "", () => fillShifting(host, data, Infinity))) : "";
  host.replaceChildren(element("table", { className: "heat" }, element("tr", {}, element("th"), ...heads), ...lines), more);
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
