// The bench page: wires the grid to the outbox, the figures and the bar.

import { describe, showContents } from "./contents.js";
import { draftIn, enter, enterTyped, keepDraft, placeOf } from "./entering.js";
import { hurry, updateAll, updateAround, updatePoint } from "./figures.js";
import { addRow, cellOf, inTurnAfter, inputsIn, readingOrder, grids, titleOf } from "./grid.js";
import { changeSign, newRow, next, onKey } from "./keys.js";
import { drafts, outbox } from "./outbox.js";
import { isBlock, pasteBlock } from "./paste.js";
import { isAsking } from "./reasons.js";
import { say, showStatus } from "./status.js";

let current = null;

function show() {
  showContents();
  showStatus();
}

function onCell(type, listener) {
  grids.addEventListener(type, (event) => event.target.matches(".cell") && listener(event.target, event));
}

onCell("focusin", (input) => {
  current = input;
  input.select();
  hurry(cellOf(input));
  say(`${titleOf(input)}. ${describe(input)}`);
});

onCell("input", (input) => {
  keepDraft(input);
  input.parentElement.dataset.state = "typed";
  updatePoint(cellOf(input));
});

onCell("keydown", (input, event) => {
  const wasTyped = draftIn(input);
  onKey(event);
  if (!wasTyped || !event.defaultPrevented) return;
  updatePoint(cellOf(input), 0);
  showStatus();
});

// Not when the whole window loses the focus: half a number must not be saved for that.
onCell("focusout", (input) => {
  if (isAsking() || !draftIn(input) || document.activeElement === input) return;
  setTimeout(() => {
    if (isAsking() || document.activeElement === input) return;
    const complaint = enterTyped(input);
    if (complaint) say(complaint, true);
    updatePoint(cellOf(input), 0);
    showStatus();
  });
});

onCell("paste", (input, event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!isBlock(text) || input.readOnly) return;
  event.preventDefault();
  const complaint = pasteBlock(input, text, (filled) => {
    const last = readingOrder().findLast((each) => filled.includes(each));
    ((last && inTurnAfter(last, 1)) ?? input).focus();
    updateAround(filled.map(cellOf), 0);
  });
  if (complaint) say(complaint, true);
  show();
});

grids.addEventListener("click", ({ target }) => {
  const block = target.closest("tbody");
  if (target.matches("[data-add-row]") && addRow(block)) show();
  if (!target.matches("[data-exclude]")) return;
  const filled = inputsIn(block).filter((input) => input.value && !input.readOnly);
  enter(filled.map((input) => ({ ...placeOf(input), value: "" })), () => updateAround(filled.map(cellOf), 0));
});

// The cell keeps the focus, or half a typed word would be entered on the way to the button.
grids.addEventListener("pointerdown", (event) => event.target.matches("[data-choice]") && event.preventDefault());

grids.addEventListener("click", ({ target }) => {
  const input = target.matches("[data-choice]") && target.closest("td").querySelector(".cell");
  if (!input || input.readOnly) return;
  input.focus();
  input.value = target.dataset.choice;
  keepDraft(input);
  next(input);
  updatePoint(cellOf(input), 0);
  showStatus();
});

// The run's page judges what is saved, so the last reading gets there first.
document.getElementById("finish").addEventListener("click", async (event) => {
  const link = event.target.closest("a");
  if (!link || !outbox.entries().length) return;
  event.preventDefault();
  await outbox.send();
  location.assign(link.href);
});

for (const button of document.querySelectorAll("[data-key]")) {
  const act = { sign: changeSign, row: newRow, next }[button.dataset.key];
  // The cell keeps the focus, and with it the tablet's keyboard.
  button.addEventListener("pointerdown", (event) => event.preventDefault());
  button.addEventListener("click", () => current && act(current));
}

outbox.addEventListener("change", show);
outbox.addEventListener("news", ({ detail }) => updateAround(detail));
// The set-up or a standard may have been changed in another tab.
addEventListener("focus", () => updateAll());
drafts.watch(show);

addEventListener("beforeunload", (event) => {
  const stranded = outbox.entries().length && outbox.connection !== "online";
  if (stranded || !outbox.isDurable || !drafts.isDurable) event.preventDefault();
});

show();
updateAll(0);
outbox.retry();
const order = readingOrder();
const lastRead = order.findLastIndex((input) => input.value);
(order[lastRead + 1] ?? order.find((input) => !input.value))?.focus();
