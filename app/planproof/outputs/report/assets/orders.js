// The orders, with their causes.

const CAUSES = {
  processing: ["Processing", COLOURS.blue],
  queue: ["Queue", COLOURS.orange],
  off_shift: ["Off shift", "#c3cbd4"],
  material: ["Material", "#7a4fa3"],
  operator: ["Operator", "#e8b83a"],
  down: ["Down", COLOURS.ink],
  transport: ["Transport", "#5fb8b2"],
  wait: ["Wait time", "#a98467"],
};

const hasAny = (values) => values.some((each) => each != null);
const whoseTexts = (rows, row) => [rows.customer[row], rows.sales_order[row], rows.planner[row]];

// Customer, sales order and planner, as far as the run has any. The first two share a column, for room.
function whoseColumns(rows, withSalesOrder) {
  const text = (title, values, className = "") => ({ title, className, cell: (row) => values[row] ?? "", key: (row) => values[row] ?? "" });
  const sold = (row) => element("div", { className: "quiet" }, rows.sales_order[row] ?? "");
  const [customer, salesOrder] = [text("Customer", rows.customer, "wrap name"), text("Sales order", rows.sales_order)];
  const both = { ...customer, title: "Customer, sales order", cell: (row) => [customer.cell(row), sold(row)] };
  const isSold = withSalesOrder && hasAny(rows.sales_order);
  const whose = hasAny(rows.customer) ? [isSold ? both : customer] : isSold ? [salesOrder] : [];
  return hasAny(rows.planner) ? [...whose, text("Planner", rows.planner)] : whose;
}

function nameWhoseInSearch(section, rows, first) {
  const input = section.querySelector("input[type=search]");
  const names = ["customer", "sales_order", "planner"].filter((name) => hasAny(rows[name])).map((name) => name.replace("_", " "));
  input.placeholder = `${[first, ...names, "article"].join(", ")} or resource`;
  input.style.width = `min(max(${input.placeholder.length - 6}ch, 240px), 100%)`;
}

// They stand under the row's name, where no wide table can push them out of view.
const actionsOf = (kind, data, row) => (rowActions[kind] ? element("div", { className: "actions" }, ...rowActions[kind](data, row)) : "");

function fillOrders(section, data, chain) {
  const { orders, dates, causes } = data;
  const minutes = (order) => causes.map((cause) => orders[`${cause}_minutes`][order]);
  const largestCause = (order) => causes[minutes(order).indexOf(largest(minutes(order)))];
  const causeBar = (order) => {
    const total = minutes(order).reduce((sum, part) => sum + part, 0) || 1;
    const title = minutes(order).map((part, at) => `${CAUSES[causes[at]][0]}: ${duration(part)}`);
    return bar(minutes(order).map((part, at) => [part / total, CAUSES[causes[at]][1]]), title.join("\n"));
  };
  const table = new PagedTable(
    section.querySelector(".rows"),
    [
      { title: "Order", cell: (order) => [chain.orderLink(order), actionsOf("order", data, order)], key: (order) => orders.order_number[order] },
      ...whoseColumns(orders, true),
      column("Article", orders.article.map(data.articleName), String, "wrap"),
      column("Quantity", orders.quantity, number),
      column("Due", orders.due, (due) => dates.deadline(due), ""),
      column("Finished", orders.finished, (finished) => dates.moment(finished), ""),
      latenessColumn(orders),
      ...likelyColumns(orders, dates),
      ...chanceColumns(orders),
      { title: "Lead time by cause", cell: causeBar },
      column("Why", orders.reason, (reason) => reason ?? "", "wrap wide"),
    ],
    { sortBy: "Late by" },
  );

  const [resource, cause] = ["resource", "cause"].map((name) => section.querySelector(`[name=${name}]`));
  const waitedAt = new Set(orders.waited_most_at);
  for (const each of data.resourceRanking) {
    const key = data.resources.resource_number[each];
    if (waitedAt.has(key)) resource.append(new Option(`Waited most at ${data.resourceName(each)}`, key));
  }
  cause.append(...causes.map((each) => new Option(`Mostly ${CAUSES[each][0].toLowerCase()}`, each)));
  fillLegend(section.querySelector(".legend"), causes.map((each) => CAUSES[each]));
  nameWhoseInSearch(section, orders, "Order");
  const hasStatus = statusFilter(section, orders);
  const all = range(orders.status.length);
  onFilter(section, () => {
    const matches = searchIn(section);
    const chosen = all.filter(
      (order) =>
        hasStatus(order) &&
        (!resource.value || orders.waited_most_at[order] === resource.value) &&
        (!cause.value || largestCause(order) === cause.value) &&
        matches(orders.order_number[order], data.articleName(orders.article[order]), orders.reason[order], orders.waited_most_at[order], ...whoseTexts(orders, order)),
    );
    table.show(chosen);
    fillCauses(section.querySelector("#causes"), data, chosen);
  });
  fillSpread(section.querySelector("#spread"), orders);
}

function fillCauses(host, { orders, causes }, chosen) {
  const means = causes.map((cause) => chosen.reduce((sum, order) => sum + orders[`${cause}_minutes`][order], 0) / (chosen.length || 1));
  const total = means.reduce((sum, mean) => sum + mean, 0) || 1;
  const rows = causes.map((cause, at) => {
    const cells = [CAUSES[cause][0], bar([[means[at] / total, CAUSES[cause][1]]]), partOfWhole(means[at] / total), duration(means[at])];
    return element("tr", {}, ...cells.map((cell, place) => element("td", { className: place > 1 ? "number" : "" }, cell)));
  });
  const note = `The mean of the ${chosen.length === 1 ? "order" : `${number(chosen.length)} orders`} in the list.`;
  host.replaceChildren(element("table", {}, ...rows), element("p", { className: "quiet" }, note));
}

// Many early orders beside many late ones suggest that the early ones took the others' capacity.
function fillSpread(host, orders) {
  const MOST_DAYS = 10;
  const counts = range(2 * MOST_DAYS + 1).map(() => 0);
  orders.status.forEach((status, order) => {
    if (status === "unfinished" || orders.due[order] == null) return;
    const days = status === "late" ? Math.ceil(orders.lateness_minutes[order] / 1440) || 1 : -Math.floor(orders.earliness_minutes[order] / 1440);
    counts[Math.min(Math.max(days, -MOST_DAYS), MOST_DAYS) + MOST_DAYS]++;
  });
  const columns = counts.map((value, at) => {
    const days = at - MOST_DAYS;
    const span = `${Math.abs(days)}${Math.abs(days) === MOST_DAYS ? " or more" : ""} d ${days > 0 ? "late" : "early"}`;
    const label = days > 0 ? `+${days}` : `${days}`.replace("-", "−");
    return { label, value, colour: days > 0 ? COLOURS.orange : COLOURS.blue, tip: `${days ? span : "Within a day of due"}: ${number(value)}` };
  });
  addColumnChart(host, "Orders by days early and late", () => columns);
}
