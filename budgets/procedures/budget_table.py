"""A test's budget as the table that an assessor asks for, before there are any numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

from budgets.methods.calculation.verdicts import used_by
from budgets.methods.format.budget_schema import Budget, Coverage, Input
from budgets.methods.format.words import Words, capital
from labcal.numbers import compact

_SPREADS = {
    "mean": "s/√n",
    "single": "s, that of one reading",
    "student_t": "s/√n, widened by Student's t",
}
_SIZES = {
    "standard": "Standard uncertainty",
    "expanded": "Expanded uncertainty",
    "half_width": "Half-width",
    "resolution": "Half a step",
}
_USUAL_COVERAGE = "k = 2, or more where a few scattered readings dominate"


@dataclass(frozen=True)
class Source:
    """`type` is A or B, and empty for a value that has no uncertainty of its own."""

    title: str
    type: str
    distribution: str
    size: str


def sources_of(budget: Budget, words: Words) -> list[Source]:
    return [_source(row, words) for row in budget.inputs]


def budget_notes(budget: Budget, words: Words, unit: str) -> Iterator[str]:
    titles = {row.name: row.title for row in budget.inputs}
    for pair in budget.correlations:
        both = f"“{titles[pair.a]}” and “{titles[pair.b]}”"
        yield f"{both} are correlated: r is {words.amount(pair.r)}."
    cases = [(row.when, _coverage(row, words)) for row in budget.coverage]
    if all(when for when, _ in cases):
        cases.append(("", _USUAL_COVERAGE))
    yield f"Coverage: {in_cases(cases, words)}."
    if floors := [(row.when, words.amount(row.U, unit)) for row in budget.cmc]:
        yield f"U is never stated below the lab's capability: {in_cases(floors, words)}."
    for omission in budget.left_out:
        yield f"Left out: {omission.source}. {omission.reason}"


def in_cases(cases: list[tuple[str, str]], words: Words) -> str:
    """Rows of a condition and a text, of which the first that holds is used."""
    return "; ".join(
        f"{text} if {words.spelt_out(when)}" if when else f"{'otherwise ' if index else ''}{text}"
        for index, (when, text) in enumerate(cases)
    )


def _coverage(row: Coverage, words: Words) -> str:
    share = words.number(row.probability)
    probability = f"{compact(100 * share)} %" if share else words.amount(row.probability or "0")
    if row.k:
        k = f"k {'=' if words.number(row.k) else 'is'} {words.amount(row.k)}"
        return f"{k} for {probability}" if row.probability else k
    way = "by Monte Carlo" if row.monte_carlo else "from Student's t"
    dof = f" (degrees of freedom: {words.amount(row.dof)})" if row.dof else ""
    return f"k {way} for {probability}{dof}"


def _source(row: Input, words: Words) -> Source:
    title = row.title + (" (where it applies)" if row.optional else "")
    unit = words.unit(row.unit)
    if row.readings:
        size = f"Scatter of {words.amount(row.readings)}: {_SPREADS[row.spread]}"
        return Source(title, "A", "Normal", size)
    if row.source:
        return Source(title, "B", *_from_standard(row.source, words))
    key = next((key for key in _SIZES if getattr(row, key)), "")
    if not key:
        return Source(title, "", "", f"No uncertainty of its own: {words.amount(row.value, unit)}")
    size = f"{_SIZES[key]}: {words.amount(getattr(row, key), unit)}"
    size += f", with k = {words.amount(row.k)}" if row.k else ""
    distribution = row.distribution or ("rectangular" if row.resolution else "normal")
    statistical = key == "standard" and _is_scatter(row.standard, words)
    return Source(title, "A" if statistical else "B", capital(distribution), size)


def _is_scatter(formula: str, words: Words) -> bool:
    """Whether it rests on a standard deviation of readings, itself or through figures."""
    used = {(each.test, each.name) for each in used_by(words.method, words.test, formula)}
    inner = (f.formula for t in words.method.tests for f in t.figures if (t.name, f.name) in used)
    return any("stdev(" in text for text in (formula, *inner))


def _from_standard(source: str, words: Words) -> tuple[str, str]:
    name, _, what = source.partition(".")
    role = next(f"“{role.title}”" for role in words.method.roles if role.name == name)
    return {
        "certificate": (
            "Normal, or as specified",
            f"The certificate of {role}, or its specification if it is used by that",
        ),
        "drift": ("As its drift is known", f"The calibration history or declared drift of {role}"),
        "resolution": ("Rectangular", f"Half a step of the display of {role}"),
    }.get(what, ("As in the study", f"The study of the {what.replace('_', ' ')} of {role}"))
