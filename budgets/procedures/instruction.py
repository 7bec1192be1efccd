"""A procedure as a work instruction: what to use, what to do, and how the item is judged."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from budgets.engine.rules import DEFAULT_PROBABILITY, RULE_TITLES
from budgets.engine.statements import describe_rule
from budgets.methods.calculation.acceptance import NO_UNCERTAINTY
from budgets.methods.format import schema, setup_schema
from budgets.methods.format.budget_schema import Limit
from budgets.methods.format.outline import choice_label
from budgets.methods.format.schema import Method, Test
from budgets.methods.format.words import Words, capital, listed
from budgets.procedures.budget_table import Source, budget_notes, in_cases, sources_of
from labcal.numbers import written
from labcal.sentences import worded
from labcal.units import unit_symbol, with_unit

_USES = {
    "one": "",
    "per_point": "One at each point.",
    "sum": "Pieces are added together to make up each point.",
}
_RESULTS = {
    "error": "the error: indication minus reference",
    "correction": "the correction: reference minus indication",
    "value": "the measured value",
}
_OTHERWISE = {
    "fail": "the item fails",
    "breach": "the run needs a recorded deviation",
    "shortfall": "the certificate says so",
}


@dataclass(frozen=True)
class Instruction:
    """The part before the tests. A pair is a title and what is asked of it."""

    method: Method
    equipment: list[tuple[str, str]]
    conditions: list[tuple[str, str]]
    parameters: list[tuple[str, str]]
    checks: list[str]


@dataclass(frozen=True)
class TestInstruction:
    test: Test
    steps: list[str]
    points: list[str]
    headings: list[str]
    datasheet: list[tuple[str, ...]]
    judging: list[str]
    sources: list[Source]
    budget_notes: list[str]


def instruction_of(method: Method) -> Instruction:
    words = Words(method)
    return Instruction(
        method,
        [(role.title, " ".join(_of_role(role, words))) for role in method.roles],
        [(entry.title, _of_entry(entry, words)) for entry in method.conditions],
        [(entry.title, _of_entry(entry, words)) for entry in method.parameters],
        list(_checks(method.checks, words)),
    )


def instruction_for(method: Method, test: Test) -> TestInstruction:
    words, budget = Words(method, test), test.budget
    unit = words.unit(test.result_unit)
    headings, rows = _datasheet(method, test)
    return TestInstruction(
        test=test,
        steps=list(_steps(test, words)),
        points=[_point(row, words) for row in test.points],
        headings=headings,
        datasheet=rows,
        judging=[*_judging(test, words, unit), *_checks(test.checks, words)],
        sources=sources_of(budget, words) if budget else [],
        budget_notes=list(budget_notes(budget, words, unit)) if budget else [],
    )


def _of_role(role: setup_schema.Role, words: Words) -> Iterator[str]:
    unit = words.unit(role.unit)
    yield from ["Optional."] if role.optional else []
    titles = {each.name: each.title for each in words.method.roles}
    yield from [f"Instead of “{titles[role.instead_of]}”."] if role.instead_of else []
    yield from [f"Only with “{titles[role.goes_with]}”."] if role.goes_with else []
    yield "With a valid certificate." if role.calibrated else "It needs no certificate."
    yield from filter(None, [_USES[role.use]])
    if role.signal_unit:
        yield f"It is read in {unit_symbol(role.signal_unit)}, through its certificate's curve."
    if role.studies:
        yield f"With a valid study of its {listed([n.replace('_', ' ') for n in role.studies])}."
    for formula, sentence, own in (
        (role.max_U, "Its U is at most {}.", unit),
        (role.U_below, "Its U is below {}.", unit),
        (role.min_ratio, "The item's tolerance is at least {} times its U.", ""),
        (role.covers_from, "Calibrated down to {}.", unit),
        (role.covers_to, "Calibrated up to {}.", unit),
    ):
        yield from [sentence.format(words.amount(formula, own))] if formula else []


def _of_entry(entry: setup_schema.RunInput, words: Words) -> str:
    is_text = isinstance(entry, setup_schema.Parameter) and entry.text
    unit = "" if is_text else words.unit(entry.unit)
    asked = _between(entry.lower, entry.upper, unit, words)
    if isinstance(entry, setup_schema.Parameter) and entry.choices:
        asked = "choose " + " or ".join(f"“{word}”" for word in entry.words)
    parts = [capital(asked) or (f"Record it in {unit_symbol(unit)}" if unit else "Record it")]
    parts += [f"Unless entered, it is {words.amount(entry.default, unit)}"] if entry.default else []
    parts += [] if entry.required else ["Recommended" if entry.recommended else "Optional"]
    return ". ".join(parts) + "."


def _between(lower: str, upper: str, unit: str, words: Words) -> str:
    low, high = (formula and words.amount(formula, unit) for formula in (lower, upper))
    if low and high:
        return f"from {low} to {high}"
    return f"at least {low}" if low else high and f"at most {high}"


def _steps(test: Test, words: Words) -> Iterator[str]:
    if test.optional:
        yield "This test may be left out."
    roles = {role.name: f"“{role.title}”" for role in words.method.roles}
    for role in (each for each in words.method.roles if each.instead_of):
        roles[role.instead_of] += f" (or {roles[role.name]})"
    usual = {role.name for role in words.method.roles if not (role.instead_of or role.goes_with)}
    if used := [roles[lookup.role] for lookup in test.standards if lookup.role in usual]:
        yield f"Use {listed(used)}."
    if not test.datasheet and (test.least_points > 1 or not test.points):
        yield f"Choose at least {test.least_points} point{'s' * (test.least_points > 1)}."
    if test.ascending:
        yield "Take the points in ascending order."
    where = "At each point, on each channel," if test.per_channel else "At each point,"
    yield from (f"{where} {_reading(series, words)}." for series in test.series)
    titles = {series.name: f"“{series.title}”" for series in test.series}
    if test.order:
        yield f"Read in the order {', '.join(titles[name] for name in test.order)}, and repeat."
    if test.sweep:
        yield "Each series passes over all the points, up and then down."


def _reading(series: schema.Series, words: Words) -> str:
    def times(count: int) -> str:
        return {1: "once", 2: "twice"}.get(count, f"{count} times")

    if series.choices:
        return f"record “{series.title}” as one of: {'; '.join(series.words)}"
    unit = words.unit(series.entered_in or series.unit)
    text = f"read “{series.title}”" + (f" in {unit_symbol(unit)}" if unit else "")
    text += f" at least {times(series.least)}" if series.least else " if it applies"
    if series.full > series.least:
        text += f" ({times(series.full)} is recommended)"
    partners = (role.title for role in words.method.roles if role.name == series.goes_with)
    text += "".join(f", if “{title}” is used" for title in partners)
    return text + (", for all items together" if series.shared else "")


def _point(row: schema.Point, words: Words) -> str:
    unit = words.unit()
    text = ": ".join(filter(None, (row.label, words.amount(row.value, unit))))
    text += f", to within {words.amount(row.within, unit)}" if row.within else ""
    text += f", if {words.spelt_out(row.when)}" if row.when else ""
    return capital(text) + ("" if row.required and not row.skippable else " (may be left out)")


def _datasheet(method: Method, test: Test) -> tuple[list[str], list[tuple[str, ...]]]:
    """Its headings and rows, without the columns that are empty."""
    rows = method.rows_of(test)
    columns = {
        "Function": [row.function for row in rows],
        "Range": [row.range for row in rows],
        "Conditions": [row.conditions for row in rows],
        "Nominal": [with_unit(written(row.nominal), Words(method).unit(row.unit)) for row in rows],
        "Channel": [row.channel for row in rows],
        "Label": [row.label for row in rows],
        "Own limits": [row.limits for row in rows],
    }
    used = {heading: cells for heading, cells in columns.items() if any(cells)}
    return list(used), list(zip(*used.values(), strict=True))


def _judging(test: Test, words: Words, unit: str) -> Iterator[str]:
    budget = test.budget
    if budget:
        relative = f", relative to the {budget.relative_to}" if budget.relative_to else ""
        in_unit = f", in {unit_symbol(unit)}" if unit else ""
        yield f"The result, “{budget.title}”, is {_RESULTS[budget.kind]}{relative}{in_unit}."
    for series in test.series:
        if series.passing:
            yield f"“{series.title}” passes as: {'; '.join(series.passing_words)}."
    if test.judged:
        yield f"The limits apply to every value of “{test.judged_title}”."
    if test.without_uncertainty:
        yield NO_UNCERTAINTY
    if test.fit:
        x, y = words.amount(test.fit.x), words.amount(test.fit.y)
        yield f"A curve ({choice_label('kind', test.fit.kind)}) is fitted to {y} against {x}."
    if not test.limits:
        yield from ["The result has no limits of its own."] if budget else []
        return
    cases = [(row.when, _limit(row, test, words, unit)) for row in test.limits]
    yield f"Limits: {in_cases(cases, words)}. Limits agreed with the customer replace these."
    if budget and budget.each_reading:
        yield "The limits apply to every single reading, and not only to their mean."
    yield _rule(test, words)


def _limit(limit: Limit, test: Test, words: Words, unit: str) -> str:
    if limit.specification:
        return "the item's specification for that range, unless the point has its own limits"
    if not limit.symmetric:
        return _between(limit.lower, limit.upper, unit, words)
    shares = (
        (limit.percent_of_reading, "% of reading"),
        (limit.percent_of_range, "% of range"),
        (limit.digits, "digits"),
    )
    terms = [words.amount(limit.tolerance, unit)] if limit.tolerance else []
    terms += [f"{words.amount(size)} {basis}" for size, basis in shares if size]
    around = " around the nominal value" if test.result_kind == "value" else ""
    return (f"± ({' + '.join(terms)})" if len(terms) > 1 else f"± {terms[0]}") + around


def _rule(test: Test, words: Words) -> str:
    r = words.number(test.r or "1")
    least = words.number(test.min_probability or str(DEFAULT_PROBABILITY))
    if r is None:
        return f"{RULE_TITLES[test.rule]}: the guard band is U times {words.amount(test.r)}."
    if least is None:
        return f"{RULE_TITLES[test.rule]}: at least {words.amount(test.min_probability)}."
    return worded(describe_rule(test.rule, float(r), float(least)))


def _checks(checks: Sequence[schema.Check], words: Words) -> Iterator[str]:
    for check in checks:
        when = f", if {words.spelt_out(check.when)}" if check.when else ""
        required = words.requirement(check.require, words.unit(check.unit))
        yield f"{check.title}{when}: {required}. Otherwise {_OTHERWISE[check.otherwise]}."
