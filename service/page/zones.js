// The editor of a district's zones and fields. It keeps whatever else a loaded file gave them.

import { Refusal } from "./api.js";
import { element, find } from "./dom.js";
import { numberIn } from "./forms.js";
import { number, say } from "./language.js";
import { stationIds } from "./place.js";
import { button } from "./results.js";

const MOST_EDITED = 200;
const ZONE = { id: "text", station: "station", conveyance_efficiency: "percent", capacity_m3_s: "number" };
const FIELD = { id: "text", crop: "crop", planted: "date", area_ha: "number", application_efficiency: "percent", kc: "number" };
const container = find("#zones");
let zones = [];
let controls = new Map(); // from a zone or a field to its controls, by name
const typed = new WeakMap(); // and to the text in them, which may not be a number yet

export function setZones(given) {
  zones = given;
  showZones();
}

export function addZone() {
  zones.push({ id: `${say("zone")} ${zones.length + 1}`, fields: [{ id: "1" }] });
  showZones(zones.at(-1));
}

/** As the API takes them. */
export const editedZones = () =>
  zones.map((zone) => ({ ...edited(zone, ZONE), fields: zone.fields.map((field) => edited(field, FIELD)) }));

/** The control for a refusal of `zones.NAME` or `zones.N.fields.NAME`. */
export function controlFor({ field, index }) {
  const path = field?.split(".") ?? [];
  if (path[0] !== "zones") return null;
  const item = path[2] === "fields" ? zones[path[1]]?.fields[index] : zones[index];
  const own = controls.get(item);
  return own?.[path.at(-1)] ?? own?.crop ?? own?.station;
}

export function showZones(focused) {
  controls = new Map();
  const count = zones.reduce((sum, zone) => sum + zone.fields.length, 0);
  const summary = element("p", {}, say("manyFields", number(count, 0), zones.length));
  container.replaceChildren(...(count > MOST_EDITED ? [summary] : zones.map(zoneEditor)));
  controls.get(focused)?.id.focus();
}

function edited(item, kinds) {
  const values = Object.entries(controls.get(item) ?? {}).map(([name, control]) => {
    if (name === "id" && !control.value.trim()) throw new Refusal(say("needsName"), { control });
    if (!["number", "percent"].includes(kinds[name])) return [name, control.value.trim() || undefined];
    const value = numberIn(control, { required: name === "area_ha" });
    if (kinds[name] === "number" || value === undefined) return [name, value];
    if (value < 5 || value > 100) throw new Refusal(say("needsPercent"), { control });
    return [name, value / 100];
  });
  return { ...item, ...Object.fromEntries(values) };
}

function zoneEditor(zone) {
  const addField = () => {
    zone.fields.push({ id: String(zone.fields.length + 1) });
    showZones(zone.fields.at(-1));
  };
  return element(
    "div",
    { class: "zone", role: "group", "aria-label": zone.id },
    line(zone, ZONE, zones, "head"),
    zone.fields.map((field) => line(field, FIELD, zone.fields, "field")),
    button(say("addField"), addField),
  );
}

function line(item, kinds, among, style) {
  const own = Object.fromEntries(Object.entries(kinds).map(([name, kind]) => [name, control(item, name, kind)]));
  controls.set(item, own);
  const remove = () => {
    among.splice(among.indexOf(item), 1);
    showZones(among.at(-1));
  };
  const title = (name) => say(name !== "id" ? name : style === "head" ? "zone" : "field");
  return element(
    "div",
    { class: `line ${style}` },
    Object.entries(own).map(([name, input]) => element("label", {}, element("span", {}, title(name)), input)),
    among.length > 1 && element("button", { type: "button", class: "plain", "aria-label": say("remove", item.id), click: remove }, "✕"),
  );
}

function control(item, name, kind) {
  const remember = ({ target }) => typed.set(item, { ...typed.get(item), [name]: target.value });
  const attributes = { input: remember, "data-name": name };
  const ownSite = item.region ?? (item.latitude != null ? `${item.latitude}°` : null);
  const stations = new Set([...stationIds(), item.station].filter(Boolean));
  const made = kind === "station"
    ? element("select", attributes, element("option", { value: "" }, ownSite ?? say("placeAbove")), [...stations].map((id) => element("option", {}, id)))
    : element("input", { ...attributes, type: kind === "date" ? "date" : "text", list: kind === "crop" ? "crops" : null });
  const value = kind === "percent" && item[name] != null ? Number((item[name] * 100).toFixed(4)) : item[name];
  made.value = typed.get(item)?.[name] ?? value ?? "";
  return made;
}
