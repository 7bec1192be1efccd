// The bar under the grid: whether all is saved, and what waits for a decision.

import { queued, showContents } from "./contents.js";
import { enter } from "./entering.js";
import { inputAt } from "./grid.js";
import { drafts, outbox } from "./outbox.js";

const [saving, logIn, note, held] = ["saving", "log-in", "note", "held"].map((id) => document.getElementById(id));
const template = document.getElementById("held-entry").content.firstElementChild;

const counted = (n) => `${n} reading${n === 1 ? "" : "s"}`;

export function say(text, urgent = false) {
  note.textContent = text;
  note.classList.toggle("urgent", urgent);
}

export function showStatus() {
  const entries = [...queued().values()];
  const left = drafts.all().filter(({ cell }) => inputAt(cell)?.parentElement.dataset.state !== "typed");
  const [tone, text] = summary(entries, left.length);
  saving.className = `badge ${tone}`;
  if (saving.textContent !== text) saving.textContent = text;
  logIn.hidden = outbox.connection !== "login";
  showHeld([...entries.filter((entry) => entry.problem).map(heldEntry), ...left.map(leftDraft)]);
}

function summary(entries, drafted) {
  const stuck = drafted + entries.filter((entry) => entry.problem).length;
  const where = outbox.isDurable ? "kept in this browser" : "waiting: do not close this page";
  const kept = entries.length ? `: ${counted(entries.length)} ${where}` : "";
  if (outbox.connection === "login") return ["bad", `Your login has ended${kept}`];
  if (outbox.connection === "offline") return ["warn", `No connection${kept}`];
  if (outbox.connection === "busy") return ["warn", `LabCal is busy${kept}`];
  if (stuck) return ["bad", `${counted(stuck)} not saved`];
  return entries.length ? ["busy", "Saving"] : ["good", "All saved"];
}

function heldEntry({ key, cell, via, title, value, excluded, problem, conflict }) {
  const mine = excluded ? `Your exclusion of ${value}` : `Your ${value}`;
  const drop = () => {
    outbox.discard(key);
    outbox.refresh();
  };
  if (!conflict) return { text: `${mine} for ${title} is not saved. ${problem}`, mine: ["Try again", () => outbox.retry()], drop: ["Discard", drop] };
  const insist = () => enter([{ cell, via, title, value: excluded ? "" : value }]);
  return { text: `${problem} ${mine} is not saved.`, mine: ["Use mine", insist], drop: ["Keep what is saved", drop] };
}

function leftDraft({ id, cell, title, text }) {
  const input = inputAt(cell);
  const drop = () => {
    drafts.remove(id);
    showContents();
    showStatus();
  };
  const where = `${title}${cell.set === "as_left" ? ", as left" : ""}`;
  return { text: `“${text}” was typed for ${where}, but not entered.`, mine: input && ["Go there", () => input.focus()], drop: ["Discard", drop] };
}

let shown = "";

function showHeld(items) {
  // Left alone while it says the same, so that a button keeps the focus.
  const texts = JSON.stringify(items.map((item) => item.text));
  if (texts === shown) return;
  shown = texts;
  held.hidden = !items.length;
  held.replaceChildren(...items.map(lineFor));
}

function lineFor(item) {
  const line = template.cloneNode(true);
  line.firstElementChild.textContent = item.text;
  for (const button of line.querySelectorAll("button")) {
    const [label, act] = item[button.dataset.choice] ?? [];
    Object.assign(button, { textContent: label, onclick: act, hidden: !act });
  }
  return line;
}
