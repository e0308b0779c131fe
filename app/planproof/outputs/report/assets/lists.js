// The lists, one at a time. What is downloaded or printed is what the filters and the sorting show.

class Lists {
  static anyOf = { planner: "All planners", customer: "All customers", resource: "All resources", supplier: "All suppliers", action: "All actions", news: "New or not" };
  static CHANGED = "Any change";

  constructor(section, data, chain) {
    Object.assign(this, { section, describe: describeLists(data, chain), unchanged: data.lists.news.unchanged, wanted: {}, described: {} });
    this.day = data.dates.date(0).toISOString().slice(0, 10);
    this.tabs = [...section.querySelectorAll("[data-list]")];
    this.selects = [...section.querySelectorAll(".controls select")];
    section.querySelector(".controls").addEventListener("input", ({ target }) => {
      if (this.selects.includes(target)) this.wanted[target.name] = target.value;
      this.filter();
    });
    section.querySelector("[name=download]").onclick = () => this.download();
    section.querySelector("[name=print]").onclick = () => {
      this.layOut();
      print();
    };
    // The browser's own command prints the list too, where that is all that the page shows.
    addEventListener("beforeprint", () => document.getElementById("verdict").hidden && !section.hidden && this.layOut());
    addEventListener("afterprint", () => document.getElementById("printout")?.remove());
    addEventListener("hashchange", () => this.open());
    this.open();
  }

  // A planner or a customer that was chosen stays chosen from list to list.
  open() {
    const tab = this.tabs.find((each) => each.hash === location.hash) ?? this.tab ?? this.tabs[0];
    if (tab === this.tab) return;
    this.tab = tab;
    for (const each of this.tabs) each.ariaCurrent = each === tab ? "page" : null;
    this.section.querySelector(".note").textContent = tab.dataset.note;
    this.section.querySelector(".imports")?.toggleAttribute("hidden", tab.dataset.list !== "dates");
    this.list = this.described[tab.dataset.list] ??= this.describe(tab.dataset.list);
    this.selects.forEach((select) => this.offer(select));
    const empty = this.list.size ? "Nothing matches." : "This list is empty.";
    this.table = new PagedTable(this.section.querySelector(".rows"), this.list.columns, { empty });
    this.filter();
  }

  offer(select) {
    const [values, wanted] = [this.list.filters[select.name], this.wanted[select.name]];
    const names = [...new Set(values)].filter(Boolean).sort(PagedTable.byText);
    select.hidden = !names.length;
    if (select.name === "news") names.unshift(Lists.CHANGED);
    if (wanted && !names.includes(wanted)) names.push(wanted);
    select.replaceChildren(new Option(Lists.anyOf[select.name], ""), ...names.map((name) => new Option(name, name)));
    select.value = (!select.hidden && wanted) || "";
  }

  filter() {
    const { filters, fields, size } = this.list;
    const tests = this.selects
      .filter((select) => select.value)
      .map(({ name, value }) => (name === "news" && value === Lists.CHANGED ? (row) => filters.news[row] !== this.unchanged : (row) => filters[name][row] === value));
    if (this.section.querySelector("input").value.trim()) {
      const matches = searchIn(this.section);
      tests.push((row) => fields.some(([, value]) => typeof value(row) === "string" && matches(value(row))));
    }
    this.table.show(range(size).filter((row) => tests.every((test) => test(row))));
    for (const button of this.section.querySelectorAll(".buttons button")) button.disabled = !this.table.rows.length;
  }

  get chosen() {
    const typed = this.section.querySelector("input").value.trim();
    return [...this.selects.map((select) => select.value), typed && `“${typed}”`].filter(Boolean);
  }

  // As the result files are written: an apostrophe keeps a spreadsheet from running text as a formula.
  download() {
    const cell = (value) => {
      if (typeof value !== "string") return value ?? "";
      const text = value.replace(/^[=+\-@\t\r]/, "'$&");
      return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    };
    const { fields } = this.list;
    const rows = [fields.map(([title]) => title), ...this.table.rows.map((row) => fields.map(([, value]) => value(row)))];
    const file = new Blob(["\ufeff", ...rows.map((cells) => `${cells.map(cell).join(",")}\r\n`)], { type: "text/csv" });
    const name = [this.tab.dataset.list, this.day, ...this.chosen].join(" ").replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 100).replace(/-$/, "");
    const link = element("a", { href: URL.createObjectURL(file), download: `${name}.csv` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  // Every row, not just the table's page. The title stands in the head, so that each sheet of paper has it.
  layOut() {
    const columns = this.list.columns.filter((each) => !each.isSheet);
    const cells = (tag, content) => element("tr", {}, ...columns.map((each) => element(tag, { className: each.className ?? "" }, ...[content(each)].flat())));
    const sheets = new Map();
    for (const row of this.table.rows) {
      const name = this.list.sheet?.[row];
      (sheets.get(name) ?? sheets.set(name, []).get(name)).push(row);
    }
    const printout = element("div", { id: "printout" });
    for (const [name, rows] of sheets) {
      const title = [...new Set([this.tab.textContent, name, ...this.chosen].filter(Boolean))].join(" · ");
      const origin = element("p", { className: "quiet" }, this.section.querySelector(".origin").textContent);
      const head = element("th", { className: "title", colSpan: columns.length }, element("h2", {}, title), origin);
      const body = element("tbody");
      for (const row of rows) body.append(cells("td", (each) => each.cell(row)));
      printout.append(element("table", {}, element("thead", {}, element("tr", {}, head), cells("th", (each) => each.title)), body));
    }
    document.getElementById("printout")?.remove();
    document.body.append(printout);
  }
}
