// What each list shows.
//
// A list has `columns` for a `PagedTable`, `fields` for its download, and `filters`: for each control
// that applies, a row's value. Its printout starts a new page for each `sheet`.

function describeLists(data, chain) {
  const { lists, orders, articles, resources, dates } = data;
  const lines = (first, ...more) => [first ?? "", ...more.filter(Boolean).flatMap((each) => [element("br"), element("span", { className: "quiet" }, each)])];
  const alarm = (text, isBad) => element("span", { className: isBad ? "missed" : "" }, text);
  const isWholeDay = (seconds) => (data.start + seconds) % DAY === 0;
  const day = (seconds) => (seconds == null ? "–" : isWholeDay(seconds) ? dates.day(seconds) : dates.moment(seconds));
  const onShift = (seconds) => (seconds == null ? "never" : `${WEEKDAYS[dates.date(seconds).getUTCDay()]} ${dates.day(seconds).slice(0, -5)} ${dates.time(seconds)}`);
  const iso = (seconds) => (seconds == null ? null : dates.date(seconds).toISOString().slice(0, 16).replace("T", " "));
  const isoDay = (seconds) => iso(seconds)?.replace(" 00:00", "");
  const through = (positions, values) => positions.map((at) => values[at]);
  const field = (title, values, format = (value) => value) => [title, (row) => format(values[row])];
  const articleColumn = (article) => ({
    title: "Article",
    className: "wrap",
    cell: (row) => lines(articles.article_number[article[row]], articles.article_name[article[row]]),
    key: (row) => articles.article_number[article[row]],
  });
  const quantityColumn = ({ quantity, unit }) => ({ ...column("Quantity", quantity), cell: (row) => `${number(quantity[row], 3)} ${unit[row] ?? ""}`.trim() });
  const articleFields = (article) => [field("Article", through(article, articles.article_number)), field("Article name", through(article, articles.article_name))];
  const ifAny = (values, ...entries) => (values.some((value) => value != null) ? entries : []);
  const whose = (order) => Object.fromEntries(["article", "customer", "sales_order", "planner", "status", "origin", "order_number"].map((name) => [name, through(order, orders[name])]));
  const resourceNames = range(resources.resource_number.length).map(data.resourceName);
  const valueTitle = data.currency ? `Value (${data.currency})` : "Value";
  const worth = (value) => money(value, data.currency);

  function dispatch(rows) {
    const { article, customer, sales_order, planner, status, origin, order_number } = whose(rows.order);
    const resource = through(rows.resource, resourceNames);
    const material = (row) => ({ yes: "there", no: `awaits ${articles.article_number[rows.awaited[row]]}` })[rows.material_there[row]];
    return {
      columns: [
        { ...column("Resource", resource, String, "wrap"), isSheet: true },
        column("No.", rows.position, number),
        { title: "Order", cell: (row) => lines(chain.orderLink(rows.order[row]), origin[row] === "planned" && "planned"), key: (row) => order_number[row] },
        { title: "Operation", cell: (row) => lines(String(rows.operation_number[row]), rows.operation_name[row]), key: (row) => rows.operation_number[row] },
        articleColumn(article),
        quantityColumn(rows),
        { title: "Start and end", cell: (row) => lines(onShift(rows.start[row]), onShift(rows.end[row])), key: (row) => rows.start[row] },
        { title: "Order due", cell: (row) => lines(day(rows.due_date[row]), status[row] !== "on_time" && alarm(status[row], true)), key: (row) => rows.due_date[row] },
        ...ifAny(rows.material_there, { title: "Material", cell: (row) => alarm(material(row) ?? "not known", rows.material_there[row] === "no"), key: (row) => material(row) ?? "" }),
        column("Comes from", through(rows.comes_from, resources.resource_number), (key) => key ?? "", ""),
        ...ifAny(customer, { title: "For", className: "wrap", cell: (row) => lines(customer[row], sales_order[row]), key: (row) => customer[row] ?? "" }),
      ],
      fields: [
        field("Resource", through(rows.resource, resources.resource_number)),
        field("Resource name", through(rows.resource, resources.resource_name)),
        field("No.", rows.position),
        field("Order", order_number),
        field("Open or planned", origin),
        field("Operation", rows.operation_number),
        field("Operation name", rows.operation_name),
        ...articleFields(article),
        field("Quantity", rows.quantity),
        ...ifAny(rows.unit, field("Unit", rows.unit)),
        field("Start", rows.start, iso),
        field("End", rows.end, iso),
        field("Order due", rows.due_date, isoDay),
        ["Material", material],
        field("Comes from", through(rows.comes_from, resources.resource_number)),
        field("Customer", customer),
        field("Sales order", sales_order),
        field("Planner", planner),
      ],
      filters: { planner, customer, resource },
      sheet: resource,
    };
  }

  function customers(rows) {
    const news = through(rows.news, lists.news);
    const orderNumber = through(rows.order, orders.order_number);
    const link = (row) => (rows.order[row] < 0 ? chain.deliveryLink(rows.delivery[row]) : chain.orderLink(rows.order[row]));
    const expected = (row) => (rows.expected_date[row] == null ? "never" : rows.days_late[row] || rows.status[row] !== "late" ? dates.day(rows.expected_date[row]) : dates.moment(rows.expected_date[row]));
    const verdict = (row) => ({ late: rows.days_late[row] ? `${countOf(rows.days_late[row], "day")} late` : "late", at_risk: "at risk", on_time: "on time" })[rows.status[row]];
    const hasMoved = (row) => rows.expected_before[row] != null && rows.news[row] !== "unchanged";
    return {
      columns: [
        column("Customer", rows.customer, (name) => name ?? "–", "wrap"),
        { title: "Order", cell: (row) => lines(link(row), rows.order[row] >= 0 && rows.sales_order[row]), key: (row) => rows.sales_order[row] ?? orderNumber[row] },
        articleColumn(rows.article),
        quantityColumn(rows),
        column("Promised", rows.promised_date, day, ""),
        { title: "Expected", cell: (row) => lines(alarm(expected(row), rows.status[row] !== "on_time"), verdict(row)), key: (row) => rows.expected_date[row] ?? Infinity },
        ...ifAny(rows.value, column("At stake", rows.value, worth)),
        ...ifAny(news, { title: "What is new", cell: (row) => lines(news[row], hasMoved(row) && `was ${dates.day(rows.expected_before[row])}`), key: (row) => news[row] }),
        column("Why", rows.reason, (reason) => reason ?? "", "wrap wide"),
      ],
      fields: [
        field("Customer", rows.customer),
        field("Sales order", rows.sales_order),
        field("Line", rows.line),
        field("Order", orderNumber),
        ...articleFields(rows.article),
        field("Quantity", rows.quantity),
        ...ifAny(rows.unit, field("Unit", rows.unit)),
        field("Promised", rows.promised_date, isoDay),
        field("Expected", rows.expected_date, iso),
        field("Days late", rows.days_late),
        field("Status", rows.status, (status) => status.replace("_", " ")),
        field(valueTitle, rows.value),
        field("What is new", news),
        field("Expected before", rows.expected_before, iso),
        field("Why", rows.reason),
        field("Planner", rows.planner),
      ],
      filters: { planner: rows.planner, customer: rows.customer, resource: through(rows.resource, resourceNames), news },
    };
  }

  function purchases(rows) {
    const action = rows.action.map((each) => each[0].toUpperCase() + each.slice(1));
    const isTooLate = (row) => rows.action[row] === "order" && Math.floor((data.start + rows.arrival_date[row]) / DAY) > Math.floor((data.start + rows.needed_date[row]) / DAY);
    const by = (row) => (rows.by_date[row] == null ? "not needed in this plan" : `${{ order: "by", expedite: "to", postpone: "until" }[rows.action[row]]} ${dates.day(rows.by_date[row])}`);
    return {
      columns: [
        articleColumn(rows.article),
        { title: "Do", cell: (row) => alarm(action[row], rows.action[row] === "expedite"), key: (row) => action[row] },
        { title: "When", cell: by, key: (row) => rows.by_date[row] ?? Infinity },
        quantityColumn(rows),
        ...ifAny([...rows.purchase_order, ...rows.supplier], { title: "Purchase order", className: "wrap", cell: (row) => lines(rows.purchase_order[row], rows.supplier[row]), key: (row) => rows.supplier[row] ?? "" }),
        { title: "Comes on", cell: (row) => lines(dates.day(rows.arrival_date[row]), isTooLate(row) && alarm(`needed ${dates.day(rows.needed_date[row])}`, true)), key: (row) => rows.arrival_date[row] },
        ...ifAny(rows.value, column("Value", rows.value, worth)),
        column("Missed without it", rows.missed, number),
        column("Among them", rows.needed_for, (names) => names ?? "", "wrap wide"),
      ],
      fields: [
        ...articleFields(rows.article),
        field("Action", action),
        field("By", rows.by_date, isoDay),
        field("Quantity", rows.quantity),
        ...ifAny(rows.unit, field("Unit", rows.unit)),
        field("Purchase order", rows.purchase_order),
        field("Supplier", rows.supplier),
        field("Comes on", rows.arrival_date, isoDay),
        field("Needed on", rows.needed_date, isoDay),
        field(valueTitle, rows.value),
        field("Missed without it", rows.missed),
        field("Among them", rows.needed_for),
        field("Planner", rows.planner),
      ],
      filters: { planner: rows.planner, supplier: rows.supplier, action },
    };
  }

  function newDates(rows) {
    const { article, customer, planner, status, order_number } = whose(rows.order);
    const resource = through(rows.resource, resourceNames);
    const isOrder = (row) => rows.operation_number[row] == null;
    const ofOrder = (title, values) => ({ title, cell: (row) => (isOrder(row) ? day(values[row]) : ""), key: (row) => values[row] });
    const moment = (seconds) => (seconds == null ? "never" : dates.moment(seconds));
    return {
      columns: [
        { title: "Order", cell: (row) => chain.orderLink(rows.order[row]), key: (row) => order_number[row] },
        column("Article", article.map(data.articleName), String, "wrap"),
        column("Operation", rows.operation_number, (each) => String(each ?? "whole order"), ""),
        column("Resource", resource, (name) => name ?? "", "wrap"),
        column("New start", rows.start, moment, ""),
        { title: "New end", cell: (row) => alarm(moment(rows.end[row]), isOrder(row) && status[row] !== "on_time"), key: (row) => rows.end[row] ?? Infinity },
        ...ifAny(rows.likely_date, { title: "Likely end", cell: (row) => (rows.likely_date[row] == null ? "" : dates.day(rows.likely_date[row])), key: (row) => rows.likely_date[row] }),
        ofOrder("Old start", rows.old_start_date),
        ofOrder("Old due date", rows.old_stop_date),
      ],
      fields: [
        field("Order", order_number),
        ...articleFields(article),
        field("Operation", rows.operation_number),
        field("Resource", through(rows.resource, resources.resource_number)),
        field("New start", rows.start, iso),
        field("New end", rows.end, iso),
        ...ifAny(rows.likely_date, field("Likely end", rows.likely_date, iso)),
        field("Old start", rows.old_start_date, isoDay),
        field("Old due date", rows.old_stop_date, isoDay),
        field("Customer", customer),
        field("Planner", planner),
      ],
      filters: { planner, customer, resource },
    };
  }

  const describers = { dispatch, customers, purchases, dates: newDates };
  return (name) => ({ ...describers[name](lists[name]), size: Object.values(lists[name])[0].length });
}
