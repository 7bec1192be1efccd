// What each cell holds, as far as this browser knows, and showing it.

import { blockAt, cellOf, inputsIn, reach, rowsOf, showStatistics, touched } from "./grid.js";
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

// Cells that had something unsaved when they were last shown, or have had news since.
let changing = [...outbox.rows.values()];
outbox.addEventListener("news", ({ detail }) => {
  changing = changing.concat(detail);
});

/** Only blocks that can have changed are looked at, so a long datasheet costs no more than a short one. */
export function showContents() {
  const entries = queued();
  const typed = new Map(drafts.all().map((draft) => [draft.id, draft]));
  const unsaved = [...entries.values(), ...typed.values()].map(({ cell }) => cell);
  for (const cell of [...changing, ...unsaved]) {
    reach(cell);
    if (blockAt(cell)) touched.add(blockAt(cell));
  }
  changing = unsaved;
  for (const block of touched) {
    for (const input of inputsIn(block)) {
      const key = keyOf(cellOf(input));
      showContent(input, ...contentOf(input, typed.get(key), entries.get(key), outbox.rows.get(key)));
    }
    fit(block);
  }
  touched.clear();
}

function showContent(input, text, state) {
  if (input.value !== text) setText(input, text);
  if (input.parentElement.dataset.state !== state) input.parentElement.dataset.state = state;
  input.ariaInvalid = state === "held" || state === "unsaved" ? "true" : null;
  lockIfSummarised(input, state);
}

/** No digit is cut off, and rows that hold nothing and can take nothing are folded away. */
function fit(block) {
  const { style } = block.closest("table");
  const digits = Math.min(inputsIn(block).reduce((most, { value }) => Math.max(most, value.length), 0), 24);
  if (digits > Number(style.getPropertyValue("--digits"))) style.setProperty("--digits", digits);
  for (const row of rowsOf(block).slice(1)) row.classList.toggle("unused", inputsIn(row).every((input) => input.readOnly && !input.value));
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
  if (summarised) showStatistics(blockAt(series));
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
