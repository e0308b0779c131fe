// The schedule: a row for each resource and a lane for each unit. Only what is in view is drawn.
class Gantt {
  static NAMES = 230;
  static LABELLED_LANE = 15;
  static TALLEST_VIEW = 620;
  static COLOURS = { "On time": "#7ba7d1", "Late or unfinished": COLOURS.orange, "The chosen order": COLOURS.ink, "Off shift": "#eceff2" };
  static STOPS = { Maintenance: "#7a4fa3", Blocked: "#e8b83a" };

  constructor(section, data) {
    Object.assign(this, { section, data, order: null, dayField: section.querySelector("[name=day]") });
    Object.assign(this.dayField, { min: this.dayOf(0), max: this.dayOf(data.end - 1) });
    this.resourceRows = this.layOut();
    [this.from, this.to] = this.firstView();

    const chart = section.querySelector(".chart");
    this.ruler = addCanvas(chart, "Dates", () => 24, (pen) => this.drawRuler(pen));
    this.scroller = chart.appendChild(element("div", { className: "lanes" }));
    this.sheet = this.scroller.appendChild(element("div"));
    const height = () => Math.min(this.height, Gantt.TALLEST_VIEW);
    this.canvas = addCanvas(this.sheet, "Operations by resource over time", height, (pen) => this.drawRows(pen));
    fillLegend(section.querySelector(".legend"), [...Object.entries(Gantt.COLOURS), ...Object.entries(Gantt.STOPS).filter(([kind]) => data.stops.unit.some((_, stop) => this.kindOfStop(stop) === kind))]);
    this.listen();
    onFilter(section, () => this.chooseRows());
  }

  // From the plan's start until the first work is in view, and so near that a typical bar has room for its label.
  firstView() {
    const { operations: { started, finished }, end } = this.data;
    const first = started.reduce((least, time) => Math.min(least, time), end);
    const lengths = range(started.length).filter((bar) => started[bar] < first + 2 * WEEK).map((bar) => (finished[bar] ?? end) - started[bar]);
    const typical = lengths.sort((a, b) => a - b)[lengths.length >> 1] ?? 0;
    const span = [DAY, 2 * DAY, 3 * DAY, WEEK].find((each) => each >= 12 * typical) ?? 2 * WEEK;
    return [0, Math.min(Math.floor(first / DAY) * DAY + span, end)];
  }

  // A day such as 2027-02-01 comes to the left edge. A view that is too wide to tell days apart is narrowed.
  jumpTo(day) {
    const span = this.to - this.from > 2 * WEEK ? Math.min(this.firstView()[1], 2 * WEEK) : this.to - this.from;
    this.from = Math.max(Date.parse(day) / 1000 - this.data.start, 0);
    this.to = this.from + span;
    this.redraw();
  }

  dayOf(seconds) {
    return this.data.dates.date(seconds).toISOString().slice(0, 10);
  }

  reveal(order) {
    this.follow(order);
    goTo(this.section);
  }

  // A unit does one thing at a time, so within a lane the starts and the ends are both sorted.
  layOut() {
    const { resourceRanking, end } = this.data;
    const rows = resourceRanking.map(() => []);
    for (const name of ["operations", "stops"]) {
      const { resource, unit, started, finished } = this.data[name];
      for (const bar of range(unit.length).sort((a, b) => started[a] - started[b])) {
        const lane = (rows[resource[bar]][unit[bar] - 1] ??= { operations: { bars: [], ends: [] }, stops: { bars: [], ends: [] } });
        lane[name].bars.push(bar);
        lane[name].ends.push(Math.max(finished[bar] ?? end, lane[name].ends.at(-1) ?? 0));
      }
    }
    return resourceRanking
      .filter((resource) => rows[resource].some((lane) => lane.operations.bars.length))
      .map((resource) => ({ resource, lanes: rows[resource], height: Gantt.heightOf(rows[resource].length) }));
  }

  // Up to a dozen lanes have room for labels.
  static heightOf(lanes) {
    return lanes <= 12 ? Math.max(24, Gantt.LABELLED_LANE * lanes + 4) : 88;
  }

  // Shows one order along its route, or all resources again if `order` is null.
  follow(order) {
    const { operations, orders, end } = this.data;
    this.order = order;
    const clear = this.section.querySelector("[name=clear]");
    clear.hidden = order == null;
    const why = element("button", { name: "why", onclick: () => this.explain(order) }, "Why this date?");
    this.section.querySelector(".chosen").replaceChildren(...(order == null ? [] : [why, ...(rowActions.order?.(this.data, order) ?? [])]));
    if (order != null) {
      clear.textContent = `Order ${orders.order_number[order]} ✕`;
      this.route = [...new Set(operations.resource.filter((_, bar) => operations.order[bar] === order))];
      this.section.querySelector("input").value = "";
      const [from, to] = [orders.released[order], orders.finished[order] ?? end];
      this.view(from - (to - from) / 10, to + (to - from) / 10);
    }
    this.chooseRows();
  }

  chooseRows() {
    const matches = searchIn(this.section);
    const route = this.order == null ? null : this.route.map((resource) => this.resourceRows.find((row) => row.resource === resource));
    this.rows = (route ?? this.resourceRows).filter((row) => matches(this.data.resourceName(row.resource)));
    this.height = 0;
    for (const row of this.rows) [row.top, this.height] = [this.height, this.height + row.height];
    this.sheet.style.height = `${this.height}px`;
    this.redraw();
  }

  view(from, to) {
    const span = Math.min(Math.max(to - from, 300), this.data.end);
    this.from = Math.min(Math.max((from + to - span) / 2, 0), Math.max(this.data.end - span, this.from));
    this.to = this.from + span;
    this.redraw();
  }

  zoom(factor, about = (this.from + this.to) / 2) {
    this.view(about - (about - this.from) * factor, about + (this.to - about) * factor);
  }

  pan(pixels) {
    this.view(this.from + pixels / this.scale, this.to + pixels / this.scale);
  }

  // The room for the resources' names.
  get left() {
    return Math.min(Gantt.NAMES, Math.round(0.3 * this.canvas.clientWidth));
  }

  get scale() {
    return (this.canvas.clientWidth - this.left) / (this.to - this.from);
  }

  timeAt(x) {
    return this.from + (x - this.left) / this.scale;
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (document.activeElement !== this.dayField) this.dayField.value = this.dayOf(this.from);
      this.ruler.redraw();
      this.canvas.redraw();
    });
  }

  ticks() {
    const { scale } = this;
    const ticks = timeTicks(this.data.dates, this.from, this.to, (this.canvas.clientWidth - this.left) / 90);
    return ticks.map(([time, label]) => [Math.round(this.left + (time - this.from) * scale), label]);
  }

  drawRuler(pen) {
    pen.fillStyle = COLOURS.quiet;
    pen.fillText(`${this.left > 120 ? "From " : ""}${this.data.dates.day(this.from)}`, 0, 12);
    for (const [x, label] of this.ticks()) {
      pen.fillText(label, x + 4, 12);
      pen.fillRect(x, 6, 1, 18);
    }
  }

  drawRows(pen) {
    const { scale, from } = this;
    const width = this.canvas.clientWidth;
    const x = (time) => Math.min(this.left + Math.max(time - from, 0) * scale, width);
    const { scrollTop } = this.scroller;
    const ticks = this.ticks();
    pen.translate(0, -scrollTop);
    for (const row of this.rows) {
      if (row.top + row.height < scrollTop || row.top > scrollTop + Gantt.TALLEST_VIEW) continue;
      pen.fillStyle = COLOURS.ink;
      pen.fillText(this.data.resourceName(row.resource), 0, row.top + row.height / 2);
      pen.fillStyle = "#fff";
      pen.fillRect(this.left - 8, row.top, width, row.height);
      this.drawStops(pen, row, x);
      const roomy = this.drawBars(pen, row, x);
      this.shadeOffShift(pen, row, x);
      pen.fillStyle = "#00000012";
      pen.fillRect(0, row.top + row.height - 1, width, 1);
      for (const [at] of ticks) pen.fillRect(at, row.top, 1, row.height);
      this.drawLabels(pen, roomy);
    }
  }

  // The shade lies over the bars, so work that pauses for the night fades there.
  shadeOffShift(pen, row, x) {
    const { opens, closes } = this.data.calendars[this.data.resources.calendar[row.resource]];
    if (this.scale * DAY < 4) return; // Too fine to see.
    pen.fillStyle = `${Gantt.COLOURS["Off shift"]}d8`;
    for (let at = firstAbove(opens, this.from); at <= opens.length && (closes[at - 1] ?? 0) < this.to; at++) {
      const left = x(closes[at - 1] ?? 0);
      pen.fillRect(left, row.top, x(opens[at] ?? this.to) - left, row.height);
    }
  }

  kindOfStop(stop) {
    return this.data.stops.order[stop] < 0 ? "Maintenance" : "Blocked";
  }

  drawStops(pen, row, x) {
    const { stops, end } = this.data;
    const pitch = (row.height - 4) / row.lanes.length;
    row.lanes.forEach(({ stops: { bars, ends } }, unit) => {
      for (let at = firstAbove(ends, this.from); at < bars.length && stops.started[bars[at]] <= this.to; at++) {
        const left = x(stops.started[bars[at]]);
        pen.fillStyle = Gantt.STOPS[this.kindOfStop(bars[at])];
        pen.fillRect(left, row.top + 2 + unit * pitch, x(stops.finished[bars[at]] ?? end) - left, pitch > 3 ? pitch - 1 : pitch);
      }
    });
  }

  // Returns those that may have room for a label.
  drawBars(pen, row, x) {
    const { operations, orders, end } = this.data;
    const pitch = (row.height - 4) / row.lanes.length;
    const spans = { "On time": [], "Late or unfinished": [], "The chosen order": [] };
    const roomy = [];
    row.lanes.forEach(({ operations: { bars, ends } }, unit) => {
      for (let at = firstAbove(ends, this.from - 1); at < bars.length && operations.started[bars[at]] <= this.to; at++) {
        const order = operations.order[bars[at]];
        const kind = order === this.order ? "The chosen order" : orders.status[order] === "on_time" ? "On time" : "Late or unfinished";
        const left = x(operations.started[bars[at]]);
        const width = x(operations.finished[bars[at]] ?? end) - left;
        const right = left + Math.max(width > 3 ? width - 1 : width, order === this.order ? 3 : 0.4);
        if (width > 10 && pitch >= Gantt.LABELLED_LANE) roomy.push({ order, left, width, middle: row.top + 2 + (unit + 0.5) * pitch });
        // Bars that no eye could tell apart are drawn as one.
        const last = spans[kind].at(-1);
        if (last?.unit === unit && left < last.right + 0.5) last.right = Math.max(last.right, right);
        else spans[kind].push({ unit, left, right });
      }
    });
    for (const [kind, ofKind] of Object.entries(spans)) {
      pen.fillStyle = Gantt.COLOURS[kind];
      for (const { unit, left, right } of ofKind) pen.fillRect(left, row.top + 2 + unit * pitch, right - left, pitch > 3 ? pitch - 1 : pitch);
    }
    return roomy;
  }

  // The longest that fits. The end of a long number tells most.
  drawLabels(pen, bars) {
    const { orders, articles, articleName } = this.data;
    pen.save();
    pen.font = pen.font.replace("12px", "11px");
    for (const { order, left, width, middle } of bars) {
      const [key, article] = [orders.order_number[order], orders.article[order]];
      const texts = [`${key} · ${articleName(article)}`, `${key} · ${articles.article_number[article]}`, key, `…${key.slice(-4)}`];
      const text = texts.find((each) => pen.measureText(each).width + 5 <= width);
      if (!text) continue;
      pen.fillStyle = COLOURS.ink;
      if (order === this.order) {
        // The shade of the night would leave white on white.
        pen.fillRect(left, middle - 7, pen.measureText(text).width + 4, 13);
        pen.fillStyle = "#fff";
      }
      pen.fillText(text, left + 2, middle);
    }
    pen.restore();
  }

  barAt(x, offset, name = "operations") {
    const y = offset + this.scroller.scrollTop;
    const row = this.rows.find(({ top, height }) => top <= y && y < top + height);
    const lane = row?.lanes[Math.floor(((y - row.top - 2) * row.lanes.length) / (row.height - 4))]?.[name];
    const bar = lane?.bars[firstAbove(lane.ends, this.timeAt(x))];
    return x >= this.left && this.data[name].started[bar] <= this.timeAt(x + 2) ? bar : null;
  }

  describe(bar) {
    const { operations, orders, dates } = this.data;
    const order = operations.order[bar];
    return [
      `Order ${orders.order_number[order]}, operation ${this.data.stepName(bar)}`,
      `${number(orders.quantity[order])} × ${this.data.articleName(orders.article[order])}`,
      `${dates.moment(operations.started[bar])} to ${dates.moment(operations.finished[bar])}`,
      orders.status[order] === "late" ? `The order is ${duration(orders.lateness_minutes[order])} late` : "",
    ].join("\n");
  }

  describeStop(stop) {
    const { stops, orders, dates, resourceName } = this.data;
    const order = stops.order[stop];
    const what = order < 0 ? "Maintenance" : `Blocked by order ${orders.order_number[order]}, as ${resourceName(stops.full[stop])} is full`;
    return `${what}\n${dates.moment(stops.started[stop])} to ${stops.finished[stop] == null ? "the end" : dates.moment(stops.finished[stop])}`;
  }

  listen() {
    const { canvas, section } = this;
    const { lateness_minutes: lateness } = this.data.orders;
    const worst = largest(lateness);
    section.querySelector("[name=worst]").hidden = !worst;
    const buttons = { start: () => this.view(...this.firstView()), worst: () => this.follow(lateness.indexOf(worst)), in: () => this.zoom(0.5), out: () => this.zoom(2), all: () => this.view(0, this.data.end), clear: () => this.follow(null) };
    for (const [name, action] of Object.entries(buttons)) section.querySelector(`[name=${name}]`).onclick = action;
    // A year that is half typed is out of range, and is waited out.
    this.dayField.oninput = () => this.dayField.value && this.dayField.validity.valid && this.jumpTo(this.dayField.value);
    this.dayField.onkeydown = (event) => event.key === "Enter" && this.dayField.reportValidity();
    const keys = { Home: buttons.start, ArrowLeft: () => this.pan(-120), ArrowRight: () => this.pan(120), "+": buttons.in, "-": buttons.out, Escape: buttons.clear };
    canvas.tabIndex = 0;
    canvas.onkeydown = (event) => keys[event.key]?.();
    this.scroller.onscroll = () => this.redraw();
    addTip(canvas, (x, y) => {
      const [bar, stop] = [this.barAt(x, y), this.barAt(x, y, "stops")];
      return bar != null ? this.describe(bar) : stop != null ? this.describeStop(stop) : null;
    });

    let dragged = 0;
    canvas.onpointerdown = () => (dragged = 0);
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      dragged += Math.abs(event.movementX);
      this.pan(-event.movementX);
    };
    canvas.onclick = (event) => {
      const bar = this.barAt(event.offsetX, event.offsetY);
      if (dragged < 4 && bar != null) this.follow(this.data.operations.order[bar]);
    };
    canvas.onwheel = (event) => {
      if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(event.deltaY / 300), this.timeAt(event.offsetX));
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(event.deltaX);
      else return;
      event.preventDefault();
    };
  }
}
