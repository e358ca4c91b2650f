// The page's words, numbers and dates in the chosen language.

import { secondsOf } from "./dates.js";

let words, language;

export const current = () => language;

export async function setLanguage(chosen) {
  language = chosen ?? localStorage.getItem("language") ?? navigator.language.slice(0, 2);
  if (language !== "es") language = "en";
  if (chosen) localStorage.setItem("language", language);
  words = await (await fetch(`page/words/${language}.json`)).json();
  document.documentElement.lang = language;
  for (const part of document.querySelectorAll("[data-say]")) {
    part.textContent = say(part.dataset.say);
  }
}

export const say = (key, ...values) => words.page[key].replace(/\{(\d)\}/g, (_, at) => values[at]);

/** The plain words for one of the API's `flags`, `methods` or `inputs`. */
export const nameOf = (kind, name) => words[kind][name] ?? name;

/** The service speaks English. Its usual refusals are put in the page's language and terms. */
export function reworded(message) {
  const known = words.refusals.find(([pattern]) => new RegExp(pattern).test(message));
  if (!known) return message;
  const parts = message.match(new RegExp(known[0]));
  return known[1].replace(/\{(\d)\}/g, (_, at) => parts[at] ?? "");
}

// Mexico and Spain share the words but not the decimal mark.
const locale = () => (navigator.language.startsWith(language) ? navigator.language : language);

export function number(value, decimals = 2) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value == null ? "–" : value.toLocaleString(locale(), digits);
}

export const range = (low, high, decimals) =>
  low == null ? "–" : say("range", number(low, decimals), number(high, decimals));

export const day = (date, parts = { day: "numeric", month: "short", year: "numeric" }) =>
  new Date(secondsOf(date) * 1000).toLocaleDateString(locale(), { ...parts, timeZone: "UTC" });

export const weekday = (date) => day(date, { weekday: "short", day: "numeric" });
