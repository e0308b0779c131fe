// Fills each section that the page has.

function fillWip(section, { wip, dates, end }) {
  const series = () => ({ times: wip.period_start, values: wip[section.querySelector("select").value] });
  onFilter(section, addStepChart(section.querySelector(".chart"), "Work in progress over time", dates, end, series).redraw);
}

// Numbers in the page's own HTML become links too.
function linkNumbers({ orders, deliveries }, chain) {
  for (const cell of document.querySelectorAll("[data-order]")) cell.replaceChildren(chain.orderLink(orders.order_number.indexOf(cell.textContent)));
  for (const cell of document.querySelectorAll("[data-delivery]")) cell.replaceChildren(chain.deliveryLink(deliveries.delivery_number.indexOf(cell.textContent)));
}

async function fillReport(furtherColumns = () => []) {
  const data = await unpack();
  const gantt = new Gantt(document.getElementById("gantt"), data);
  const chain = new Chain(document.getElementById("chain"), data, gantt);
  const fillers = {
    lists: (section) => new Lists(section, data, chain),
    deliveries: (section) => fillDeliveries(section, data, chain),
    orders: (section) => fillOrders(section, data, chain),
    resources: (section) => fillResources(section, data, addCapacity(document.getElementById("capacity"), data), furtherColumns(data)),
    shifting: (section) => fillShifting(section.querySelector(".rows"), data),
    overtakings: (section) => fillOvertakings(section.querySelector(".rows"), data, chain),
    stock: (section) => fillStock(section, data),
    wip: (section) => fillWip(section, data),
    layout: (section) => new Layout(section, data),
  };
  for (const section of document.querySelectorAll("main > section")) fillers[section.id]?.(section);
  linkNumbers(data, chain);
  return data;
}
