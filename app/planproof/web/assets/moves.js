// Expedites or moves one order, or one line of a sales order.

function addMoves() {
  const dialog = document.getElementById("move");
  if (!dialog) return;
  const form = dialog.querySelector("form[data-starts]");
  const fields = form.elements;
  const dayOf = ({ dates }, seconds) => dates.date(seconds).toISOString().slice(0, 10);

  const buttons = (data, name, describe) =>
    Object.entries({ Expedite: "first", Move: "same" }).map(([label, rank]) => {
      const onclick = () => {
        const { kind, rows, row, day, dayLabel, now, hint } = describe();
        const outcome = { on_time: "on time", late: `${duration(rows.lateness_minutes[row])} late`, unfinished: "unfinished" }[rows.status[row]];
        form.reset();
        dialog.querySelector("h2").textContent = `${label} ${name}: ${number(rows.quantity[row])} × ${data.articleName(rows.article[row])}`;
        dialog.querySelector(".now").textContent = `${now}. ${rows.due[row] == null ? "It has no due date" : `It is due ${data.dates.deadline(rows.due[row])}, and is ${outcome}`}.`;
        dialog.querySelector(".hint").textContent = hint;
        for (const [field, value] of Object.entries({ kind, number: rows[`${kind}_number`][row], rank, day })) fields[field].value = value;
        fields.day.min = [day, dayOf(data, 0)].sort()[0];
        fields.day.previousElementSibling.textContent = dayLabel;
        fields.days_earlier.parentElement.hidden = kind === "order";
        Object.assign(fields.rank.querySelector("[value=last]"), { hidden: kind !== "order", disabled: kind !== "order" });
        document.getElementById("chain").close();
        dialog.showModal();
        (rank === "same" ? fields.day : fields.rank).focus();
      };
      return element("button", { type: "button", onclick, ariaLabel: `${label} ${name}` }, label);
    });

  rowActions.order = (data, row) => {
    const { orders: rows, dates } = data;
    return buttons(data, `order ${rows.order_number[row]}`, () => ({
      ...{ kind: "order", rows, row, day: dayOf(data, rows.released[row]), dayLabel: "Start on" },
      now: `It is released on ${dates.day(rows.released[row])}, and ${rows.finished[row] == null ? "cannot finish" : `finishes on ${dates.moment(rows.finished[row])}`}`,
      hint: "The orders that supply it get the priority too. An earlier start takes its planned components along.",
    }));
  };
  rowActions.delivery = (data, row) => {
    const { deliveries: rows, dates } = data;
    if (rows.sales_order[row] == null) return [];
    return buttons(data, deliveryName(data, row), () => ({
      ...{ kind: "delivery", rows, row, day: dayOf(data, rows.due[row] - 1), dayLabel: "Due on" },
      now: rows.delivered[row] == null ? "It cannot leave" : `It leaves on ${dates.moment(rows.delivered[row])}`,
      hint: "The priority reaches its orders and their components. A new due date plans them anew.",
    }));
  };
}
