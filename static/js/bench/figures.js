// Provisional figures and outliers. The server works them out, with the procedure's own
// formulas, from the saved readings and from what is typed or queued here.

import { queued } from "./contents.js";
import { inputAt, grids } from "./grid.js";
import { decimalText } from "./numbers.js";
import { drafts } from "./outbox.js";
import { Unreachable, post, settings } from "./server.js";
import { showPoint } from "./showing.js";

const WHILE_TYPING_MS = 200;
// One point's readings can enter another's budget, so all are worked out again after a pause.
const AFTER_A_PAUSE_MS = 3000;
const MOST_UNSAVED = 5000;

const blocks = [...grids.querySelectorAll("tbody")];
const placeOf = (block) => ({ test: block.closest("table").dataset.test, point: block.dataset.point });
const due = new Set();
const timers = {};
let asking = false;

export function updatePoint(input, delay = WHILE_TYPING_MS) {
  due.add(input.closest("tbody"));
  later("point", delay, ask);
  updateAll();
}

export function updateAll(delay = AFTER_A_PAUSE_MS) {
  later("all", delay, () => {
    for (const block of blocks) due.add(block);
    ask();
  });
}

function later(name, delay, work) {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(work, delay);
}

// One question at a time, so that an old answer never covers a newer one.
async function ask() {
  if (asking || !due.size) return;
  const asked = [...due];
  due.clear();
  asking = true;
  try {
    const answer = await post(settings.figuresUrl, { set: settings.set, points: asked.map(placeOf), readings: unsaved() });
    for (const block of asked) show(block, answer);
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
    for (const block of asked) show(block, {});
  } finally {
    asking = false;
  }
  ask();
}

function unsaved() {
  const waiting = [...queued().values()].filter((entry) => !entry.problem);
  const typed = drafts.all().map(({ cell, text }) => ({ cell, value: decimalText(text, inputAt(cell)?.dataset.unit), excluded: false }));
  const usable = [...waiting, ...typed].filter((each) => each.value).slice(-MOST_UNSAVED);
  return usable.map(({ cell, value, excluded }) => ({ ...cell, value, excluded }));
}

function show(block, { points, outliers }) {
  const { test, point } = placeOf(block);
  const here = (each) => each.test === test && each.point === point;
  if (points) showPoint(block, points.filter(here), outliers.filter(here));
  block.classList.toggle("outdated", !points);
}
