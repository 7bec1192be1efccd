// What each cell holds, as far as this browser knows, and showing it.

import { cellOf, inputAt, inputsIn, reach, rowsOf, grids, showStatistics } from "./grid.js";
import { drafts, keyOf, outbox } from "./outbox.js";

/** For each cell with queued entries: the newest, with the problem of whichever one is held. */
export function queued() {
  const found = new Map();
  for (const entry of outbox.entries()) {
    const held = [found.get(entry.key), entry].find((each) => each?.problem);
    found.set(entry.key, { ...entry, problem: held?.problem, conflict: held?.conflict });
  }
  return found;
}

export function showContents() {
  const entries = queued();
  const typed = new Map(drafts.all().map((draft) => [draft.id, draft]));
  for (const row of outbox.rows.values()) reach(row);
  for (const { cell } of [...entries.values(), ...typed.values()]) reach(cell);
  for (const input of inputsIn(grids)) {
    const key = keyOf(cellOf(input));
    const [text, state] = contentOf(input, typed.get(key), entries.get(key), outbox.rows.get(key));
    if (input.value !== text) setText(input, text);
    if (input.parentElement.dataset.state !== state) input.parentElement.dataset.state = state;
    input.ariaInvalid = state === "held" || state === "unsaved" ? "true" : null;
    lockIfSummarised(input, state);
  }
  for (const table of grids.querySelectorAll("table")) fit(table);
}

/** No digit is cut off, and rows that hold nothing and can take nothing are folded away. */
function fit(table) {
  table.style.setProperty("--digits", Math.min(inputsIn(table).reduce((most, { value }) => Math.max(most, value.length), 0), 24));
  for (const block of table.tBodies) {
    for (const row of rowsOf(block).slice(1)) row.classList.toggle("unused", inputsIn(row).every((input) => input.readOnly && !input.value));
  }
}

function contentOf(input, draft, entry, row) {
  if (draft) return [draft.text, input === document.activeElement && !draft.refused ? "typed" : "unsaved"];
  if (entry) return [entry.value, entry.problem ? "held" : entry.excluded ? "excluded" : "waiting"];
  if (row) return [row.value, row.excluded ? "excluded" : row.replaces ? "corrected" : "saved"];
  return ["", "empty"];
}

function setText(input, text) {
  input.value = text;
  if (input === document.activeElement) input.select();
}

/** A series that is given as mean, s and n takes no single readings. */
function lockIfSummarised(input, state) {
  const series = { ...cellOf(input), index: null };
  const summarised = outbox.rows.get(keyOf(series))?.excluded === false;
  input.readOnly = !input.dataset.via || (summarised && state === "empty");
  if (summarised) showStatistics(inputAt({ ...series, index: 0 }).closest("tbody"));
}

/** A sentence on the state of one cell. */
export function describe(input) {
  const row = outbox.rows.get(keyOf(cellOf(input)));
  const { state, outlier } = input.parentElement.dataset;
  const by = row && `by ${row.entered_by_name}${row.reason ? `: ${row.reason}` : ""}.`;
  const sentences = {
    saved: `Saved ${by}`,
    corrected: `Corrected ${by}`,
    excluded: row?.excluded ? `Excluded ${by}` : "Excluded.",
    waiting: "Waiting to be saved.",
    held: "Not saved.",
    unsaved: "Not saved: press Enter to enter it, or Esc to drop it.",
  };
  return [sentences[state], state !== "typed" && outlier].filter(Boolean).join(" ");
}
