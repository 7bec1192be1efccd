// Provisional figures and outliers. The server works them out, with the procedure's own
// formulas, from the saved readings and from what is typed or queued here.

import { queued } from "./contents.js";
import { inputAt, grids } from "./grid.js";
import { drafts } from "./outbox.js";
import { Unreachable, post, settings } from "./server.js";
import { showPoint } from "./showing.js";
import { valueIn } from "./values.js";

const WHILE_TYPING_MS = 200;
// One point's readings can enter another's budget, so those are worked out again after a pause.
const AFTER_A_PAUSE_MS = 3000;
// A long datasheet is filled in a few points at a time, so that typing never waits long.
const AT_A_TIME = 10;
const MOST_UNSAVED = 5000;

const nameOf = ({ test, point }) => JSON.stringify([test, point]);

/** Each point with its blocks: a datasheet has one for each item and channel. */
const points = new Map();
for (const block of grids.querySelectorAll("tbody")) {
  const { test, independent } = block.closest("table").dataset;
  const place = { test, point: block.dataset.point };
  if (!points.has(nameOf(place))) points.set(nameOf(place), { place, isIndependent: independent !== undefined, blocks: [] });
  points.get(nameOf(place)).blocks.push(block);
}
const dependent = [...points.values()].filter((point) => !point.isIndependent);

const urgent = new Set();
const due = new Set();
const afterThePause = new Set();
const timers = {};
let asking = false;

export function updatePoint(cell, delay = WHILE_TYPING_MS) {
  urgent.add(points.get(nameOf(cell)));
  later("point", delay, ask);
  updateAround([]);
}

/** The points of these cells, those that may depend on them, and those that got no answer. */
export function updateAround(cells, delay = AFTER_A_PAUSE_MS) {
  for (const point of [...cells.map((cell) => points.get(nameOf(cell))), ...dependent]) if (point) afterThePause.add(point);
  later("pause", delay, () => {
    for (const point of afterThePause) due.add(point);
    afterThePause.clear();
    ask();
  });
}

export function updateAll(delay = AFTER_A_PAUSE_MS) {
  updateAround([...points.values()].map((point) => point.place), delay);
}

/** The point that the technician has come to does not wait for its turn. */
export function hurry(cell) {
  if (due.has(points.get(nameOf(cell)))) urgent.add(points.get(nameOf(cell)));
}

function later(name, delay, work) {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(work, delay);
}

function nextToAsk() {
  if (urgent.size) return [...urgent];
  const together = dependent.filter((point) => due.has(point));
  return together.length ? together : [...due].slice(0, AT_A_TIME);
}

// One question at a time, so that an old answer never covers a newer one.
async function ask() {
  const asked = asking ? [] : nextToAsk();
  if (!asked.length) return;
  urgent.clear();
  for (const point of asked) due.delete(point);
  asking = true;
  try {
    show(asked, await post(settings.figuresUrl, { set: settings.set, points: asked.map((point) => point.place), readings: unsaved(asked) }));
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
    show(asked, {});
  } finally {
    asking = false;
  }
  ask();
}

function unsaved(asked) {
  const waiting = [...queued().values()].filter((entry) => !entry.problem);
  const typed = drafts.all().map(({ cell, text }) => ({ cell, value: valueIn(inputAt(cell), text), excluded: false }));
  const needsAll = asked.some((point) => !point.isIndependent);
  const isNeeded = ({ cell }) => needsAll || asked.includes(points.get(nameOf(cell)));
  const usable = [...waiting, ...typed].filter((each) => each.value && isNeeded(each)).slice(-MOST_UNSAVED);
  return usable.map(({ cell, value, excluded }) => ({ ...cell, value, excluded }));
}

function show(asked, answer) {
  const found = new Map(asked.map((point) => [nameOf(point.place), { points: [], outliers: [] }]));
  for (const kind of ["points", "outliers"]) {
    for (const each of answer[kind] ?? []) found.get(nameOf(each))?.[kind].push(each);
  }
  for (const point of asked) {
    const { points: readers, outliers } = found.get(nameOf(point.place));
    if (!answer.points) afterThePause.add(point);
    for (const block of point.blocks) {
      if (answer.points) showPoint(block, readers, outliers);
      block.classList.toggle("outdated", !answer.points);
    }
  }
}
