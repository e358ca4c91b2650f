// ETo by day with its interval, drawn by uPlot.

import { addDays, dateOf, secondsOf } from "./dates.js";
import { element } from "./dom.js";
import { day, number, range, say } from "./language.js";

const DAY = 86_400;
const TICKS = [1, 2, 7, 14, 30, 91, 182, 365, 730, 1826, 3652, 18_262].map((days) => days * DAY);
const AXIS = { stroke: "#56656d", font: "12px system-ui", grid: { stroke: "#e8eef0", width: 1 }, ticks: { show: false } };

export function chart(given) {
  const days = withBreaks(given);
  const has = (name) => days.some((one) => one[name] != null);
  const [plot, reading] = [element("div", { role: "img", "aria-label": say("chart") }), element("p", { class: "quiet reading" })];
  const data = [days.map((one) => secondsOf(one.date)), ...["high", "low", "normal", "eto"].map((name) => days.map((one) => one[name] ?? null))];
  let drawn = null;
  const observer = new ResizeObserver(() => {
    const size = { width: plot.clientWidth, height: 250 };
    if (!plot.isConnected) {
      observer.disconnect();
      drawn?.destroy();
    } else if (drawn) drawn.setSize(size);
    else if (size.width) drawn = new uPlot({ ...size, ...options(days, reading) }, data, plot);
  });
  observer.observe(plot);
  const key = [["eto", "eto"], has("low") && ["band", "interval"], has("normal") && ["normal", "normal"]]
    .filter(Boolean)
    .map(([style, word]) => element("span", {}, element("i", { class: style }), say(word)));
  return element("div", {}, reading, plot, element("p", { class: "quiet key" }, key));
}

/** A line must not bridge dates that are absent. */
const withBreaks = (days) =>
  days.flatMap((one, at) => {
    const next = addDays(one.date, 1);
    return days[at + 1] && days[at + 1].date > next ? [one, { date: next }] : [one];
  });

function options(days, reading) {
  const unseen = { stroke: "transparent", points: { show: false } };
  const tick = (seconds, step) =>
    day(dateOf(seconds), step >= 30 * DAY ? { month: "short", year: "numeric" } : { day: "numeric", month: "short" });
  const showReading = ({ cursor }) => {
    const one = days[cursor.idx];
    reading.textContent = one?.eto == null ? "" : `${day(one.date)}: ${number(one.eto)} mm (${range(one.low, one.high)})`;
  };
  return {
    legend: { show: false },
    cursor: { y: false, points: { show: false } },
    padding: [8, 28, 0, 0],
    scales: { x: { time: false }, y: { range: (_, lowest, highest) => [0, Math.max(highest ?? 0, 1) * 1.08] } },
    axes: [
      { ...AXIS, size: 30, space: 70, incrs: TICKS, values: (_, ticks, axis, space, step) => ticks.map((one) => tick(one, step)) },
      { ...AXIS, size: 32, label: say("mmPerDay"), labelFont: AXIS.font, labelSize: 16, values: (_, ticks) => ticks.map((one) => number(one, one % 1 ? 1 : 0)) },
    ],
    series: [
      {},
      unseen,
      { ...unseen },
      { stroke: "#b4730c", width: 2, dash: [6, 5], points: { show: false } },
      { stroke: "#0b6e8a", width: days.length > 200 ? 1 : 2, points: { fill: "#0b6e8a", size: 6 } },
    ],
    bands: [{ series: [1, 2], fill: "#0b6e8a30" }],
    hooks: { setCursor: [showReading] },
  };
}
