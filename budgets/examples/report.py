"""Recomputing the examples, and the report of what came out."""

import platform
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from functools import reduce
from importlib.metadata import version

from pydantic import TypeAdapter

from budgets.engine import ENGINE_VERSION, evaluate
from budgets.engine.risk_document import assess_risk
from budgets.examples.catalogue import Example, examples
from budgets.methods import calculate
from budgets.methods.samples import sample
from labcal import __version__
from labcal.errors import Refusal
from labcal.numbers import compact, fixed, true_minus
from labcal.pdf import render_pdf

_LABELS = {
    "value": "Value",
    "dof": "Effective degrees of freedom",
    "monte_carlo.u": "Monte Carlo u",
    "monte_carlo.symmetric.0": "Symmetric interval, lower end",
    "monte_carlo.symmetric.1": "Symmetric interval, upper end",
    "monte_carlo.shortest.0": "Shortest interval, lower end",
    "monte_carlo.shortest.1": "Shortest interval, upper end",
    "monte_carlo.validates_gum": "Monte Carlo validates the GUM result",
    "reported.value": "Value as printed",
    "reported.U": "U as printed",
    "decision.acceptance_upper": "Acceptance limit",
    "decision.verdict": "Verdict",
    "decision.p_conform": "Probability of conformity",
    "specific.p_conform": "Probability of conformity",
    "guarded.reject_above": "Acceptance limit",
    "population.in_tolerance": "Share in tolerance",
    "population.pfa": "Global false-accept risk",
    "population.pfr": "Global false-reject risk",
    "population.r": "Guard band in multiples of U",
    "population.acceptance_upper": "Acceptance limit",
}


@dataclass(frozen=True, slots=True)
class FigureComparison:
    """`origin` of the expected figure is "published", or "computed" without LabCal."""

    quantity: str
    origin: str
    expected: str
    tolerance: str
    obtained: str
    passed: bool


@dataclass(frozen=True, slots=True)
class ExampleOutcome:
    title: str
    source: str
    note: str
    comparisons: tuple[FigureComparison, ...]


@dataclass(frozen=True, slots=True)
class Report:
    version: str
    engine_version: str
    environment: str
    made_at: datetime
    passed: bool
    outcomes: tuple[ExampleOutcome, ...]
    format: int = 1

    @property
    def conclusion(self) -> str:
        verdicts = [each.passed for outcome in self.outcomes for each in outcome.comparisons]
        figures = f"{len(verdicts)} figures in {len(self.outcomes)} examples"
        if self.passed:
            return f"All {figures} agree."
        return f"{verdicts.count(False)} of {figures} disagree. Do not rely on this installation."


def make_report(chosen: Iterable[Example] | None = None) -> Report:
    outcomes = tuple(map(_recompute, examples() if chosen is None else chosen))
    libraries = (f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Pint"))
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    return Report(
        version=__version__,
        engine_version=ENGINE_VERSION,
        environment=", ".join([system, *libraries]),
        made_at=datetime.now(UTC).replace(microsecond=0),
        passed=all(each.passed for outcome in outcomes for each in outcome.comparisons),
        outcomes=outcomes,
    )


def _recompute(example: Example) -> ExampleOutcome:
    expected = [("published", example.published), ("computed", example.computed)]
    try:
        obtain = _answers(example)
        comparisons = tuple(
            _compare(path, origin, text, obtain(path), example.within.get(path))
            for origin, figures in expected
            for path, text in figures.items()
        )
    except Refusal as refusal:
        comparisons = (
            FigureComparison("Evaluation", "published", "an answer", "", str(refusal), False),
        )
    return ExampleOutcome(example.title, example.source, example.note, comparisons)


def _answers(example: Example) -> Callable[[str], object]:
    if example.kind == "formula":
        unused = [{"name": "x", "value": 0}]
        return lambda formula: evaluate({"model": formula, "inputs": unused}).value
    if example.kind == "sample":
        return _figures_of_sample(example.key).get
    answer: object = (evaluate if example.kind == "budget" else assess_risk)(example.document)
    return lambda path: reduce(_member, path.split("."), answer)


def _figures_of_sample(key: str) -> dict[str, object]:
    """A template's sample run, calculated in full. Its figures go by their labels."""
    chosen, found = sample(key), dict[str, object]()
    for table in calculate(chosen.method, chosen.facts).sets[0].tests:
        found |= {f"{each.label}, {each.unit}": each.value for each in table.figures}
        for point in table.points:
            if point.result:
                found[f"Result at {point.title}, {table.unit}"] = point.result.value
                found[f"u at {point.title}, {table.unit}"] = point.result.answer.u
    return found


def _member(whole: object, step: str) -> object:
    return whole[int(step)] if isinstance(whole, tuple) else getattr(whole, step, None)


def _in_words(obtained: object) -> str:
    if isinstance(obtained, bool):
        return "yes" if obtained else "no"
    return "nothing" if obtained is None else str(obtained).replace("_", " ")


def _compare(
    path: str, origin: str, expected: str, obtained: object, within: float | None
) -> FigureComparison:
    label = _LABELS.get(path, path)
    if not isinstance(obtained, float):
        wanted, found = expected.replace("_", " "), _in_words(obtained)
        return FigureComparison(label, origin, wanted, "", found, found == wanted)
    places = -int(Decimal(expected).as_tuple().exponent)
    tolerance = 0.5 * 10.0**-places
    # A wider tolerance for a published figure does not loosen the computed one beside it.
    if within and (origin == "published" or path.startswith("monte_carlo")):
        tolerance = within
    passed = abs(obtained - float(expected)) <= tolerance
    shown = fixed(obtained, places + 2)
    return FigureComparison(
        label, origin, true_minus(expected), f"±{compact(tolerance)}", shown, passed
    )


REPORT = TypeAdapter(Report)


def report_pdf(report: Report, *, lab: str = "", made_by: str = "") -> bytes:
    context: dict[str, object] = {"report": report, "lab": lab, "made_by": made_by}
    return render_pdf("budgets/selfcheck/pdf.html", context, "css/budget-pdf.css")
