// Canvases and their axes.

// A canvas that calls `draw(pen, width)` whenever its width changes. `redraw()` asks for it too.
function addCanvas(host, label, height, draw) {
  const canvas = host.appendChild(element("canvas", { role: "img", ariaLabel: label }));
  canvas.redraw = () => {
    const [width, tall] = [canvas.clientWidth, height()];
    if (!width) return; // Its view is hidden.
    canvas.style.height = `${tall}px`;
    canvas.width = width * devicePixelRatio;
    canvas.height = tall * devicePixelRatio;
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `12px ${getComputedStyle(host).fontFamily}`;
    pen.textBaseline = "middle";
    draw(pen, width);
  };
  let lastWidth = 0;
  new ResizeObserver(() => {
    if (canvas.clientWidth !== lastWidth) requestAnimationFrame(canvas.redraw);
    lastWidth = canvas.clientWidth;
  }).observe(canvas);
  return canvas;
}

// Round moments between two, as [seconds, label], about `most` of them or fewer.
function timeTicks(dates, from, to, most) {
  const least = (to - from) / Math.max(most, 1);
  const step = [60, 300, 900, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY].find((each) => each >= least);
  const ticks = [];
  if (step) {
    const offset = dates.start - A_MONDAY;
    for (let tick = Math.ceil((from + offset) / step) * step - offset; tick <= to; tick += step) {
      const day = `${WEEKDAYS[dates.date(tick).getUTCDay()]} ${dates.day(tick).slice(0, -5)}`;
      ticks.push([tick, (tick + offset) % DAY ? dates.time(tick) : day]);
    }
    return ticks;
  }
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 600].find((each) => each * 30 * DAY >= least) ?? 1200;
  for (let month = 0; ; month += months) {
    const tick = Date.UTC(dates.date(from).getUTCFullYear(), month) / 1000 - dates.start;
    if (tick > to) return ticks;
    if (tick >= from) ticks.push([tick, dates.day(tick).slice(2)]);
  }
}

// Draws level lines with their labels, and returns the function from a value to its height.
function drawValueAxis(pen, { left, right, top, bottom }, low, high) {
  const least = (high - low || 1) / 4;
  const step = [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);
  const [first, last] = [Math.floor(low / step), Math.max(Math.ceil(high / step), Math.floor(low / step) + 1)];
  const y = (value) => bottom - ((bottom - top) * (value / step - first)) / (last - first);
  pen.textAlign = "right";
  for (let line = first; line <= last; line++) {
    pen.fillStyle = line ? COLOURS.rule : COLOURS.quiet;
    pen.fillRect(left, Math.round(y(line * step)), right - left, 1);
    pen.fillStyle = COLOURS.quiet;
    pen.fillText((line * step + 0).toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 }), left - 8, y(line * step));
  }
  pen.textAlign = "center";
  return y;
}
