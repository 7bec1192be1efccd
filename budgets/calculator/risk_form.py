"""The form for a question about risk, and its answer in words."""

import re
from collections.abc import Iterator

from django import forms

from budgets.calculator.presentation import Figure, percentage, to_uncertainty
from budgets.calculator.rows import DocumentNumberField, Percent, Size, Table, typed_number
from budgets.engine.risk_document import PopulationRisk, RiskAssessment
from labcal.errors import PartRefusal, Refusal
from labcal.numbers import compact, significant
from labcal.web.forms import show_refusal

_PROCESS = ("mean", "sd", "shape", "rate", "in_tolerance")


class SmallPercent(DocumentNumberField):
    def read(self, text: str) -> object:
        return typed_number(text.removesuffix("%")) / 100


class RiskForm(forms.Form):
    lower = DocumentNumberField("Lower tolerance limit")
    upper = DocumentNumberField("Upper tolerance limit")
    u = Size("Standard uncertainty u", "Not the expanded uncertainty. It may be relative: 2 %.")
    dof = DocumentNumberField(
        "Degrees of freedom of u", "For Student's t. Empty for a normal distribution."
    )
    value = DocumentNumberField("Measured value")
    probability = Percent(
        "Wanted probability (%)", "Gives the values that reach it, at each limit taken alone."
    )
    in_tolerance = Percent("Or: share in tolerance (%)", "For items centred between two limits.")
    mean = DocumentNumberField("Mean")
    sd = DocumentNumberField("Standard deviation")
    shape = DocumentNumberField("Or: gamma shape", "For a quantity that cannot be negative.")
    rate = DocumentNumberField("Gamma rate")
    acceptance_lower = DocumentNumberField(
        "Lower acceptance limit", "By default the tolerance limit."
    )
    acceptance_upper = DocumentNumberField("Upper acceptance limit")
    target_pfa = SmallPercent("Or: target false-accept risk (%)", "Finds the guard band.")

    sections = {
        "The test": ["lower", "upper", "u", "dof"],
        "One item": ["value", "probability"],
        "All items of this kind": list(_PROCESS),
        "Acceptance": ["acceptance_lower", "acceptance_upper", "target_pfa"],
    }

    def refuse(self, refusal: Refusal) -> None:
        """Show a refusal in the form's words, where it speaks of the document's keys."""
        labels = {f"'{name}'": f"“{self[name].label}”" for name in self.fields}
        labels["'process'"] = "description of all items"
        problem = refusal.problem if isinstance(refusal, PartRefusal) else refusal.message
        problem = re.sub(r"'\w+'", lambda key: labels.get(key[0], key[0]), problem).replace(
            "Or: ", ""
        )
        field = (refusal.field or "").removeprefix("process.")
        show_refusal(self, Refusal(problem[0].upper() + problem[1:], field=field))

    def document(self) -> Table:
        document = {key: value for key, value in self.cleaned_data.items() if value is not None}
        if process := {key: document.pop(key) for key in _PROCESS if key in document}:
            is_gamma = "shape" in process or "rate" in process
            document["process"] = process | {"distribution": "gamma" if is_gamma else "normal"}
        return document


def risk_figures(assessment: RiskAssessment, u: object) -> Iterator[Figure]:
    def limit(value: float) -> str:
        return to_uncertainty(value, u) if isinstance(u, int | float) else compact(value, 6)

    if assessment.tur is not None:
        yield "Test uncertainty ratio (k = 2)", significant(assessment.tur)
    if specific := assessment.specific:
        yield "Probability that this item conforms", percentage(specific.p_conform)
        yield "Probability that it does not", percentage(specific.p_nonconform)
    limits: list[tuple[str, float | None]] = []
    if guarded := assessment.guarded:
        limits += [
            ("Conformity is shown from", guarded.accept_from),
            ("Conformity is shown up to", guarded.accept_to),
            ("Nonconformity is shown below", guarded.reject_below),
            ("Nonconformity is shown above", guarded.reject_above),
        ]
    if population := assessment.population:
        yield from _global_figures(population)
        limits += [
            ("Lower acceptance limit", population.acceptance_lower),
            ("Upper acceptance limit", population.acceptance_upper),
        ]
    yield from ((label, limit(value)) for label, value in limits if value is not None)


def _global_figures(population: PopulationRisk) -> Iterator[Figure]:
    yield "Share of items in tolerance", percentage(population.in_tolerance)
    yield "Global false-accept risk", percentage(population.pfa)
    yield "Global false-reject risk", percentage(population.pfr)
    if population.pfa_conditional is not None:
        yield "Bad items among those accepted", percentage(population.pfa_conditional)
    if population.guard_band is not None and population.r is not None:
        yield "Guard band", f"{significant(population.guard_band)} = {significant(population.r)} U"
