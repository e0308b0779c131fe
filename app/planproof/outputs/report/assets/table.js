// A sortable table that draws one page at a time, so that its length costs nothing.
//
// Rows are indices into the data. A column is { title, cell(row), key(row), className }; it sorts
// by `key`, and numbers start with the largest.
class PagedTable {
  static byText = new Intl.Collator("en", { numeric: true }).compare;
  static pageSizes = [25, 100, 500];
  static mostAtOnce = 5000;

  constructor(host, columns, { pageSize = PagedTable.pageSizes[0], sortBy = null, empty = "Nothing matches." } = {}) {
    Object.assign(this, { host, columns, pageSize, firstPageSize: pageSize, empty });
    this.sortColumn = columns.find((column) => column.title === sortBy);
    this.descending = true;
  }

  show(rows, page = 0) {
    this.rows = rows;
    this.page = Math.max(Math.min(page, Math.ceil(rows.length / this.pageSize) - 1), 0);
    if (this.sortColumn) {
      const keys = new Map(rows.map((row) => [row, this.sortColumn.key(row) ?? -Infinity]));
      const compare = (a, b) => (typeof a === "string" && typeof b === "string" ? PagedTable.byText(a, b) : (a > b) - (a < b));
      rows.sort((a, b) => compare(keys.get(a), keys.get(b)) * (this.descending ? -1 : 1));
    }
    this.draw();
  }

  draw() {
    if (!this.rows.length) return this.host.replaceChildren(element("p", { className: "quiet" }, this.empty));
    const first = this.page * this.pageSize;
    const rows = this.rows.slice(first, first + this.pageSize);
    const cell = (row, column) => element("td", { className: column.className ?? "" }, ...[column.cell(row)].flat());
    const table = element(
      "table",
      {},
      element("thead", {}, element("tr", {}, ...this.columns.map((column) => this.heading(column)))),
      element("tbody", {}, ...rows.map((row) => element("tr", {}, ...this.columns.map((column) => cell(row, column))))),
    );
    const pager = element(
      "div",
      { className: "pager quiet" },
      this.sizer(),
      `${number(first + 1)}–${number(first + rows.length)} of ${number(this.rows.length)}`,
      this.turner("Previous", -1, first > 0),
      this.turner("Next", 1, first + rows.length < this.rows.length),
    );
    const focused = this.host.contains(document.activeElement) && document.activeElement.name;
    this.host.replaceChildren(element("div", { className: "scroll" }, table), this.rows.length > Math.min(this.pageSize, this.firstPageSize) ? pager : "");
    [...this.host.querySelectorAll("button")].find((button) => button.name === focused)?.focus();
  }

  heading(column) {
    const onclick = () => {
      this.descending = this.sortColumn === column ? !this.descending : typeof column.key(this.rows[0]) !== "string";
      this.sortColumn = column;
      this.show(this.rows);
    };
    const label = column.key ? element("button", { name: column.title, onclick }, column.title) : column.title;
    const heading = element("th", { className: column.className ?? "" }, label);
    if (column === this.sortColumn) heading.setAttribute("aria-sort", this.descending ? "descending" : "ascending");
    return heading;
  }

  // The row at the top stays in view when the pages change their size.
  sizer() {
    const { pageSizes, mostAtOnce } = PagedTable;
    const offered = [this.firstPageSize, ...pageSizes].filter((size) => size < this.rows.length);
    const sizes = [...new Set([...offered, this.pageSize, mostAtOnce])].sort((a, b) => a - b);
    const label = (size) => (size === mostAtOnce && size >= this.rows.length ? "All rows" : `${number(size)} rows`);
    const options = sizes.map((size) => element("option", { value: size, selected: size === this.pageSize }, label(size)));
    const onchange = (event) => {
      event.stopPropagation();
      const first = this.page * this.pageSize;
      this.pageSize = Number(event.target.value);
      this.page = Math.floor(first / this.pageSize);
      this.draw();
      this.host.querySelector(".pager select")?.focus();
    };
    return element("select", { ariaLabel: "Rows on a page", onchange, oninput: (event) => event.stopPropagation() }, ...options);
  }

  turner(name, step, isPossible) {
    const onclick = () => {
      this.page += step;
      this.draw();
    };
    return element("button", { type: "button", name, onclick, disabled: !isPossible }, name);
  }
}

// Calls `update` now, and whenever one of the section's controls changes.
function onFilter(section, update) {
  section.querySelector(".controls").addEventListener("input", update);
  update();
}

// A test of whether some texts hold what was typed into the section's search box.
function searchIn(section) {
  const wanted = section.querySelector("input[type=search]").value.trim().toLowerCase();
  return (...texts) => !wanted || texts.some((text) => text?.toLowerCase().includes(wanted));
}

// A column of the data, shown as `format` writes it.
const column = (title, values, format, className = "number") => ({ title, className, cell: (row) => format(values[row]), key: (row) => values[row] });

function latenessColumn(rows) {
  const words = { on_time: () => "on time", late: (row) => duration(rows.lateness_minutes[row]), unfinished: () => "unfinished" };
  return {
    title: "Late by",
    className: "number",
    cell: (row) => element("span", { className: rows.status[row] === "on_time" ? "" : "missed" }, words[rows.status[row]](row)),
    key: (row) => rows.lateness_minutes[row] ?? Infinity,
  };
}

function statusFilter(section, rows) {
  const select = section.querySelector("[name=status]");
  if (rows.status.every((status) => status === "on_time")) select.value = "";
  const tests = {
    missed: (row) => rows.status[row] !== "on_time",
    on_time: (row) => rows.status[row] === "on_time",
    likely: (row) => rows.likely_date[row] > (rows.due[row] ?? Infinity),
    at_risk: (row) => rows.likely_to[row] > (rows.due[row] ?? Infinity),
  };
  return (row) => !select.value || tests[select.value](row);
}

// The likely date and its range, if the run has them.
function likelyColumns(rows, dates) {
  if (!rows.likely_date) return [];
  const cell = (row) => {
    if (rows.likely_date[row] == null) return "–";
    const day = element("span", { className: rows.likely_date[row] > (rows.due[row] ?? Infinity) ? "missed" : "" }, dates.day(rows.likely_date[row]));
    return [day, element("br"), element("span", { className: "quiet" }, dates.span(rows.likely_from[row], rows.likely_to[row]))];
  };
  return [{ title: "Likely (80% range)", cell, key: (row) => rows.likely_date[row] }];
}

// The chance of being on time, if the run was made with risk.
function chanceColumns(rows) {
  if (!rows.on_time_probability) return [];
  const cell = (row) => {
    const title = `95% interval: ${percent(rows.on_time_low[row])} to ${percent(rows.on_time_high[row])}`;
    return element("span", { title }, percent(rows.on_time_probability[row]));
  };
  return [{ title: "Chance on time", className: "number", cell, key: (row) => rows.on_time_probability[row] }];
}

const linkButton = (text, title, onclick) => element("button", { type: "button", className: "link", title, onclick }, text);
