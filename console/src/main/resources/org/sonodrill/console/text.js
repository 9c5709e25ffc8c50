// Words and numbers, as the page prints them.

export const NONE = "–";

export function setText(id, text) {
  const element = document.getElementById(id);
  // Writing the same text again would make a screen reader repeat it.
  if (element.textContent !== text) {
    element.textContent = text;
  }
  return element;
}

export function sentence(text) {
  if (!text) {
    return "";
  }
  // The services' names keep their spelling.
  const start = /^\w+-(gateway|mpc)/.test(text) ? text[0] : text[0].toUpperCase();
  return `${start}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}

/** Joins those of its arguments that say something. */
export const join = (...parts) => parts.filter(Boolean).join(" ");

/** With a true minus sign, and none on a zero. */
export const number = (value, digits = 1) => Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");

export const mm = (value, digits = 1) => (value === undefined ? NONE : `${number(value, digits)} mm`);
