// The two plain charts: a level over time, and columns.

const plotArea = (width, height) => ({ left: 48, right: width - 24, top: 10, bottom: height - 26 });

// `series()` gives { times, values }: each value holds until the next time, and the last until `end`.
function addStepChart(host, label, dates, end, series) {
  const height = 230;
  let area;
  const canvas = addCanvas(host, label, () => height, (pen, width) => {
    const { times, values } = series();
    area = plotArea(width, height);
    const x = (time) => area.left + ((area.right - area.left) * time) / end;
    const y = drawValueAxis(pen, area, -largest(values.map((value) => -value)), largest(values));
    for (const [tick, text] of timeTicks(dates, 0, end, width / 110)) pen.fillText(text, x(tick), area.bottom + 15);
    pen.beginPath();
    values.forEach((value, at) => {
      pen.lineTo(x(times[at]), y(value));
      pen.lineTo(x(times[at + 1] ?? end), y(value));
    });
    Object.assign(pen, { strokeStyle: COLOURS.blue, lineWidth: 1.5, fillStyle: `${COLOURS.blue}22` });
    pen.stroke();
    pen.lineTo(x(end), y(0));
    pen.lineTo(x(0), y(0));
    pen.fill();
  });
  addTip(canvas, (pointer) => {
    const { times, values } = series();
    const time = (end * (pointer - area.left)) / (area.right - area.left);
    const at = firstAbove(times, time) - 1;
    return at < 0 || time > end ? null : `From ${dates.moment(times[at])}: ${number(values[at])}`;
  });
  return canvas;
}

// `columns()` gives a list of { label, value, colour, tip }, and may give each a `limit` to mark.
// The axis reaches at least to `top()`.
function addColumnChart(host, label, columns, top = () => 0) {
  const height = 190;
  let area;
  const canvas = addCanvas(host, label, () => height, (pen, width) => {
    const all = columns();
    area = plotArea(width, height);
    const y = drawValueAxis(pen, area, 0, largest([top(), ...all.flatMap(({ value, limit }) => [value, limit ?? 0])]));
    const pitch = (area.right - area.left) / all.length;
    const every = Math.ceil((largest(all.map((column) => pen.measureText(column.label).width)) + 10) / pitch);
    all.forEach(({ label, value, colour, limit }, at) => {
      const left = area.left + at * pitch;
      pen.fillStyle = colour;
      pen.fillRect(left + 0.1 * pitch, y(0), 0.8 * pitch, value ? Math.min(y(value) - y(0), -1) : 0);
      pen.fillStyle = COLOURS.ink;
      if (limit != null) pen.fillRect(left, y(limit) - 1, pitch, 2);
      pen.fillStyle = COLOURS.quiet;
      if (at % every === 0) pen.fillText(label, left + pitch / 2, area.bottom + 15);
    });
  });
  addTip(canvas, (pointer) => {
    const all = columns();
    return all[Math.floor((all.length * (pointer - area.left)) / (area.right - area.left))]?.tip;
  });
  return canvas;
}
