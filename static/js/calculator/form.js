// The calculator's rows and choices. The server does all the reading and calculating.

const form = document.querySelector("#budget-form");
const preview = document.querySelector("#preview");
let unsaved = "unsaved" in form.dataset;

// For each kind of input: the fields that it uses, and what its size is called.
const KINDS = {
  standard: ["value size dof", "Standard u"],
  expanded: ["value size k dof", "Expanded U"],
  rectangular: ["value size dof", "Half-width"],
  triangular: ["value size dof", "Half-width"],
  arcsine: ["value size dof", "Half-width"],
  resolution: ["value size dof", "Resolution"],
  readings: ["readings spread"],
  mean: ["value size n spread dof", "Deviation s"],
  constant: ["value"],
};

const cell = (parent, name) => parent.querySelector(`[data-field="${name}"]`);

function arrangeRow(row) {
  const [used, size] = KINDS[cell(row, "kind").querySelector("select").value];
  for (const name of ["value", "size", "readings", "k", "n", "spread", "dof"]) {
    cell(row, name).hidden = !used.split(" ").includes(name);
  }
  cell(row, "size").querySelector("label").textContent = size ?? "Size";
}

function arrange() {
  form.querySelectorAll('[data-rows="inputs"] .budget-row').forEach(arrangeRow);
  const { coverage, simulate, rule, lower, upper, nominal } = form.elements;
  const simulates = simulate.checked || coverage.value === "monte_carlo";
  const shown = {
    k: coverage.value === "k",
    probability: coverage.value !== "k",
    trials: simulates,
    seed: simulates,
    lower: rule.value,
    upper: rule.value,
    r: ["guard_band", "four_state"].includes(rule.value),
    min_probability: rule.value === "probability",
    nominal: rule.value && (nominal.value || !lower.value !== !upper.value),
  };
  const settings = form.querySelector(".budget-settings");
  for (const [name, isShown] of Object.entries(shown)) cell(settings, name).hidden = !isShown;
}

function addRow(prefix) {
  const rows = form.querySelector(`[data-rows="${prefix}"]`);
  const total = form.elements[`${prefix}-TOTAL_FORMS`];
  const blank = rows.querySelector("template").innerHTML;
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", total.value++));
  arrange();
  rows.lastElementChild.querySelector("input").focus();
}

function removeRow(row) {
  const removed = row.querySelector('[name$="-DELETE"]');
  removed.value = "on";
  row.hidden = true;
  removed.dispatchEvent(new Event("input", { bubbles: true }));
  form.querySelector(`[data-add="${row.parentElement.dataset.rows}"]`).focus();
}

function markProblems() {
  for (const field of form.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  for (const { dataset } of preview.querySelectorAll("[data-problem]")) {
    if (dataset.problem) document.getElementById(dataset.problem).ariaInvalid = "true";
  }
}

// An old result must not stand beside new figures.
function showFailure() {
  const message = "No result: the server did not answer. Your entries are still here.";
  preview.textContent = document.querySelector("#outcome").textContent = message;
}

form.addEventListener("click", ({ target }) => {
  if (target.dataset.add) addRow(target.dataset.add);
  if ("remove" in target.dataset) removeRow(target.closest(".budget-row"));
});
form.addEventListener("input", () => {
  unsaved = true;
  arrange();
});
// Enter would save a budget that is half typed.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input, select")) event.preventDefault();
});
form.addEventListener("submit", () => (unsaved = false));
preview.addEventListener("htmx:afterSettle", markProblems);
preview.addEventListener("htmx:sendError", showFailure);
preview.addEventListener("htmx:responseError", showFailure);
document.querySelector("[data-open]").addEventListener("change", ({ target }) => target.form.submit());
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

arrange();
