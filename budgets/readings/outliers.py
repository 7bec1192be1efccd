"""Outliers: readings that look mistyped. A flagged reading is still saved, and still counts.

>>> outlier_warning(Decimal("504"), [], expected=Decimal(50))
'Is the decimal mark misplaced? About 50 is expected.'
>>> outlier_warning(Decimal("96.92"), [Decimal("99.71"), Decimal("99.58"), Decimal("99.66")])
'It is far from the other readings, which are about 99.66.'
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import median

from budgets.methods.cells import Cell
from budgets.methods.planning.run_plan import Plan, TestPlan
from budgets.models import Reading
from labcal.numbers import compact

# The median absolute deviation of a normal distribution, in standard deviations.
_MAD_OF_NORMAL = Decimal("0.6745")
_SHIFTS = [Decimal(10) ** power for power in (-4, -3, -2, -1, 1, 2, 3, 4)]


def outlier_warning(
    value: Decimal,
    others: Sequence[Decimal],
    expected: Decimal | None = None,
    scale: Decimal = Decimal(0),
) -> str:
    """What seems wrong with a reading, or nothing. `scale` is the test's largest expected value."""
    found = _against_expected(value, expected, scale) if expected is not None else ""
    return found or (_against_others(value, others) if len(others) > 1 else "")


def _against_expected(value: Decimal, expected: Decimal, scale: Decimal) -> str:
    miss = abs(value - expected)
    if not (expected or scale) or miss <= max(abs(expected) / 2, scale / 20):
        return ""
    about = f"About {compact(expected, 4)} is expected."
    if question := _likely_cause(value, expected, abs(expected) / 4):
        return f"{question} {about}"
    # A refrigerator at 7 °C instead of 4 °C is a finding, not a typing mistake.
    return f"It is far from the point. {about}" if miss > 100 * _last_digit(value) else ""


def _against_others(value: Decimal, others: Sequence[Decimal]) -> str:
    centre = median(others)
    step = min(map(_last_digit, others))
    scatter = max(median(abs(other - centre) for other in others) / _MAD_OF_NORMAL, step)
    miss = abs(value - centre) / scatter
    if miss <= 6:
        return ""
    about = f"the other readings, which are about {compact(centre)}."
    if question := _likely_cause(value, centre, 3 * scatter):
        return f"{question} It is far from {about}"
    if _last_digit(value) > max(map(_last_digit, others)):
        return f"Is a digit missing? It is far from {about}"
    # Few readings can agree by chance far better than the instrument repeats.
    return f"It is far from {about}" if miss > (12 if len(others) > 4 else 25) else ""


def _likely_cause(value: Decimal, target: Decimal, within: Decimal) -> str:
    if abs(target) <= within / 2:
        return ""  # Any number comes near zero if it is shifted far enough.
    if abs(-value - target) <= within:
        return "Is the sign wrong?"
    shifted = any(abs(value * shift - target) <= within for shift in _SHIFTS)
    return "Is the decimal mark misplaced?" if shifted and value else ""


def _last_digit(number: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(number.as_tuple().exponent))


# A logged series wanders, so each reading is held against its neighbours only.
NEIGHBOURS = 10


def outliers_among(readings: Iterable[Reading], plan: Plan) -> dict[Cell, str]:
    by_test = defaultdict(list)
    for row in readings:
        by_test[row.test].append(row)
    return {cell: why for test in plan.tests for cell, why in _in_test(test, by_test[test.name])}


def _in_test(test: TestPlan, readings: list[Reading]) -> Iterator[tuple[Cell, str]]:
    expected = {
        (point.key, name): Decimal(text)
        for point in test.points
        for name, text in point.expected.items()
    }
    series = {each.name: each for each in test.series}
    scales: dict[str, Decimal] = defaultdict(Decimal)
    for (_, name), size in expected.items():
        # A datasheet's points are in different ranges, so none is a measure for another.
        if not test.datasheet:
            scales[series[name].unit] = max(scales[series[name].unit], abs(size))
    alike: dict[object, list[Reading]] = defaultdict(list)
    numbers = (row for row in readings if not series[row.series].choices)
    for row in sorted(numbers, key=lambda row: row.index or 0):
        own, value = series[row.series], expected.get((row.point, row.series))
        # Series too short to judge by themselves, such as the corners of a pan, judge each other.
        pooled = own.count < 3 and value is not None and not own.shared
        alike[row.set, row.point, row.channel, (own.unit, value) if pooled else own].append(row)
    for rows in alike.values():
        values = [Decimal(row.value) for row in rows]
        for i, row in enumerate(rows):
            others = values[max(i - NEIGHBOURS, 0) : i] + values[i + 1 : i + 1 + NEIGHBOURS]
            scale = scales[series[row.series].unit]
            if why := outlier_warning(
                values[i], others, expected.get((row.point, row.series)), scale
            ):
                yield row.cell, why
