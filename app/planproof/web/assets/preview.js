// An upload, and what PlanProof makes of it. Each change of a menu is read again by the server.
class Preview {
  static RESOURCES_SHOWN = 12;

  constructor(form) {
    Object.assign(this, { form, turn: 0, choices: {}, host: form.querySelector("#preview") });
    form.elements.files.onchange = () => taskBar.attempt(() => this.upload());
    form.querySelector("#reading").onchange = () => this.id && this.refresh();
    form.onsubmit = (event) => {
      event.preventDefault();
      if (this.answer && !this.answer.isStopped) taskBar.start("load", { ...this.request(), sound_rows: this.answer.faultyRows > 0 });
    };
  }

  async upload() {
    const id = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
    const files = [...this.form.elements.files.files].filter((file) => !file.name.startsWith("."));
    if (!files.length) return;
    this.form.elements.files.value = ""; // A corrected file has to be chosen anew.
    Object.assign(this, { id: null, answer: null, choices: {}, agreed: new Set(), turn: this.turn + 1 });
    this.host.hidden = true;
    for (const [at, file] of files.entries()) {
      taskBar.show(`Sending ${file.name}`, { done: at / (files.length + 1), mayCancel: false });
      await call(`uploads/${id}/${encodeURIComponent(file.name)}`, file, "PUT");
    }
    taskBar.show("Reading the files", { done: files.length / (files.length + 1), mayCancel: false });
    this.id = id;
    await this.refresh();
  }

  request() {
    return { ...fieldsOf(this.form), upload: this.id, choices: this.choices };
  }

  // An answer that a later change has overtaken is dropped.
  refresh() {
    const turn = ++this.turn;
    this.host.ariaBusy = "true";
    this.form.elements.load.disabled = true;
    return taskBar.attempt(async () => {
      const answer = await call("preview", this.request());
      if (turn !== this.turn) return;
      Object.assign(this, { answer, choices: answer.preview.choices });
      taskBar.host.hidden = true;
      this.draw();
    });
  }

  draw() {
    const { preview, problems, remarks, faultyRows, problemCount, isStopped } = this.answer;
    const [part, focused] = [(name) => this.host.querySelector(`.${name}`), document.activeElement.ariaLabel];
    const scrolls = [...part("lists").querySelectorAll(".scroll")].map((each) => each.scrollLeft);
    part("lists").replaceChildren(...preview.sheets.map((sheet) => this.sheet(sheet)));
    part("lacks").replaceChildren(...preview.lacks.map((text) => element("p", { className: "notice" }, asSentence(text))));

    part("faults").hidden = !problemCount;
    part("faults").querySelector("h2").textContent = faultyRows ? `${countOf(faultyRows, "row")} cannot be loaded` : countOf(problemCount, "problem");
    part("faults").querySelector("a").href = `/uploads/${this.id}/faulty-rows.csv`;
    part("stopped").hidden = !isStopped;
    listProblems(part("rows"), problems);
    part("remarks").hidden = !remarks.length;
    part("remarks").querySelector("summary").textContent = `${countOf(remarks.length, "note")} on the files`;
    part("remarks").querySelector("ul").replaceChildren(...remarks.map((text) => element("li", {}, text)));

    this.drawTotals(part("totals"));
    const [isGuessed, questions] = [preview.sheets.some((sheet) => (sheet.kind ?? "none") !== "none"), preview.sheets.flatMap((sheet) => this.openQuestions(sheet)).length];
    part("confirming").hidden = !isGuessed || isStopped;
    part("open").textContent = questions ? `${countOf(questions, "question")} ${questions === 1 ? "is" : "are"} open.` : "";
    const load = faultyRows && !isStopped ? "load the sound rows and run" : "load and run";
    Object.assign(this.form.elements.load, { disabled: isStopped, textContent: asSentence(isGuessed ? `confirm, ${load}` : load).slice(0, -1) });
    Object.assign(this.host, { hidden: false, ariaBusy: "false" });
    part("lists").querySelectorAll(".scroll").forEach((each, at) => (each.scrollLeft = scrolls[at] ?? 0));
    [...this.host.querySelectorAll("select")].find((each) => each.ariaLabel === focused)?.focus();
  }

  drawTotals(host) {
    const { totals } = this.answer;
    if (!totals) return host.replaceChildren(element("p", { className: "quiet" }, "There are no totals until the files give a plant that can run."));
    const day = (text) => new Dates(Date.parse(`${text}Z`) / 1000).day(0);
    const span = (ends) => (ends ? [...new Set(ends.map(day))].join(" to ") : "none");
    const hours = totals.hours.reduce((sum, [, each]) => sum + each, 0);
    const sales = [...(totals.sales_lines ? [["Sales lines", number(totals.sales_lines)]] : []), ...(totals.sales_value ? [["Sales value", number(totals.sales_value)]] : [])];
    const figures = [["Orders", number(totals.orders)], ...sales, ...(totals.deliveries ? [["Rows of the plan", number(totals.deliveries)]] : []), ["Operations", number(totals.operations)], ["Hours of work", number(hours, 1)], ["Start dates", span(totals.starts)], ["Due dates", span(totals.due)]];
    if (totals.bookings) figures.push(["Bookings", number(totals.bookings)], ["Booked", span(totals.booked)]);
    const row = (...cells) => element("tr", {}, ...cells.map((cell, at) => element("td", { className: at === cells.length - 1 ? "number" : "" }, cell)));
    const [shown, more] = [totals.hours.slice(0, Preview.RESOURCES_SHOWN), totals.hours.slice(Preview.RESOURCES_SHOWN)];
    host.replaceChildren(
      element("table", { id: "totals" }, ...figures.map((cells) => row(...cells))),
      shown.length ? element("h3", {}, "Hours by resource") : "",
      element("table", { id: "hours" }, ...shown.map(([name, each]) => row(name, bar([[each / shown[0][1], COLOURS.blue]]), number(each, 1)))),
      more.length ? element("p", { className: "quiet" }, `and ${number(more.length)} more, with ${number(more.reduce((sum, [, each]) => sum + each, 0), 1)} hours`) : "",
    );
  }

  sheet(sheet) {
    const kinds = sheet.kind ? this.answer.preview.kinds : { "": sheet.words, ...this.answer.preview.kinds };
    const kind = this.menu(`What ${sheet.file} is read as`, kinds, sheet.kind ?? "", (value) => (this.choices[sheet.label] = { kind: value, roles: {}, details: {} }));
    const line = (tag, cells) => element("tr", {}, ...cells.map((cell, at) => element(tag, { className: this.classOf(sheet, sheet.columns[at]) }, ...[cell].flat())));
    const table = element(
      "table",
      {},
      element("thead", {}, line("td", sheet.columns.map((each) => this.menusOf(sheet, each))), line("th", sheet.columns.map((each) => each.header))),
      element("tbody", {}, ...sheet.rows.map((cells) => line("td", cells))),
    );
    const title = element("div", { className: "controls" }, element("h2", {}, sheet.file), "is read as", kind, sheet.kind === "none" && sheet.words !== kinds.none ? `but has ${sheet.words}` : "");
    return element("section", {}, title, ...this.openQuestions(sheet).map((text) => this.question(sheet, text)), element("div", { className: "scroll" }, table));
  }

  openQuestions(sheet) {
    return sheet.questions.filter((text) => !this.agreed.has(sheet.label + text));
  }

  question(sheet, text) {
    const onclick = () => {
      this.agreed.add(sheet.label + text);
      if (this.host.ariaBusy !== "true") this.draw();
    };
    return element("p", { className: "notice question" }, element("span", {}, asSentence(text)), element("button", { type: "button", onclick }, "That is right"));
  }

  classOf(sheet, column) {
    return column.is_asked_about && this.openQuestions(sheet).length ? "asked" : column.role === "" || column.words === "not read" ? "unread" : "";
  }

  // The sheet's kind is settled with its first change, or the change might turn it into another kind.
  menusOf(sheet, column) {
    if (column.role == null) return column.words;
    const settled = () => Object.assign((this.choices[sheet.label] ??= { roles: {}, details: {} }), { kind: sheet.kind });
    const chooseRole = (role) => {
      const { roles, details } = settled();
      if (role && !role.startsWith("step_")) for (const name of Object.keys(roles)) if (roles[name] === role) roles[name] = "";
      roles[column.name] = role;
      delete details[column.name];
    };
    const menus = [this.menu(`${column.name} in ${sheet.file}`, sheet.roles, column.role, chooseRole)];
    if (Object.keys(column.details).length > 1) menus.push(this.menu(`Details of ${column.name} in ${sheet.file}`, column.details, column.detail, (detail) => (settled().details[column.name] = detail)));
    return menus;
  }

  menu(ariaLabel, options, chosen, choose) {
    const onchange = () => {
      choose(select.value);
      this.refresh();
    };
    const select = element("select", { ariaLabel, onchange, disabled: Object.keys(options).length < 2 }, ...Object.entries(options).map(([value, words]) => new Option(words, value, false, value === chosen)));
    return select;
  }
}
