// The deliveries, the shortages, and the stock curves.

function fillDeliveries(section, data, chain) {
  const { deliveries, dates } = data;
  const hasSales = hasAny(deliveries.sales_order);
  const unsold = (row) => (hasSales && deliveries.sales_order[row] == null ? element("div", { className: "quiet" }, "forecast") : "");
  const table = new PagedTable(
    section.querySelector(".rows"),
    [
      { title: "Delivery", cell: (row) => [chain.deliveryLink(row), unsold(row), actionsOf("delivery", data, row)], key: (row) => deliveryName(data, row) },
      ...whoseColumns(deliveries, false),
      column("Due", deliveries.due, (due) => dates.deadline(due), ""),
      column("Article", deliveries.article.map(data.articleName), String, "wrap"),
      column("Quantity", deliveries.quantity, number),
      column("Leaves", deliveries.delivered, (delivered) => dates.moment(delivered), ""),
      latenessColumn(deliveries),
      ...likelyColumns(deliveries, dates),
      ...chanceColumns(deliveries),
      column("Why", deliveries.reason, (reason) => reason ?? "", "wrap wide"),
    ],
    { sortBy: "Late by" },
  );
  nameWhoseInSearch(section, deliveries, hasAny(deliveries.family) ? "Family" : "Delivery");
  const hasStatus = statusFilter(section, deliveries);
  const all = range(deliveries.status.length);
  onFilter(section, () => {
    const matches = searchIn(section);
    const texts = (row) => [deliveries.delivery_number[row], deliveryName(data, row), ...whoseTexts(deliveries, row), deliveries.family[row], data.articleName(deliveries.article[row]), deliveries.reason[row]];
    table.show(all.filter((row) => hasStatus(row) && matches(...texts(row))));
  });
  const weeks = missedByWeek(data);
  addColumnChart(section.querySelector(".chart"), "Items that miss their date, by week", () => weeks);
}

function missedByWeek({ deliveries, dates }) {
  const weekOf = (row) => Math.floor((dates.start + deliveries.due[row] - 1 - A_MONDAY) / WEEK);
  const last = deliveries.due.length - 1; // They are sorted by date.
  const weeks = range(weekOf(last) - weekOf(0) + 1).map(() => ({ due: 0, missed: 0 }));
  deliveries.quantity.forEach((quantity, row) => {
    const week = weeks[Math.min(Math.max(weekOf(row) - weekOf(0), 0), weeks.length - 1)];
    week.due += quantity;
    if (deliveries.status[row] !== "on_time") week.missed += quantity;
  });
  return weeks.map(({ due, missed }, at) => {
    const monday = dates.day((weekOf(0) + at) * WEEK + A_MONDAY - dates.start);
    return { label: monday.slice(0, -5), value: missed, colour: COLOURS.orange, tip: `Week of ${monday}: ${number(missed)} of ${number(due)} items` };
  });
}

function fillStock(section, data) {
  const { shortages, stock, curves, dates } = data;
  const shortageOf = new Map(shortages.article.map((article, row) => [article, row]));
  const field = (values) => stock.opening.map((_, article) => values[shortageOf.get(article)] || null);
  const [from, to] = [(article) => firstAbove(curves.article, article - 1), (article) => firstAbove(curves.article, article)];
  const articles = [...shortageOf.keys(), ...range(stock.opening.length).filter((article) => !shortageOf.has(article))];
  let chosen = articles.find((article) => to(article) > from(article)) ?? articles[0];
  const series = () => ({
    times: [0, ...curves.time.slice(from(chosen), to(chosen))],
    values: [stock.opening[chosen], ...curves.level.slice(from(chosen), to(chosen))],
  });
  const chart = addStepChart(section.querySelector(".chart"), "Stock over time", dates, data.end, series);
  const choose = (article) => {
    chosen = article;
    section.querySelector("h3").textContent = `Stock of ${data.articleName(article)}`;
    chart.redraw();
  };
  const reveal = (article) => {
    choose(article);
    chart.scrollIntoView({ block: "nearest" });
  };
  const name = (article) =>
    stock.has_curve[article] ? linkButton(data.articleName(article), "Show its stock curve", () => reveal(article)) : data.articleName(article);
  const columns = [
    { title: "Article", className: "wrap", cell: name, key: data.articleName },
    column("First short", stock.opening.map((_, article) => shortages.first_short[shortageOf.get(article)]), (time) => dates.moment(time), ""),
    column("Held up", field(shortages.held_up), number),
    column("Of those, late", field(shortages.missed), number),
    column("Total wait", field(shortages.wait_minutes), duration),
    ...(largest(shortages.never_covered) ? [column("Never covered", field(shortages.never_covered), number)] : []),
    ...(largest(shortages.purchase_need) ? [column("To buy", field(shortages.purchase_need), number)] : []),
    column("Opening", stock.opening, number),
    column("Lowest", stock.minimum, number),
    column("Closing", stock.closing, number),
  ];
  const table = new PagedTable(section.querySelector(".rows"), columns);
  onFilter(section, () => {
    const matches = searchIn(section);
    table.show(articles.filter((article) => matches(data.articleName(article))));
  });
  choose(chosen);
}
