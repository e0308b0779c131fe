// The tables that can be edited. Cells are text until the server has read them.
class Editor {
  static MOMENT = "2027-03-27 or 2027-03-27 07:00";
  static IF_BLANK = { valid_from: "always", valid_to: "no end", every_weeks: "1", units: "all", counted_in: "hours" };

  constructor(form, start) {
    Object.assign(this, { form, changed: new Set(), faults: [], tables: {} });
    Object.assign(this, start);
    for (const [name, values] of Object.entries(this.choices)) form.append(element("datalist", { id: `choices-${name}` }, ...values.map((value) => new Option(value))));
    for (const name of Object.keys(this.sheets)) this.addSheet(name, document.getElementById(name));
    form.onsubmit = (event) => {
      event.preventDefault();
      if (this.changed.size && ["save", "run"].includes(event.submitter?.name)) this.save(event.submitter.name === "run");
    };
    form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.tagName === "INPUT" && event.preventDefault());
    taskBar.mayLeave = () => !this.changed.size;
    addEventListener("beforeunload", (event) => this.changed.size && event.preventDefault());
  }

  addSheet(name, section) {
    const [add, only] = [section.querySelector("[name=add]"), section.querySelector("[type=checkbox]")];
    const lacks = new Set([...this.lacking.shift, ...this.lacking.place]);
    const cells = this.sheets[name].columns.map((key, at) => ({ title: `${key[0].toUpperCase()}${key.slice(1).replace("_number", "").replace("_", " ")}`, cell: (row) => this.input(name, row, at) }));
    const remove = (row) => linkButton("Remove", `Remove row ${row + 1}`, () => {
      this.sheets[name].rows.splice(row, 1);
      this.touch(name);
      update(table.page);
    });
    const table = new PagedTable(section.querySelector(".rows"), [{ title: "Row", cell: (row) => row + 1 }, ...cells, ...(add ? [{ title: "", cell: remove }] : [])], { empty: "No rows." });
    const update = (page = 0) => {
      const [matches, { rows }] = [searchIn(section), this.sheets[name]];
      table.show(range(rows.length).filter((row) => matches(...rows[row]) && (!only?.checked || lacks.has(rows[row][0]))), page);
    };
    if (only) only.checked = lacks.size > 0;
    if (add) add.onclick = () => {
      this.sheets[name].rows.push(cells.map(() => ""));
      section.querySelector("[type=search]").value = "";
      update(Infinity);
      section.querySelector("tbody tr:last-child input").focus();
    };
    onFilter(section, () => update());
    this.tables[name] = () => update(table.page);
  }

  input(name, row, at) {
    const [key, cells] = [this.sheets[name].columns[at], this.sheets[name].rows[row]];
    if (name === "resources" && !at) return cells[0];
    if (name === "resources" && !cells[at] && this.tools.includes(cells[0])) return element("span", { className: "quiet fixed" }, key === "calendar" ? "a tool" : "");
    const isMoment = ["period_start", "due_date"].includes(key) || (name === "calendar_exceptions" && at < 2);
    const oninput = () => {
      cells[at] = input.value;
      this.touch(name);
    };
    const input = element("input", { value: cells[at], oninput, placeholder: isMoment ? Editor.MOMENT : (Editor.IF_BLANK[key] ?? " "), ariaLabel: `${key}, row ${row + 1}`, readOnly: !this.form.elements.save });
    if (this.choices[key]) input.setAttribute("list", `choices-${key}`);
    if (name === "resources" && this.lacking[key === "calendar" ? "shift" : "place"].includes(cells[0])) input.className = "wanted";
    if (this.faults.some((each) => each.file === name && each.row === row + 1 && each.column === key)) input.ariaInvalid = "true";
    return input;
  }

  touch(name) {
    this.changed.add(name);
    this.tell("There are changes that are not saved.");
  }

  tell(words) {
    this.form.querySelector(".saving span").textContent = words;
    this.form.elements.save.disabled = this.form.elements.run.disabled = !this.changed.size;
  }

  async save(thenRun) {
    const edits = Object.fromEntries([...this.changed].map((name) => [name, [this.sheets[name].version, this.sheets[name].rows]]));
    this.form.inert = true; // What is typed meanwhile would be lost.
    this.faults = await taskBar.attempt(async () => Object.assign(this, await call("tables", edits)));
    this.form.inert = false;
    for (const redraw of Object.values(this.tables)) redraw();
    if (this.faults.length) return;
    this.changed.clear();
    this.tell("Saved.");
    taskBar.host.hidden = true;
    if (thenRun) taskBar.start("run", {});
  }
}
