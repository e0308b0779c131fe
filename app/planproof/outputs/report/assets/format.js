// Words, numbers and small elements. Users' text only ever becomes a text node.

const HOUR = 3600;
const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
const A_MONDAY = 4 * DAY; // 5 January 1970.
const COLOURS = { ink: "#1c2530", quiet: "#5b6875", rule: "#dde3e9", blue: "#2f6fad", orange: "#d96410" };
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const range = (length) => Array.from({ length }, (_, index) => index);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const number = (value, decimals = 2) => value?.toLocaleString("en", { maximumFractionDigits: decimals }) ?? "–";
const countOf = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// 0% means none, and 100% all.
function percent(share) {
  if (share == null) return "–";
  const whole = Math.round(100 * share);
  return whole === 0 && share > 0 ? "< 1%" : whole === 100 && share < 0.99999 ? "> 99%" : `${whole}%`;
}

// One of the parts of a whole. Rounded down, so that they never come to more than 100%.
const partOfWhole = (share) => (share > 0 && share < 0.01 ? "< 1%" : `${Math.floor(100 * share + 1e-6)}%`);

// As `money` in wording.py: only small amounts show their cents.
function money(value, currency) {
  if (!Number.isFinite(value)) return "–";
  const cents = Math.round(Math.abs(value) * 100);
  const amount = cents >= 10000 || cents % 100 === 0 ? number(Math.round(Math.abs(value))) : (cents / 100).toFixed(2);
  const sign = value < 0 && cents ? "-" : "";
  if (!currency) return sign + amount;
  return /[$€£¥₹₩]$/.test(currency) ? `${sign}${currency}${amount}` : `${sign}${amount} ${currency}`;
}

// As `in_words` in totals.py, which writes the reasons beside it. Python rounds a tie to the even digit.
function duration(minutes) {
  if (minutes == null) return "–";
  const rounded = (value, decimals) => {
    const [scaled, isTie] = [value * 10 ** decimals, (value * 2 ** (decimals + 1)) % 2 === 1];
    return isTie ? (2 * Math.round(scaled / 2)) / 10 ** decimals : Number(value.toFixed(decimals));
  };
  if (minutes >= 1440) return countOf(rounded(minutes / 1440, 1), "day");
  if (minutes >= 60) return countOf(rounded(minutes / 60, 1), "hour");
  return minutes > 0 && minutes < 1 ? "< 1 min" : `${rounded(minutes, 0)} min`;
}

// Moments are on the plant's wall clock, so they are read as UTC wherever the reader sits.
class Dates {
  constructor(start) {
    this.start = start;
  }

  date(seconds) {
    return new Date((this.start + seconds) * 1000);
  }

  day(seconds) {
    const date = this.date(seconds);
    return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  }

  time(seconds) {
    return this.date(seconds).toISOString().slice(11, 16);
  }

  moment(seconds) {
    return seconds == null ? "–" : `${this.day(seconds)} ${this.time(seconds)}`;
  }

  span(from, to) {
    return [...new Set([from, to].map((seconds) => this.day(seconds).slice(0, -5)))].join(" to ");
  }

  // A deadline at midnight is the day that ends then.
  deadline(seconds) {
    return seconds != null && (this.start + seconds) % DAY === 0 ? this.day(seconds - 1) : this.moment(seconds);
  }
}

function goTo(section) {
  location.hash = section.id;
  section.scrollIntoView();
}

// Each part is [share of the width, colour].
function bar(parts, title = "") {
  const pieces = parts.map(([share, colour]) => element("i", { style: `width: ${100 * share}%; background: ${colour}` }));
  return element("span", { className: "bar", title }, ...pieces);
}

function fillLegend(host, entries) {
  const swatch = (colour) => element("i", { style: `background: ${colour}` });
  host.replaceChildren(...entries.map(([label, colour]) => element("span", {}, swatch(colour), label)));
}

// Shows what `describe(x, y)` says about the point under the pointer.
function addTip(canvas, describe) {
  const tip = document.querySelector("#tip");
  canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  canvas.addEventListener("pointermove", (event) => {
    tip.textContent = describe(event.offsetX, event.offsetY) ?? "";
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
    tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
  });
}

// The index of the first value that is above `limit`, in a sorted list.
function firstAbove(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}
