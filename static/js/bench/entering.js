// Turning typed text into entries. A change to what is saved waits for its reason.

import { queued, showContents } from "./contents.js";
import { cellOf, titleOf, touched } from "./grid.js";
import { drafts, keyOf, outbox } from "./outbox.js";
import { askReason } from "./reasons.js";
import { complaintFor, valueIn } from "./values.js";

const keyAt = (input) => keyOf(cellOf(input));

export const draftIn = (input) => drafts.get(keyAt(input));

export function keepDraft(input, more = {}) {
  touched.add(input.closest("tbody"));
  drafts.put({ id: keyAt(input), cell: cellOf(input), title: titleOf(input), text: input.value, ...more });
}

export function dropDraft(input) {
  drafts.remove(keyAt(input));
  showContents();
}

/** Enter what was typed in a cell, and then call `done`. Gives a complaint if it has no value. */
export function enterTyped(input, done = () => {}) {
  const draft = draftIn(input);
  if (!draft || input.readOnly) return void done();
  const value = draft.text.trim() && valueIn(input, draft.text);
  if (value === null) {
    keepDraft(input, { refused: true });
    showContents();
    return `“${draft.text.trim()}” ${complaintFor(input, "Write one decimal point or comma.")}`;
  }
  enter([{ ...placeOf(input), value }], done);
}

export const placeOf = (input) => ({ cell: cellOf(input), via: Number(input.dataset.via), title: titleOf(input) });

/** Queue `{cell, via, title, value}`, where an empty value excludes; then call `done`. */
export function enter(wanted, done = () => {}) {
  const entries = queued();
  const changes = wanted.map((each) => changeFor(each, entries.get(keyOf(each.cell))));
  const real = changes.filter((change) => change.isReal);
  const overwriting = real.filter((change) => change.before);

  function finish(reason) {
    const goesAhead = reason || !overwriting.length;
    // Queued before the draft or the held entry goes, so that the text is always kept somewhere.
    const held = goesAhead ? changes.flatMap((change) => change.held) : [];
    outbox.add(goesAhead ? real.map((change) => entryFor(change, reason)) : [], held);
    for (const { cell } of wanted) drafts.remove(keyOf(cell));
    showContents();
    done(Boolean(goesAhead));
  }

  if (overwriting.length) askReason(questionAbout(overwriting), finish);
  else finish("");
}

function changeFor({ cell, via, title, value }, waiting) {
  const key = keyOf(cell);
  const row = outbox.rows.get(key);
  const before = waiting && !waiting.problem ? waiting : row;
  const standing = before && !before.excluded ? before.value : "";
  const entry = { cell, via, title, value: value || before?.value, excluded: !value };
  return { entry, before, row, isReal: value !== standing, held: waiting?.problem ? [key] : [] };
}

function entryFor({ entry, before, row }, reason) {
  // What was still queued when the reason was asked for may have been saved since.
  const now = outbox.rows.get(keyOf(entry.cell));
  const seen = before && now?.value === before.value && now.excluded === before.excluded ? now : row;
  return { ...entry, reason: before ? reason : "", replaces: seen?.id ?? null };
}

function questionAbout(changes) {
  if (changes.length > 1) return `Why do ${changes.length} saved readings change?`;
  const [{ entry, before }] = changes;
  if (entry.excluded) return `Why exclude ${before.value}?`;
  return before.excluded ? `Why enter ${entry.value} for the excluded ${before.value}?` : `Why change ${before.value} to ${entry.value}?`;
}
