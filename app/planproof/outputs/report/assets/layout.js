// The plant from above, with each resource's queue and load at the moment that the slider shows.
class Layout {
  static TRACK = "#5fb8b2";
  static radius = (count) => Math.min(7 + Math.sqrt(count), 18);

  constructor(section, data) {
    Object.assign(this, { section, data, ...data.layout });
    this.slider = section.querySelector("[type=range]");
    Object.assign(this.slider, { min: 0, max: data.end, step: data.end > WEEK ? HOUR : 60 });
    this.slider.value = this.worstMoment();
    const corners = this.points.flatMap(({ at: [x, y], outline }) => (outline ?? [[0, 0]]).map(([dx, dy]) => [x + dx, y + dy]));
    const span = (axis) => [-1, 1].map((sign) => sign * (corners.reduce((most, corner) => Math.max(most, sign * corner[axis]), -Infinity) + 0.8 * this.pitch));
    [[this.left, this.right], [this.top, this.bottom]] = [span(0), span(1)];
    this.host = section.querySelector(".chart");
    this.canvas = addCanvas(this.host, "The plant's layout", () => this.scale * (this.bottom - this.top), (pen) => this.draw(pen));
    addTip(this.canvas, (x, y) => this.describe(x, y));
    const entries = [["Idle", "#fff"], ["Busy", "#7ba7d1"], ["Off shift", "#dde3e9"], ["Orders waiting", COLOURS.orange], ["Flow of orders", "#c3cbd4"]];
    fillLegend(section.querySelector(".legend"), this.tracks.length ? [...entries, ["Loop or conveyor", Layout.TRACK]] : entries);
    section.querySelector(".unplaced").hidden = this.points.every((point) => point.is_given || point.resource == null);
    onFilter(section, () => this.look(+this.slider.value));
  }

  // When the worst bottleneck's longest wait began, or else when most orders were under way.
  worstMoment() {
    const { operations, resourceRanking, wip } = this.data;
    let [longest, moment] = [0, wip.period_start[wip.orders.indexOf(largest(wip.orders))] ?? 0];
    operations.resource.forEach((resource, bar) => {
      const wait = operations.started[bar] - operations.arrived[bar];
      if (resource === resourceRanking[0] && wait > longest) [longest, moment] = [wait, operations.arrived[bar]];
    });
    return moment;
  }

  get scale() {
    return Math.min(this.host.clientWidth / (this.right - this.left), 760 / (this.bottom - this.top), 110 / this.pitch);
  }

  place(point) {
    const margin = (this.host.clientWidth - this.scale * (this.right - this.left)) / 2;
    return [margin + (point.at[0] - this.left) * this.scale, (point.at[1] - this.top) * this.scale];
  }

  look(time) {
    const { operations, moves, resources, calendars, dates } = this.data;
    this.states = resources.calendar.map((calendar) => {
      const { opens, closes } = calendars[calendar];
      return { queue: 0, units: new Set(), isOpen: time < closes[firstAbove(opens, time) - 1] };
    });
    const holds = (since, until) => since <= time && (until ?? Infinity) > time;
    operations.resource.forEach((resource, bar) => {
      if (holds(operations.arrived[bar], operations.started[bar])) this.states[resource].queue++;
      else if (holds(operations.started[bar], operations.finished[bar])) this.states[resource].units.add(operations.unit[bar]);
    });
    moves.resource.forEach((resource, move) => holds(moves.requested[move], moves.delivered[move]) && this.states[resource].queue++);
    const label = `${WEEKDAYS[dates.date(time).getUTCDay()]} ${dates.moment(time)}`;
    this.section.querySelector("output").textContent = this.slider.ariaValueText = label;
    this.canvas.redraw();
  }

  draw(pen) {
    if (this.section.querySelector("[type=checkbox]").checked) {
      const most = largest(this.flows.map((flow) => flow[2]));
      for (const [from, to, count] of this.flows) this.drawLink(pen, from, to, `rgba(91, 104, 117, ${0.07 + (0.3 * count) / most})`, 0.5 + (5 * count) / most);
    }
    for (const { resource, links } of this.tracks) {
      for (const [from, to] of links) this.drawLink(pen, from, to, Layout.TRACK, 2.5);
      const [x, y] = this.middleOf(links[0]);
      if (this.states[resource].queue) this.drawCount(pen, x, y, this.states[resource].queue, "#2b7f79");
    }
    for (const point of this.points) this.drawPoint(pen, point);
    for (const point of this.points) {
      const [[x, y], queue] = [this.place(point), this.states[point.resource]?.queue];
      // A large count grows away from the name.
      const [size, growth] = [this.pitch * this.scale, 0.6 * (Layout.radius(queue) - 8)];
      if (queue) this.drawCount(pen, x + 0.45 * size + growth, y - 0.35 * size - growth, queue, COLOURS.orange);
    }
  }

  middleOf([from, to]) {
    const [one, other] = [from, to].map((point) => this.place(this.points[point]));
    return [(one[0] + other[0]) / 2, (one[1] + other[1]) / 2, Math.atan2(other[1] - one[1], other[0] - one[0])];
  }

  drawLink(pen, from, to, colour, width) {
    const [x, y, angle] = this.middleOf([from, to]);
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
    pen.beginPath();
    for (const point of [from, to]) pen.lineTo(...this.place(this.points[point]));
    pen.stroke();
    pen.beginPath();
    for (const turn of [0, 2.4, -2.4]) pen.lineTo(x + (3 + width) * Math.cos(angle + turn), y + (3 + width) * Math.sin(angle + turn));
    pen.fill();
  }

  drawPoint(pen, point) {
    const [[x, y], state, size] = [this.place(point), this.states[point.resource], this.pitch * this.scale];
    const [wide, tall] = state ? [0.42 * size, 0.24 * size] : [4, 4];
    const corners = point.outline?.map((corner) => corner.map((each) => each * this.scale)) ?? [[-wide, -tall], [wide, -tall], [wide, tall], [-wide, tall]];
    const shape = new Path2D(`M${corners.map(([dx, dy]) => `${x + dx} ${y + dy}`).join("L")}Z`);
    pen.save();
    pen.fillStyle = !state ? Layout.TRACK : state.isOpen ? "#fff" : "#dde3e9";
    pen.fill(shape);
    Object.assign(pen, { strokeStyle: COLOURS.quiet, lineWidth: 1 });
    pen.setLineDash(point.is_given || !state ? [] : [3, 2]);
    pen.stroke(shape);
    if (state?.isOpen) {
      const reach = largest(corners.map(([dx]) => Math.abs(dx)));
      pen.clip(shape);
      pen.fillStyle = "#7ba7d1";
      pen.fillRect(x - reach, 0, (2 * reach * state.units.size) / (this.data.resources.capacity[point.resource] ?? (state.units.size || 1)), 1e4);
    }
    pen.restore();
    Object.assign(pen, { fillStyle: state ? COLOURS.ink : COLOURS.quiet, textAlign: "center", font: pen.font.replace(/[\d.]+px/, `${Math.min(Math.max(size / 4.5, 9), 12)}px`) });
    if (size > 24) pen.fillText(point.name, x, state ? y + 1 : y + 12, (state ? 1.4 : 2) * size);
  }

  drawCount(pen, x, y, count, colour) {
    pen.beginPath();
    pen.arc(x, y, Layout.radius(count), 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour, textAlign: "center" });
    pen.fill();
    pen.fillStyle = "#fff";
    pen.fillText(count, x, y + 1);
  }

  describe(x, y) {
    const isNear = ([px, py]) => Math.hypot(px - x, py - y) < 0.45 * this.pitch * this.scale;
    const point = this.points.find((each) => isNear(this.place(each)));
    const track = this.tracks.find(({ links }) => links.some((link) => isNear(this.middleOf(link))));
    if (!point) return track && `${this.data.resourceName(track.resource)}\n${countOf(this.states[track.resource].queue, "order")} on the way`;
    if (point.resource == null) return point.name;
    const { queue, units, isOpen } = this.states[point.resource];
    const busy = isOpen ? `${units.size} of ${this.data.resources.capacity[point.resource] ?? "any number"} busy` : "Off shift";
    return `${this.data.resourceName(point.resource)}\n${busy}, ${number(queue)} waiting${point.is_given ? "" : "\nPlaced automatically"}`;
  }
}
