"""A test's results as a table of rounded text, with the notes that go under it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from budgets.methods.calculation.acceptance import NO_UNCERTAINTY, is_acceptance
from budgets.methods.calculation.acceptance_columns import Cell, acceptance_columns, by_point
from budgets.methods.calculation.digits import limit_text, probability_text
from budgets.methods.calculation.scope import TestScope
from budgets.methods.calculation.single_readings import EACH_READING
from budgets.methods.calculation.verdicts import used_by
from budgets.methods.format.values import Values
from budgets.methods.outcome import Meaning, OutcomeColumn, PointOutcome, PointResult, ResultKind
from labcal.rounding import plain, round_to_place
from labcal.sentences import Quantity, Sentence, compose, joined

SIGNS: dict[ResultKind, str] = {
    "error": "Error = indication − reference value. The correction is its negative.",
    "correction": "Correction = reference value − indication: add it to the indication.",
}
BASES = {
    "reading": "reading",
    "reference": "reference value",
    "nominal": "nominal value",
    "span": "span",
}
ROUNDED_APART = "Each figure is rounded by itself, so a difference can be off in its last digit."


def tabulate(
    test: TestScope, points: Sequence[PointOutcome]
) -> tuple[tuple[OutcomeColumn, ...], tuple[PointOutcome, ...]]:
    """The columns that any point has something in, and the points with their cells."""
    columns = [
        (column, cell)
        for column, cell in (
            *_points(test),
            *_single_readings(test),
            *_figures(test, of_result=False),
            *acceptance_columns(test),
            *_results(test, points),
            *_figures(test, of_result=True),
            *_checks(test, points),
        )
        if any(map(cell, points))
    ]
    filled = (replace(row, cells=tuple(cell(row) for _, cell in columns)) for row in points)
    return tuple(column for column, _ in columns), tuple(filled)


def k_text(k: float) -> str:
    return plain(k) if k == round(k) else round_to_place(k, -2)


def bounds_text(result: PointResult) -> tuple[str, str]:
    """The lower and upper limit as printed; empty on an open side."""
    known = [limit for limit in (result.lower, result.upper) if limit is not None]
    span = (known[1] - known[0]) / 2 if len(known) == 2 else max(map(abs, known), default=0.0)
    lower, upper = (
        "" if limit is None else limit_text(limit, span, result.U_text)
        for limit in (result.lower, result.upper)
    )
    return lower, upper


def notes(test: TestScope, points: Sequence[PointOutcome]) -> tuple[Sentence, ...]:
    results = [point.result for point in points if point.result]
    own = [(test.test.note,)] if test.test.note else []
    if not results or not test.test.budget:
        return (*own, (NO_UNCERTAINTY,)) if test.test.without_uncertainty else tuple(own)
    factors = {k_text(result.k) for result in results}
    one = len(factors) == 1
    factor = (Quantity(factors.pop(), symbol="k"),) if one else compose("{k} given in the table")
    chances = sorted({result.coverage_probability for result in results})
    rounded = (plain(100 * p, 2 if p < 0.99 else 3) for p in chances)
    *others, last = dict.fromkeys("99.9" if text == "100" else text for text in rounded)
    coverage = compose(
        "The expanded uncertainty {U} is the standard uncertainty multiplied by the coverage "
        "factor {factor}, for a coverage probability of about {percent}.",
        factor=factor,
        percent=joined(" or ", [*((Quantity(text),) for text in others), (Quantity(last, "%"),)]),
    )
    sign = SIGNS.get(test.test.budget.kind)
    if basis := BASES.get(test.test.budget.relative_to):
        own.insert(0, (f"The result, its uncertainty and its limits are shares of the {basis}.",))
    apart = any(_rounded_apart(test, point) for point in points)
    return (*([(sign,)] if sign else []), *own, coverage, *([(ROUNDED_APART,)] if apart else []))


def _rounded_apart(test: TestScope, point: PointOutcome) -> bool:
    """Whether the printed result is not quite the difference of the two printed beside it."""
    texts = {each.name: each.text for each in point.figures if each.reported}
    printed = {f.meaning: Decimal(texts[f.name]) for f in test.test.figures if f.name in texts}
    kind = test.test.budget.kind if test.test.budget else None
    if not (point.result and kind in SIGNS and printed.keys() >= {"indication", "reference"}):
        return False
    if test.result_unit != test.unit:
        return False
    error = printed["indication"] - printed["reference"]
    return Decimal(point.result.value_text) != (error if kind == "error" else -error)


def _points(test: TestScope) -> Iterator[tuple[OutcomeColumn, Cell]]:
    yield OutcomeColumn("channel", "Channel", "", "channel"), lambda row: row.channel
    yield OutcomeColumn("range", "Range", "", "range"), lambda row: row.range
    yield OutcomeColumn("conditions", "Conditions", "", "conditions"), lambda row: row.conditions
    yield OutcomeColumn("position", test.test.label_heading, "", "position"), lambda row: row.label
    yield (
        OutcomeColumn("point", test.test.point_label, test.unit, "nominal"),
        lambda row: row.nominal,
    )


def _single_readings(test: TestScope) -> Iterator[tuple[OutcomeColumn, Cell]]:
    """As they were typed. An excluded reading leaves its cell empty."""
    numeric = (each for each in test.test.series if not each.choices)
    for series in (each for each in numeric if each.report or each.name == test.test.judged):
        texts: dict[int, dict[tuple[str, str], str]] = defaultdict(dict)
        for place in test.points:
            entered = place.entered(series)
            for key, number in entered.by_key.items() if isinstance(entered, Values) else ():
                texts[key[0]][place.point.key, place.channel] = f"{number:f}"
        for index in sorted(texts):
            label = f"{series.title} {index + 1}" if len(texts) > 1 else series.title
            column = OutcomeColumn(
                f"{series.name}.{index}", label, test.entry_unit(series), "other"
            )
            yield column, by_point(texts[index])


def _figures(test: TestScope, *, of_result: bool) -> Iterator[tuple[OutcomeColumn, Cell]]:
    seen = set()
    for figure in test.test.figures:
        wanted = figure.per == "point" and figure.report and figure.name not in seen
        if wanted and _follows_result(test, figure.name) == of_result:
            unit = test.unit_of(figure.unit)
            yield (
                OutcomeColumn(figure.name, figure.title, unit, figure.meaning),
                _figure(figure.name),
            )
        seen.add(figure.name)


def _follows_result(test: TestScope, name: str) -> bool:
    """In format 2, what is worked out from the result is printed after it."""
    method = test.run.method
    return method.format > 1 and any(t.kind == "result" for t in used_by(method, test.test, name))


def _figure(name: str) -> Cell:
    return lambda row: next((each.text for each in row.figures if each.name == name), "")


def _results(
    test: TestScope, points: Sequence[PointOutcome]
) -> Iterator[tuple[OutcomeColumn, Cell]]:
    if not (budget := test.test.budget):
        return

    def column(
        meaning: Meaning,
        label: str,
        text: Callable[[PointResult], str],
        unit: str = test.result_unit,
    ) -> tuple[OutcomeColumn, Cell]:
        name = budget.name if meaning == budget.kind else meaning
        return OutcomeColumn(
            name, label, unit, meaning
        ), lambda r: text(r.result) if r.result else ""

    # A heading always says which of the two it is, whatever the procedure calls it.
    named = budget.kind == "value" or budget.kind in budget.title.casefold()
    label = budget.title if named else f"{budget.title} ({budget.kind})"
    label += f", of {BASES[budget.relative_to]}" if budget.relative_to else ""
    yield column(budget.kind, label, lambda result: result.value_text)
    yield column("U", "U", lambda result: result.U_text)
    yield column("k", "k", lambda result: k_text(result.k), "")
    judged = [row.result for row in points if row.result and row.result.verdict]
    if all(result.upper is not None and result.lower == -result.upper for result in judged):
        yield column("tolerance", "Limit ±", lambda result: bounds_text(result)[1])
    else:
        yield column("lower", "Lower limit", lambda result: bounds_text(result)[0])
        yield column("upper", "Upper limit", lambda result: bounds_text(result)[1])
    rule, _, least = test.rule
    if rule == "probability":
        yield column(
            "p_conform",
            "Probability of conformity",
            lambda r: "" if r.p_conform is None else probability_text(r.p_conform, least),
            "",
        )


def _checks(
    test: TestScope, points: Sequence[PointOutcome]
) -> Iterator[tuple[OutcomeColumn, Cell]]:
    """A check at each point shows its bound, and its figure unless a column already does."""
    made = {each.name: each for row in points for each in row.checks if not is_acceptance(each)}
    shown = {figure.label for row in points for figure in row.figures if figure.reported}
    if test.test.budget and test.run.method.format > 1:
        shown.add("U")
    for name, check in made.items():
        if check.label not in shown:
            yield (
                OutcomeColumn(f"{name}.figure", check.label, check.unit, "other"),
                _side(name, "text"),
            )
        if name.startswith(EACH_READING):
            continue  # Its bound is the result's limit.
        label = f"{check.label} must be {check.relation}"
        yield OutcomeColumn(f"{name}.bound", label, check.unit, "other"), _side(name, "bound")
    yield OutcomeColumn("verdict", "Verdict", "", "verdict"), lambda row: row.verdict or ""


def _side(name: str, side: str) -> Cell:
    return lambda row: next((getattr(each, side) for each in row.checks if each.name == name), "")
