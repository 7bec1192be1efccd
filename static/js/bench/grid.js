// The cells on the page: which reading each one holds, and which comes next.

import { keyOf } from "./outbox.js";
import { settings } from "./server.js";

const MOST_ROWS = 1000;

export const grids = document.getElementById("grids");

const cells = new WeakMap();
const byKey = new Map();
let inTurn = null;

/** The blocks whose cells may no longer show what they hold. */
export const touched = new Set();

function register(input) {
  const { run, channel, series, index } = input.dataset;
  const { point } = input.closest("tbody").dataset;
  const { test } = input.closest("table").dataset;
  const cell = { run: Number(run) || null, set: settings.set, test, point, channel, series, index: Number(index) };
  cells.set(input, cell);
  byKey.set(keyOf(cell), input);
  touched.add(input.closest("tbody"));
  inTurn = null;
}

export const inputsIn = (element) => [...element.querySelectorAll(".cell")];
export const rowsOf = (block) => [...block.querySelectorAll("tr.readings")];
export const cellOf = (input) => cells.get(input);
export const inputAt = (cell) => byKey.get(keyOf(cell));
export const titleOf = (input) => input.getAttribute("aria-label");

export const blockAt = (cell) => inputAt({ ...cell, index: 0 })?.closest("tbody");

inputsIn(grids).forEach(register);

/** The cell's input, after adding rows down to it; nothing if its series is not on the page. */
export function reach(cell) {
  const block = blockAt(cell);
  while (block && cell.index !== null && !inputAt(cell) && addRow(block));
  return inputAt(cell);
}

/** One more row for a point, read after its others. */
export function addRow(block) {
  const rows = rowsOf(block);
  if (rows.length >= MOST_ROWS) return null;
  const row = rows.at(-1).cloneNode(true);
  for (const spanning of row.querySelectorAll("[rowspan]")) spanning.remove();
  for (const spanning of rows[0].querySelectorAll("[rowspan]")) spanning.rowSpan = rows.length + 1;
  row.querySelector(".index")?.replaceChildren(rows.length + 1);
  inputsIn(row).forEach((input, column) => {
    // In a datasheet, a series has several cells side by side.
    const index = Number(input.dataset.index) + Number(input.dataset.stride ?? 1);
    input.dataset.index = index;
    input.dataset.turn = lastTurnOfGroup(input, rows[0], block) + (rows.length * 1000 + column) * 1e-7;
    input.setAttribute("aria-label", titleOf(input).replace(/\d+$/, index + 1));
    Object.assign(input, { value: "", placeholder: "optional" });
    delete input.parentElement.dataset.outlier;
    delete input.parentElement.dataset.state;
  });
  rows.at(-1).after(row);
  inputsIn(row).forEach(register);
  showStatistics(block);
  return row;
}

export function showStatistics(block) {
  for (const row of block.querySelectorAll(".statistic")) row.hidden = false;
}

const lastTurns = new Map();

/** With a shared series a point is read across all its columns, otherwise item by item. */
function lastTurnOfGroup({ dataset }, firstRow, block) {
  const together = inputsIn(firstRow).some((input) => !input.dataset.run);
  const key = keyOf({ ...cellOf(inputsIn(firstRow)[0]), series: together || [dataset.run, dataset.channel] });
  if (!lastTurns.has(key)) {
    const group = inputsIn(block).filter(({ dataset: d }) => together || (d.run === dataset.run && d.channel === dataset.channel));
    lastTurns.set(key, Math.max(...group.map((input) => Number(input.dataset.turn ?? -1))));
  }
  return lastTurns.get(key);
}

/** The cells that can be typed in, in the procedure's reading order. */
export function readingOrder() {
  inTurn ??= inputsIn(grids).filter((input) => input.dataset.turn).sort((a, b) => a.dataset.turn - b.dataset.turn);
  return inTurn.filter((input) => !input.readOnly);
}

/** The cell after this one in the reading order, or with a step of −1 the one before. */
export function inTurnAfter(input, step) {
  const order = readingOrder();
  const inputs = order.includes(input) ? order : inputsIn(grids).filter((each) => each === input || !each.readOnly);
  return inputs[inputs.indexOf(input) + step];
}

/** A row's places from left to right: an input, or null where an item is not measured. */
export const placesIn = (row) => [...row.querySelectorAll("td:not([rowspan])")].map((place) => place.firstElementChild);

export function neighbour(input, down, right) {
  const rows = rowsOf(input.closest("table"));
  let row = rows.indexOf(input.closest("tr"));
  let column = placesIn(rows[row]).indexOf(input);
  for (;;) {
    [row, column] = [row + down, column + right];
    const found = rows[row] && placesIn(rows[row])[column];
    if (found !== null) return found;
  }
}
