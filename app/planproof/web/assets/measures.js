// The countermeasures that a resource's own row offers.

function measureColumns(data) {
  const dialog = document.getElementById("measure");
  if (!dialog) return [];
  const offers = new Map(Object.entries(JSON.parse(document.getElementById("offers").textContent)));
  const fields = dialog.querySelector("form[data-starts]").elements;
  const showPrice = addPrice(dialog);
  const cell = (resource) => {
    const key = data.resources.resource_number[resource];
    const { kind, shift } = offers.get(key);
    const unit = { machine: "unit", operator: "person", tool: "unit", amhs: "vehicle" }[kind];
    const button = (measure, label, title) => {
      const onclick = () => {
        dialog.querySelector("form[data-starts]").reset();
        dialog.querySelector("h2").textContent = `${title} ${data.resourceName(resource)}`;
        for (const [name, value] of Object.entries({ resource: key, kind: measure, ...shift })) fields[name].value = value;
        for (const name of ["shift", "outsourcing"]) fields[name].disabled = name !== measure;
        for (const name of ["first", "last"]) fields[name].parentElement.hidden = measure === "unit" && kind === "amhs";
        showPrice();
        dialog.showModal();
      };
      return [element("button", { onclick, ariaLabel: `${title} ${key}` }, label), " "];
    };
    return [
      ...(shift ? button("shift", "+ Shift", "Add a shift at") : []),
      ...(unit ? button("unit", `+ ${unit[0].toUpperCase()}${unit.slice(1)}`, `Add a ${unit} at`) : []),
      ...(kind === "machine" ? button("outsourcing", "Outsource", "Outsource work of") : []),
    ];
  };
  return [{ title: "Try", cell }];
}

// The price follows the fields. One question is under way at a time, and only the last answer is shown.
function addPrice(dialog) {
  const [form, output] = [dialog.querySelector("form[data-starts]"), dialog.querySelector("output")];
  const asked = () => (form.checkValidity() ? JSON.stringify(fieldsOf(form)) : "");
  const ask = (fields) => call("price", JSON.parse(fields)).catch((error) => ({ problem: error.message }));
  let isAsking = false;
  const show = async () => {
    output.ariaBusy = "true";
    if (isAsking) return;
    isAsking = true;
    let fields, answer;
    while (fields !== asked()) {
      fields = asked();
      answer = fields ? await ask(fields) : { problem: "fill in the fields to see the price" };
    }
    isAsking = false;
    output.ariaBusy = "false";
    if (answer.problem) output.replaceChildren(element("span", { className: "missed" }, asSentence(answer.problem)));
    else output.replaceChildren(element("strong", {}, `Price: ${answer.price}`), element("span", { className: "quiet" }, answer.basis));
  };
  form.addEventListener("input", show);
  return () => {
    output.replaceChildren("Working out the price…");
    show();
  };
}

// The worst few rows of the resources' table.
function fillTrouble(section, data) {
  const { resources } = data;
  const wanted = ["Resource", "Missed dates", "Share of delay"];
  const columns = [...resourceColumns(data, () => goTo(document.getElementById("resources"))).filter((each) => wanted.includes(each.title)), ...measureColumns(data)];
  const rows = data.resourceRanking.filter((resource) => resources.missed[resource] || resources.delay_minutes[resource]).slice(0, 3);
  new PagedTable(section.querySelector(".rows"), columns, { empty: "No queue is to blame. The reasons are under Deliveries and Orders." }).show(rows);
}
