// Reading a form's values, and showing a refusal beside its cause.

import { Refusal } from "./api.js";
import { element, find } from "./dom.js";
import { reworded, say } from "./language.js";

/** Either decimal mark is taken. 1,234 could be either, so it is refused. */
export function numberIn(control, { required = false } = {}) {
  const text = control.value.trim().replace("−", "-");
  if (text === "" && !required) return undefined;
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(text)) throw new Refusal(say("ambiguousNumber"), { control });
  if (!/^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text)) throw new Refusal(say("needsNumber"), { control });
  return Number(text.replace(",", "."));
}

export function dateIn(control) {
  if (!/^\d{4}-/.test(control.value)) throw new Refusal(say("needsDate"), { control });
  return control.value;
}

export function clearErrors() {
  for (const error of document.querySelectorAll("main .error")) error.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

export function showError(refusal, control) {
  const error = element("p", { class: "error", role: "alert", id: "error" }, reworded(refusal.message));
  const around = control.closest(".line, .inline, .actions, .entry") ?? control.closest("label");
  (around ?? control).after(error);
  control.closest("details")?.setAttribute("open", "");
  if (control.matches("button")) return;
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", "error");
}

/**
 * A form and its result. `ask` gets the answer, `draw` makes its elements, and `blame` finds the
 * control that a refusal is about.
 */
export function panel(section, { ask, draw, blame }) {
  const [form, result] = [find("form", section), find(".result", section)];
  let latest = 0, answer = null;
  const redraw = () => result.replaceChildren(...(answer ? draw(answer).filter(Boolean) : []));

  async function run(byUser = false) {
    const turn = ++latest;
    result.setAttribute("aria-busy", "true");
    const outcome = await ask().catch((error) => error);
    if (turn !== latest) return;
    clearErrors();
    result.removeAttribute("aria-busy");
    // An old answer must not stand beside new inputs.
    answer = outcome instanceof Error ? null : outcome;
    redraw();
    if (answer) return byUser && find("h2", result).focus();
    if (!(outcome instanceof Refusal)) throw outcome;
    const ofPlace = find(`#place :not([hidden]) > label > [name="${CSS.escape(outcome.field)}"]`);
    const control = outcome.control ?? blame(outcome) ?? ofPlace ?? find(".primary", form);
    showError(outcome, control);
    if (byUser) control.focus();
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(true);
  });
  return { run, redraw };
}
