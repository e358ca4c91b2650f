// The pieces that every result is made of.

import { element } from "./dom.js";
import { nameOf, number, say } from "./language.js";

const MOST_ROWS = 400;

export const heading = (title, ...buttons) =>
  element("div", { class: "heading" }, element("h2", { tabindex: -1 }, title), buttons);

export const button = (text, click) => element("button", { type: "button", click }, text);

/** Each is a value, its unit and a caption. */
export function figures(...shown) {
  const cards = shown.filter(Boolean).map(([value, unit, caption]) =>
    element("div", {}, element("b", {}, value, " ", element("small", {}, unit)), caption),
  );
  return element("div", { class: "figures" }, cards);
}

export const notices = (texts) =>
  texts.length > 0 && element("ul", { class: "notices" }, texts.map((text) => element("li", {}, text)));

export const flagWords = (flags) => flags.map((flag) => nameOf("flags", flag)).join(" ");

export const listOf = (kind, names) => [...new Set(names.map((name) => nameOf(kind, name)))].join(", ");

/** How often each value occurs, the commonest first. */
export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((one, other) => other[1] - one[1]);
}

/** `columns` are a heading, a function from a row to its text, and whether it is a number. */
export function table(offered, rows, isStrong = () => false) {
  const shown = rows.slice(0, MOST_ROWS);
  const columns = offered.filter(([, text]) => shown.some((row) => !["", "–"].includes(text(row))));
  const cell = (tag, text, isNumber) => element(tag, { class: isNumber ? "number" : null }, text);
  const head = element("tr", {}, columns.map(([title, , isNumber]) => cell("th", title, isNumber)));
  const body = shown.map((row) =>
    element(
      "tr",
      { class: isStrong(row) ? "strong" : null },
      columns.map(([, text, isNumber]) => cell("td", text(row), isNumber)),
    ),
  );
  return element(
    "div",
    { class: "scroll", tabindex: 0, role: "region", "aria-label": say("table") },
    element("table", {}, element("thead", {}, head), element("tbody", {}, body)),
    rows.length > MOST_ROWS && element("p", { class: "quiet" }, say("firstRows", MOST_ROWS, number(rows.length, 0))),
  );
}

export const readingNotes = (notes) =>
  notes.length > 0 &&
  element("details", {}, element("summary", {}, say("howRead")), element("pre", { lang: "en" }, notes.join("\n")));
