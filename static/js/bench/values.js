// What typed text means in a cell: a number, or one of its series' choices.

import { decimalText } from "./numbers.js";

const choicesOf = (input) => input?.dataset.choices?.split(";");

/** The text to save, or null. The first letters of a choice do, if no other starts with them. */
export function valueIn(input, typed) {
  const choices = choicesOf(input);
  if (!choices) return decimalText(typed, input?.dataset.unit);
  const text = typed.trim().replace(/\s+/g, " ").toLowerCase();
  const fitting = choices.filter((choice) => choice.toLowerCase().startsWith(text));
  return fitting.find((choice) => choice.toLowerCase() === text) ?? (fitting.length === 1 ? fitting[0] : null);
}

/** Completes a sentence on text that has no value here. */
export function complaintFor(input, advice) {
  const choices = choicesOf(input);
  return choices ? `is not one of the choices: ${choices.join("; ")}.` : `is not a number. ${advice}`;
}
