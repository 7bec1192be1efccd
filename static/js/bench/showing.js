// Putting provisional figures and outliers on the page: beside a point if it has one reader, in
// rows under the columns if it has several, and in its line if it is a datasheet's.

import { cellOf, inputAt, inputsIn, rowsOf, titleOf } from "./grid.js";
import { say } from "./status.js";

function element(name, textContent, className = "") {
  return Object.assign(document.createElement(name), { textContent, className });
}

const belongsTo = ({ run, channel }) => ({ dataset }) => Number(dataset.run) === run && dataset.channel === channel;

// The only markup in an answer: the server's own badge for a verdict.
const badgeOf = (reader) => document.createRange().createContextualFragment(reader.badge);

export function showPoint(block, readers, outliers) {
  if (block.dataset.run) return showLine(block, readers.find((reader) => belongsTo(reader)(block)), outliers);
  for (const reader of readers) showStatistics(block, reader);
  const verdicts = block.querySelector(".verdicts");
  if (verdicts) showUnderColumns(verdicts, readers);
  else for (const reader of readers) showBeside(block, reader);
  const problems = new Set(readers.map((reader) => reader.problem).filter(Boolean));
  showNotes(block, [...problems, ...markOutliers(block, outliers)]);
}

function showNotes(block, notes) {
  const list = block.querySelector(".outliers");
  if (notes.length || list.firstChild) list.replaceChildren(...notes.map((note) => element("li", note)));
}

// Any change makes the browser lay out the whole table again.
function setText(place, text) {
  if (place.textContent !== text) place.textContent = text;
}

function showLine(block, reader, outliers) {
  // The point may have been taken out of the run since the page was opened.
  if (!reader) return;
  for (const place of block.querySelectorAll("[data-figure]")) setText(place, reader.line[place.dataset.figure]);
  block.querySelector(".verdict").replaceChildren(badgeOf(reader));
  const own = outliers.filter((outlier) => outlier.run === null || belongsTo(outlier)(block));
  const notes = [reader.problem, ...reader.line.failed, ...markOutliers(block, own)].filter(Boolean);
  showNotes(block, notes);
  // A series that only fills its own cells keeps to its one line.
  const isUnseen = ({ name, n }) => n > rowsOf(block)[0].querySelectorAll(`[data-series="${CSS.escape(name)}"]:not([readonly])`).length;
  const several = reader.series.filter((series) => series.n > 1 && isUnseen(series));
  const remarks = block.querySelector(".remarks");
  setText(remarks.querySelector("span"), several.map(({ label, mean, s, n }) => `${label}: mean ${mean}, s ${s}, n ${n}`).join("; "));
  remarks.querySelector("button")?.toggleAttribute("hidden", !several.length);
  remarks.hidden = !notes.length && !several.length;
}

function showStatistics(block, reader) {
  for (const place of block.querySelectorAll(".statistic [data-series]")) {
    if (place.dataset.run && !belongsTo(reader)(place)) continue;
    const figures = reader.series.find(({ name }) => name === place.dataset.series);
    place.textContent = figures[place.parentElement.dataset.statistic] || "";
  }
}

function showBeside(block, reader) {
  const lines = reader.lines.map(({ label, text, main }) => {
    const line = element("span", `${label} `, main ? "figure main" : "figure");
    line.append(element("b", text), " ");
    return line;
  });
  const output = [...block.querySelectorAll("output")].find(belongsTo(reader));
  output?.replaceChildren(...lines, badgeOf(reader), element("span", reader.waiting, "muted"));
}

function showUnderColumns(verdicts, readers) {
  const placeIn = (row, reader) => [...row.cells].find(belongsTo(reader));
  for (const old of verdicts.parentElement.querySelectorAll("tr.figure")) old.remove();
  for (const place of verdicts.querySelectorAll("td")) place.replaceChildren();
  const rows = new Map();
  for (const reader of readers) {
    for (const { label, text, main } of reader.lines) {
      if (!rows.has(label)) rows.set(label, rowLike(verdicts, label, main));
      placeIn(rows.get(label), reader)?.append(text);
    }
  }
  verdicts.before(...rows.values());
  for (const reader of readers) placeIn(verdicts, reader)?.append(badgeOf(reader));
}

function rowLike(verdicts, label, main) {
  const row = verdicts.cloneNode(true);
  row.className = main ? "figure main" : "figure";
  row.cells[0].textContent = label;
  return row;
}

/** Mark the cells, announce new outliers, and give a sentence on each. */
function markOutliers(block, outliers) {
  const messages = new Map(outliers.map((outlier) => [inputAt(outlier), outlier.message]));
  const sentences = outliers.filter((outlier) => outlier.index === null).map((outlier) => `The mean: ${outlier.message}`);
  for (const input of inputsIn(block)) {
    const { dataset } = input.parentElement;
    const isNew = !dataset.outlier;
    delete dataset.outlier;
    // Half a number is no outlier.
    if (!messages.has(input) || dataset.state === "typed") continue;
    dataset.outlier = messages.get(input);
    sentences.push(`${input.value} in ${input.dataset.stride ? "cell" : "row"} ${cellOf(input).index + 1}: ${dataset.outlier}`);
    if (isNew) say(`${titleOf(input)} is ${input.value}. ${dataset.outlier}`, true);
  }
  return sentences;
}
