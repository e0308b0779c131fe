// The set-up's form. Beside each resource it shows the load that the answers so far imply.
class Setup {
  static OWN = " own"; // No calendar's name starts with a space.

  constructor(form, questions) {
    Object.assign(this, { form, fields: form.elements, figures: [] }, questions);
    this.weeklyHours = new Map(Object.entries(this.weeklyHours));
    for (const each of this.resources) each.kind ??= each.may_be_supplier ? null : "machine";
    this.byNumber = new Map(this.resources.map((each) => [each.resource_number, each]));
    for (const days of this.holidays) this.addHoliday(...days);
    this.fields.holiday.onclick = () => this.addHoliday("", "").focus();
    for (const name of ["export", "fixed"]) this.fields[name].oninput = () => (this.fields.start.value = name);
    form.querySelector("#own").oninput = () => (this.fields.default_calendar.value = Setup.OWN);

    const section = form.querySelector("#capacities");
    const table = new PagedTable(section.querySelector(".rows"), this.columns());
    const showResources = () => {
      const matches = searchIn(section);
      table.show(this.resources.filter((each) => matches(each.resource_number, each.resource_name)));
    };
    onFilter(section, showResources);
    for (const each of form.querySelectorAll("[name=calibrate], [name=default_calendar]")) each.addEventListener("input", showResources);
    form.addEventListener("input", () => this.showLoads());
    form.addEventListener("keydown", (event) => event.key === "Enter" && event.target.tagName === "INPUT" && event.preventDefault());
    form.onsubmit = (event) => {
      event.preventDefault();
      taskBar.attempt(() => this.save());
    };
    this.showLoads();
  }

  // What the history shows of a resource, if the planner lets it answer.
  learned(row, what) {
    return this.fields.calibrate.value === "yes" ? row[`learned_${what}`] : null;
  }

  addHoliday(first, last) {
    const [from, to] = [[first, "First closed day"], [last, "Last closed day"]].map(([value, ariaLabel]) => element("input", { type: "date", value, ariaLabel }));
    const row = element("div", { className: "controls" }, from, "to", to, linkButton("Remove", "Remove these days", () => row.remove()));
    from.oninput = () => (to.min = from.value);
    this.form.querySelector("#holidays").append(row);
    return from;
  }

  columns() {
    const label = (what, row) => `${what} of ${row.resource_number}`;
    const select = (row, key, what, options) => {
      const node = element("select", { ariaLabel: label(what, row), oninput: () => (row[key] = node.value || null) }, ...options.map(([value, text]) => new Option(text, value)));
      node.value = row[key] ?? "";
      return node;
    };
    const input = (row, key, what, scale, limits) => {
      const oninput = () => (row[key] = node.value === "" ? null : node.value / scale);
      const node = element("input", { type: "number", step: "any", value: row[key] == null ? "" : +(row[key] * scale).toFixed(6), ariaLabel: label(what, row), oninput, ...limits });
      return node;
    };
    const kinds = (row) => [...(row.may_be_supplier ? [["", "A supplier?"]] : []), ["machine", "Machine"], ["operator", "People"], ["supplier", "Supplier"]];
    const calendars = (row) => [["", (!this.fields.default_calendar.value && this.learned(row, "hours")) || "No exception"], ...[...new Set([...this.weeklyHours.keys(), row.calendar])].filter(Boolean).map((name) => [name, name])];
    const live = (parts) => (row) => {
      const node = element("span", {}, ...parts(row));
      this.figures.push([node, () => parts(row)]);
      return node;
    };
    const untimed = (row) => ((row.untimed && !this.learned(row, "work")) || row.setup_time != null ? [input(row, "setup_time", "Setup hours", 1 / 60, { min: 0 }), row.untimed ? ` for ${countOf(row.untimed, "step")}` : ""] : "");
    const unlessTool = (cell, words = () => "") => (row) => (row.kind === "tool" ? element("span", { className: "quiet fixed" }, words(row)) : cell(row));
    const kind = (row) => Object.assign(select(row, "kind", "Kind", kinds(row)), { className: row.may_be_supplier ? "wanted" : "" });
    const borrowedHours = (row) => (row.used_at === row.resource_number ? "" : `as ${row.used_at}`);
    return [
      { title: "Resource", className: "wrap", cell: (row) => [row.resource_number, " ", element("span", { className: "quiet" }, row.resource_name ?? "")] },
      { title: "Kind", cell: unlessTool(kind, () => "Tool") },
      { title: "Other hours", cell: unlessTool((row) => select(row, "calendar", "Hours", calendars(row)), borrowedHours) },
      { title: "Units", cell: (row) => input(row, "capacity", "Units", 1, { min: 1, max: 1e6, step: 1, placeholder: this.learned(row, "units") ?? 1 }) },
      ...(this.hasFinalTimes ? [] : [{ title: "Efficiency, %", cell: unlessTool((row) => input(row, "efficiency", "Efficiency", 100, { min: 1, max: 1000, required: true })) }]),
      ...(this.resources.some((row) => row.untimed || row.setup_time != null) ? [{ title: "Setup hours, if none", cell: unlessTool(untimed) }] : []),
      { title: "Hours of work", className: "number", cell: live((row) => [number(this.work(row), 1)]) },
      { title: "Load", cell: live((row) => this.load(row)) },
    ];
  }

  ownDays() {
    return new FormData(this.form).getAll("days");
  }

  hoursOf(calendar) {
    if (calendar !== Setup.OWN) return this.weeklyHours.get(calendar) ?? 168;
    const length = (this.fields.closes.valueAsNumber - this.fields.opens.valueAsNumber) / 1000 / HOUR;
    return this.ownDays().length * (length > 0 ? length : length + 24);
  }

  // From the plan's start until most of the work is due, and at least a week. In seconds.
  span() {
    const start = Date.parse(this.fields[this.fields.start.value]?.value || this.start) / 1000;
    return [start, Math.max(Date.parse(`${this.until}Z`) / 1000, start + WEEK)];
  }

  // The row whose hours and efficiency count: for a tool, that of the resource which uses it most.
  pacedBy(row) {
    return this.byNumber.get(row.used_at) ?? row;
  }

  work(row) {
    if (this.pacedBy(row).efficiency === 1 && this.learned(row, "work")) return row.learned_work;
    const [setup, run] = [this.fields.setup_standard_value.value, this.fields.cycle_standard_value.value];
    const setups = row.blank - (row[`filled ${setup}`] ?? 0);
    return row.bare + (row[`setup ${setup}`] ?? 0) + (row[`run ${run}`] ?? 0) + (setups * (row.setup_time ?? 0)) / 60;
  }

  load(row) {
    if (row.kind === "supplier") return ["no limit"];
    const pace = this.pacedBy(row);
    const calendar = pace.calendar ?? this.fields.default_calendar.value;
    const hours = (!calendar && this.learned(pace, "weekly")) || this.hoursOf(calendar);
    const weeks = this.work(row) / (hours * (row.capacity ?? this.learned(row, "units") ?? 1) * pace.efficiency);
    if (!Number.isFinite(weeks)) return ["–"];
    const [start, end] = this.span();
    const share = (weeks * WEEK) / (end - start);
    return [bar([[Math.min(share, 1), share > 1 ? COLOURS.orange : COLOURS.blue]]), element("span", { className: share > 1 ? "missed" : "" }, percent(share)), ` · ${number(weeks, 1)} weeks`];
  }

  showLoads() {
    for (const each of this.form.querySelectorAll("[data-learned]")) each.style.display = this.fields.calibrate.value === "yes" ? "none" : "";
    this.figures = this.figures.filter(([node]) => node.isConnected);
    for (const [node, parts] of this.figures) node.replaceChildren(...parts());
    const [start, end] = this.span().map((seconds) => new Dates(0).day(seconds));
    this.form.querySelector("#span").textContent = `The load sets all of a resource's work against its hours from ${start} to ${end}, by when nine tenths of the work is due.`;
  }

  async save() {
    const { start, fixed, opens, closes } = this.fields;
    const given = new FormData(this.form);
    const [days, isOwn] = [this.ownDays().join(" "), given.get("default_calendar") === Setup.OWN];
    const calendar = isOwn ? `${days} ${opens.value}-${closes.value}` : given.get("default_calendar");
    const holidays = [...this.form.querySelector("#holidays").children].map((row) => [...row.querySelectorAll("input")].map((input) => input.value));
    const keepsItsTime = start.value === "fixed" && fixed.dataset.moment.startsWith(fixed.value);
    await call("setup", {
      version: this.version,
      start: start.value,
      day: keepsItsTime ? fixed.dataset.moment : (given.get(start.value) ?? ""),
      default_calendar: calendar || null,
      own_shifts: isOwn && !this.weeklyHours.has(calendar) ? [[calendar, days, opens.value, closes.value]] : [],
      holidays: holidays.filter(([first, last]) => first || last).map(([first, last]) => [first || last, last || first]),
      region: given.get("region"),
      resources: this.resources.map((row) => ({ ...row, capacity: row.capacity ?? (this.learned(row, "units") ? null : 1) })),
      accepted: given.getAll("accepted"),
      ...Object.fromEntries(["calibrate", "most_urgent", "setup_standard_value", "cycle_standard_value"].map((name) => [name, given.get(name) || null])),
    });
    await taskBar.start("run", {});
  }
}
