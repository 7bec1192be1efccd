// A block of cells from a spreadsheet. All of it is entered, or none.

import { enter, placeOf } from "./entering.js";
import { addRow, placesIn, rowsOf } from "./grid.js";
import { complaintFor, valueIn } from "./values.js";

const MOST_ROWS = 1000;

export const isBlock = (text) => /[\t\n\r;]/.test(text.trim());

/** Enter the block from this cell to the right and down. Gives a complaint if it does not fit. */
export function pasteBlock(input, text, done) {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/).map((line) => line.split(/[\t;]/));
  const rows = rowsFor(input, lines.length);
  if (rows.length < lines.length) return `Nothing was pasted: ${lines.length} rows do not fit below this cell.`;
  const left = placesIn(rows[0]).indexOf(input);
  const targets = [];
  for (const [down, line] of lines.entries()) {
    const places = placesIn(rows[down]).slice(left);
    for (const [right, typed] of line.entries()) {
      if (!typed.trim()) continue;
      const target = places[right];
      const where = `“${typed.trim()}” in row ${down + 1}, column ${right + 1}`;
      if (!target || target.readOnly) return `Nothing was pasted: there is no open cell for ${where}.`;
      const value = valueIn(target, typed);
      if (value === null) return `Nothing was pasted: ${where} ${complaintFor(target, "Import reads headings and units.")}`;
      targets.push([target, value]);
    }
  }
  const wanted = targets.map(([target, value]) => ({ ...placeOf(target), value }));
  enter(wanted, (entered) => done(entered ? targets.map(([target]) => target) : []));
}

/** Where each point has one row, a block runs on through the points. Otherwise its point grows. */
function rowsFor(input, count) {
  const [row, block, table] = ["tr", "tbody", "table"].map((name) => input.closest(name));
  const below = (scope) => rowsOf(scope).slice(rowsOf(scope).indexOf(row));
  // In a datasheet it does so even past a point that has been given more rows.
  if ("oneLine" in block.dataset && row === rowsOf(block)[0]) return below(table).filter((each) => each.querySelector("[rowspan]"));
  if (table.tBodies.length > 1 && rowsOf(table).length === table.tBodies.length) return below(table);
  const missing = count - below(block).length;
  if (rowsOf(block).length + missing <= MOST_ROWS) for (let n = 0; n < missing; n++) addRow(block);
  return below(block);
}
