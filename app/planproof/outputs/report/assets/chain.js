// The planner's page puts its buttons here. Each is a function of the data and the row.
const rowActions = { order: null, delivery: null };

// A delivery that is sold goes by its sales order.
function deliveryName({ deliveries }, row) {
  const [sold, line] = [deliveries.sales_order[row], deliveries.line[row]];
  return sold == null ? deliveries.delivery_number[row] : line == null ? sold : `${sold}/${line}`;
}

// One order or delivery: its cause in a sentence, and the chain of orders that set its date.
class Chain {
  static LONGEST = 30;
  // What can lie between two operations, in the sequence in which it comes.
  static GAPS = { wait: "Wait time", transport: "On its way", material: "Waiting for components" };

  constructor(dialog, data, gantt) {
    Object.assign(this, { dialog, data, gantt });
    const gaps = Object.keys(Chain.GAPS).filter((cause) => data.causes.includes(cause));
    fillLegend(dialog.querySelector(".legend"), [...gaps.map((cause) => [Chain.GAPS[cause], CAUSES[cause][1]]), ["Waiting at a resource", COLOURS.orange], ["At work", COLOURS.blue], ["Due", COLOURS.ink]]);
    this.whose = element("p", { className: "whose quiet" });
    this.actions = element("div", { className: "controls" });
    dialog.querySelector(".legend").before(this.whose, this.actions);
    gantt.explain = (order) => this.showOrder(order);
    dialog.onclick = (event) => event.target === dialog && dialog.close();
  }

  orderLink(order) {
    return linkButton(this.data.orders.order_number[order], "Why it has its date", () => this.showOrder(order));
  }

  deliveryLink(row) {
    return linkButton(deliveryName(this.data, row), "Why it has its date", () => this.showDelivery(row));
  }

  showOrder(order) {
    const { orders } = this.data;
    this.introduce("order", order, { Customer: orders.customer[order], "Sales order": orders.sales_order[order], Planner: orders.planner[order] });
    this.show(`Order ${orders.order_number[order]}`, orders, order, order);
  }

  showDelivery(row) {
    const { deliveries } = this.data;
    this.introduce("delivery", row, { Customer: deliveries.customer[row], Planner: deliveries.planner[row] });
    this.show(`${deliveries.sales_order[row] == null ? "Delivery" : "Sales order"} ${deliveryName(this.data, row)}`, deliveries, row, deliveries.waited_for[row]);
  }

  introduce(kind, row, names) {
    this.whose.textContent = Object.entries(names).flatMap(([what, name]) => (name == null ? [] : `${what}: ${name}`)).join(" · ");
    this.actions.replaceChildren(...(rowActions[kind]?.(this.data, row) ?? []));
  }

  show(name, rows, row, first) {
    const { orders, dates, end } = this.data;
    const outcome = { on_time: "On time", late: `${duration(rows.lateness_minutes[row])} late`, unfinished: "Cannot finish" }[rows.status[row]];
    this.dialog.querySelector("h2").textContent = `${name}: ${number(rows.quantity[row])} × ${this.data.articleName(rows.article[row])}`;
    this.dialog.querySelector(".sentence").textContent = `${outcome}${rows.reason[row] ? `: ${rows.reason[row]}` : ""}.`;
    const risk = rows.p50_date ? ` On time in ${percent(rows.on_time_probability[row])} of the risk runs; half are done by ${dates.moment(rows.p50_date[row])}, and nine of ten by ${dates.moment(rows.p90_date[row])}.` : "";
    const likely = rows.likely_date?.[row] == null ? "" : ` Likely on ${dates.day(rows.likely_date[row])}, with an 80% range of ${dates.span(rows.likely_from[row], rows.likely_to[row])}.`;
    this.dialog.querySelector(".dates").textContent = `Due ${dates.deadline(rows.due[row])}.${likely}${first < 0 ? " It waited for no order." : ""}${risk}`;
    const chain = [];
    for (let order = first; order >= 0 && chain.length < Chain.LONGEST; order = orders.waited_for[order]) chain.push(order);
    this.from = Math.min(...chain.map((order) => orders.released[order]));
    this.to = Math.max(this.from + 60, ...chain.map((order) => orders.finished[order] ?? end));
    const ticks = timeTicks(dates, this.from, this.to, 6).map(([time, label]) => element("span", { style: `left: ${this.share(time)}%` }, label));
    const ruler = element("tr", {}, element("td"), element("td", {}, element("div", { className: "track ruler" }, ...ticks)), element("td"));
    this.dialog.querySelector("table").replaceChildren(chain.length ? ruler : "", ...chain.flatMap((order, place) => this.rowsOf(order, place)));
    if (!this.dialog.open) this.dialog.showModal();
  }

  share(time) {
    return (100 * ((time ?? this.to) - this.from)) / (this.to - this.from);
  }

  span(from, to, colour, words) {
    const title = `${words}: ${this.data.dates.moment(from)} to ${this.data.dates.moment(to)}`;
    return from === to ? "" : element("i", { title, style: `left: ${this.share(from)}%; width: ${this.share(to) - this.share(from)}%; background: ${colour}` });
  }

  // The colour and the words for the gaps before an order's operations. Its causes are known only as totals, so several make stripes.
  gapsOf(order, lastWaitSeconds) {
    const seconds = (cause) => 60 * (this.data.orders[`${cause}_minutes`]?.[order] ?? 0);
    const causes = Object.keys(Chain.GAPS).filter((cause) => seconds(cause) > (cause === "wait" ? lastWaitSeconds + 1 : 0));
    // Totals that are rounded can leave a sliver with no cause.
    if (!causes.length) return [COLOURS.rule, "Between operations"];
    const stripes = causes.map((cause, at) => `${CAUSES[cause][1]} ${4 * at}px ${4 * at + 4}px`);
    const words = causes.map((cause, at) => (at ? Chain.GAPS[cause].toLowerCase() : Chain.GAPS[cause]));
    return [`repeating-linear-gradient(135deg, ${stripes.join(", ")})`, words.join(" or ")];
  }

  // What an operation waited for, other than a queue of work.
  holdUpsOf(bar) {
    const { bar: bars } = this.data.hold_ups;
    const found = [];
    for (let at = bars.indexOf(bar); at >= 0 && bars[at] === bar; at++) found.push(at);
    return found;
  }

  rowsOf(order, place) {
    const { orders, operations, hold_ups: holdUps, awaited, resourceName } = this.data;
    const line = (className, label, note, ...parts) =>
      element("tr", { className }, element("td", {}, ...label), element("td", {}, element("div", { className: "track" }, ...parts)), element("td", { className: "number" }, note));
    const follow = linkButton(orders.order_number[order], "Show it in the schedule", () => {
      this.dialog.close();
      this.gantt.reveal(order);
    });
    const due = orders.due[order] >= this.from && orders.due[order] <= this.to ? element("b", { title: "Due", style: `left: ${this.share(orders.due[order])}%` }) : "";
    const title = [place ? "↳ waited for " : "", follow, ` ${this.data.articleName(orders.article[order])}`];
    const rows = [line("head", title, latenessColumn(orders).cell(order), this.span(orders.released[order], orders.finished[order], COLOURS.rule, "In the plant"), due)];
    let free = orders.released[order];
    const bars = [];
    for (let bar = operations.order.indexOf(order); bar >= 0 && operations.order[bar] === order; bar++) bars.push(bar);
    const last = bars.reduce((latest, bar) => (operations.finished[bar] >= operations.finished[latest] ? bar : latest), bars[0]);
    // Only a wait time comes between the last operation and the order's finish.
    const lastWait = bars.length && orders.finished[order] != null ? orders.finished[order] - operations.finished[last] : 0;
    const before = this.gapsOf(order, lastWait);
    for (const bar of bars) {
      const [started, finished] = [operations.started[bar], operations.finished[bar]];
      // An order that had no place was waiting for the resource before it arrived there.
      const withoutPlace = this.holdUpsOf(bar).reduce((sum, at) => sum + 60 * holdUps.held_minutes[at] * (holdUps.kind[at] === "no_place"), 0);
      const arrived = Math.min(operations.arrived[bar], Math.max(operations.arrived[bar] - withoutPlace, free));
      const parts = [arrived > free ? this.span(free, arrived, ...before) : "", this.span(arrived, started, COLOURS.orange, "Waiting"), this.span(started, finished, COLOURS.blue, "At work")];
      if (lastWait && bar === last) parts.push(this.span(finished, orders.finished[order], CAUSES.wait[1], Chain.GAPS.wait));
      const label = `${this.data.stepName(bar)} · ${this.data.resourceName(operations.resource[bar])}`;
      // As in the reasons, a wait counts from the first chance to start.
      const { opens, closes } = this.data.calendars[this.data.resources.calendar[operations.resource[bar]]];
      const waited = started - Math.max(arrived, opens[firstAbove(closes, arrived)] ?? arrived);
      rows.push(line("", [label], waited > 0 ? `waited ${duration(waited / 60)}` : "", ...parts, due && due.cloneNode()));
      const reasons = this.holdUpsOf(bar).map((at) => `${duration(holdUps.held_minutes[at])} ${awaited[holdUps.kind[at]].replace("{}", () => resourceName(holdUps.resource[at]))}`).join("; ");
      if (reasons) rows.push(element("tr", { className: "why" }, element("td"), element("td", { colSpan: 2 }, reasons)));
      free = Math.max(free, finished ?? Infinity);
    }
    return rows;
  }
}
