// The coming week against the season's normal.

import { callJson } from "./api.js";
import { chart } from "./chart.js";
import { observations } from "./daily.js";
import { addDays, today } from "./dates.js";
import { element, find } from "./dom.js";
import { dateIn, numberIn, panel } from "./forms.js";
import { day, nameOf, number, range, say, weekday } from "./language.js";
import { place, placeName } from "./place.js";
import { figures, flagWords, heading, listOf, notices, table } from "./results.js";

const OUTLOOK = ["tmax", "tmin", "precip"];
const controls = find("#week form").elements;
const rows = Array.from({ length: 7 }, () =>
  element("tr", {}, element("th", { scope: "row" }), OUTLOOK.map((field) => element("td", {}, element("input", { "data-field": field })))),
);
const cell = (row, field) => find(`[data-field="${CSS.escape(field)}"]`, row);
const typedRows = () => rows.filter((row) => OUTLOOK.some((field) => cell(row, field).value.trim()));

const { run, redraw } = panel(find("#week"), { ask, draw, blame });
export const week = { run, relabel };

find("#week tbody").append(...rows);
controls.start.value = today();
controls.start.addEventListener("change", relabel);
controls.recent.addEventListener("change", () => {
  const last = observations().weather.at(-1);
  if (controls.recent.checked && last) controls.start.value = addDays(last.date, 1);
  relabel();
});

function relabel() {
  rows.forEach((row, at) => {
    const name = controls.start.value.length === 10 ? weekday(addDays(controls.start.value, at)) : "";
    find("th", row).textContent = name;
    for (const field of OUTLOOK) cell(row, field).setAttribute("aria-label", `${name}, ${say(field)}`);
  });
  redraw();
}

export const weekStart = () => controls.start.value;

/** The observed days and the typed outlook, for a week that begins on `start`. */
export function daysAround(start) {
  const outlook = typedRows().map((row) => {
    const hasTemperature = cell(row, "tmax").value.trim() || cell(row, "tmin").value.trim();
    const values = OUTLOOK.map((field) => [field, numberIn(cell(row, field), { required: hasTemperature && field !== "precip" })]);
    return { date: addDays(dateIn(controls.start), rows.indexOf(row)), ...Object.fromEntries(values) };
  });
  const recent = controls.recent.checked ? observations().weather.filter(({ date }) => date < start).slice(-366) : [];
  const height = recent.length > 0 && observations().wind_height;
  return { recent, outlook: outlook.filter(({ date }) => date >= start), ...(height && { wind_height: height }) };
}

async function ask() {
  const [asked, start] = [place(), dateIn(controls.start)];
  const { recent, outlook, ...height } = daysAround(start);
  const send = (body) => callJson("v1/forecasts/weekly", { body: { ...asked, start, outlook, ...body } });
  // A slip in the typed outlook is refused; a bad day in a long file is only left out.
  if (outlook.length && recent.length) await send({}).catch((refusal) => refusal.field?.startsWith("outlook") && Promise.reject(refusal));
  return { ...(await send(recent.length ? { recent, ...height, on_invalid: "skip" } : {})), asked };
}

function blame({ field, index }) {
  const [part, name] = field?.split(".") ?? [];
  return (part === "outlook" && name && cell(typedRows()[index], name)) || controls[part];
}

function draw({ days, start, total, total_low, total_high, total_normal, flags, inputs, asked }) {
  const departure = total_normal ? Math.round((100 * total) / total_normal - 100) : null;
  return [
    heading(say("weekTitle", day(start), placeName(asked))),
    figures(
      [number(total, 1), "mm", say("weekTotal")],
      [range(total_low, total_high, 1), "mm", say("interval")],
      departure != null && [`${departure > 0 ? "+" : ""}${departure}`, "%", say("againstNormal", number(total_normal, 1))],
    ),
    notices(flags.map((flag) => nameOf("flags", flag))),
    chart(days),
    element("p", { class: "quiet" }, say("madeFrom", listOf("inputs", inputs))),
    table(
      [
        [say("date"), (one) => weekday(one.date)],
        [say("etoMm"), (one) => number(one.eto), true],
        [say("interval"), (one) => range(one.low, one.high), true],
        [say("normal"), (one) => number(one.normal), true],
        [say("basis"), (one) => nameOf("inputs", one.basis)],
        [say("remarks"), (one) => flagWords(one.flags)],
      ],
      days,
    ),
  ];
}
