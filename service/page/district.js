// A district's water order.

import { call, callJson } from "./api.js";
import { addDays, today } from "./dates.js";
import { download, element, find, onFile } from "./dom.js";
import { dateIn, panel, showError } from "./forms.js";
import { current, day, nameOf, number, range, say } from "./language.js";
import { place } from "./place.js";
import { button, figures, flagWords, heading, listOf, notices, readingNotes, table } from "./results.js";
import { daysAround, weekStart } from "./week.js";
import { addZone, controlFor, editedZones, setZones, showZones } from "./zones.js";

const ROUTE = "v1/forecasts/district";
const form = find("#district form");
const controls = form.elements;
let crops = [], file = null, unread = false, notes = [];

const { run, redraw } = panel(find("#district"), { ask, draw, blame: (refusal) => controlFor(refusal) ?? controls[refusal.field] });
export const district = { run, relabel };

export async function startDistrict() {
  ({ crops } = await callJson("v1/crops"));
  controls.start.value = today();
  find("#week [name=start]").addEventListener("change", () => (controls.start.value = weekStart()));
  find("#add-zone").addEventListener("click", addZone);
  const load = (chosen) => {
    [file, unread] = [chosen, Boolean(chosen)];
    run(true);
  };
  onFile(form, load);
  controls.date_order.addEventListener("change", () => load(file));
  const field = (id, crop, age, area_ha, application_efficiency) =>
    ({ id, crop: cropName(crop), planted: addDays(today(), -age), area_ha, application_efficiency });
  setZones([
    { id: say("exampleNorth"), conveyance_efficiency: 0.8, capacity_m3_s: 0.5, fields: [field("N-1", "maize_grain", 80, 120, 0.65), field("N-2", "tomato", 55, 45, 0.9)] },
    { id: say("exampleSouth"), conveyance_efficiency: 0.75, fields: [field("S-1", "wheat_winter", 100, 90, 0.6)] },
  ]);
}

function cropName(id) {
  const crop = crops.find((one) => one.id === id);
  return !crop ? id : current() === "es" ? crop.names[0] : id.replaceAll("_", " ");
}

function relabel() {
  find("#crops").replaceChildren(...crops.map(({ id }) => element("option", { value: cropName(id) })));
  showZones();
  redraw();
}

async function readFile() {
  unread = false;
  const query = { date_order: controls.date_order.value };
  const read = await callJson(`${ROUTE}/fields`, { query, body: file }).catch((refusal) => {
    refusal.control = refusal.message.includes("date_order=") ? controls.date_order : controls.file;
    refusal.message = refusal.detail;
    throw refusal;
  });
  notes = read.notes;
  setZones(read.zones);
}

async function ask() {
  if (unread) await readFile();
  const [start, here] = [dateIn(controls.start), place()];
  const days = daysAround(start);
  const zones = editedZones().map(({ station, region, latitude, longitude, elevation, ...zone }) => {
    const site = region || latitude != null ? { region, latitude, longitude, elevation } : null;
    const isHere = station ? station === here.station : !site;
    return { ...zone, ...(isHere ? { ...here, ...days } : station ? { station } : site) };
  });
  const body = { start, zones, on_invalid: "skip" };
  return { order: await callJson(ROUTE, { body }), body };
}

function draw({ order, body }) {
  const save = (format) => async ({ target }) => {
    try {
      const content = await (await call(ROUTE, { query: { format }, body })).blob();
      // Without the mark, Excel would garble accents.
      download(format === "csv" ? new Blob(["\ufeff", content]) : content, `order-${order.start}.${format}`);
    } catch (refusal) {
      showError(refusal, target);
    }
  };
  const ofZones = order.zones.flatMap(({ id, flags }) => flags.map((flag) => `${id}: ${nameOf("flags", flag)}`));
  return [
    heading(say("orderTitle", day(order.start)), button(say("downloadCsv"), save("csv")), button(say("downloadExcel"), save("xlsx"))),
    figures(
      [number(order.volume_m3, 0), "m³", say("orderVolume", number(order.area_ha, 0))],
      [range(order.volume_low_m3, order.volume_high_m3, 0), "m³", say("interval")],
      [number(order.flow_m3_s, 3), "m³/s", say("orderFlow")],
    ),
    notices([...notes.filter((note) => note.startsWith("Warning")), ...ofZones].slice(0, 12)),
    table(
      [
        [say("zoneOrField"), (row) => (row.fields ? say("atHead", row.id) : row.id)],
        [say("volume"), (row) => number(row.volume_m3, 0), true],
        [say("interval"), (row) => range(row.volume_low_m3, row.volume_high_m3, 0), true],
        [say("flow"), (row) => number(1000 * row.flow_m3_s, 1), true],
        [say("crop"), (row) => cropName(row.crop) ?? ""],
        [say("area_ha"), (row) => number(row.area_ha, 1), true],
        ["Kc", (row) => (row.fields ? "" : number(row.kc)), true],
        [say("precip"), (row) => (row.effective_rain_mm ? number(row.effective_rain_mm, 1) : ""), true],
        [say("grossMm"), (row) => (row.fields ? "" : number(row.gross_mm, 1)), true],
        [say("remarks"), (row) => (row.fields ? say("zoneEto", number(row.eto_mm, 1)) : flagWords(row.flags))],
      ],
      order.zones.flatMap((zone) => [zone, ...zone.fields]),
      (row) => row.fields,
    ),
    element("p", { class: "quiet" }, say("madeFrom", listOf("inputs", order.zones.flatMap((zone) => zone.inputs))), " ", say("orderMethod")),
    readingNotes(notes),
  ];
}
