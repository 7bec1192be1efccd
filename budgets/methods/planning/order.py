"""The cells of a test in the order in which they are read, for one item or a whole sitting."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from budgets.methods.planning.run_plan import SeriesPlan, TestPlan

Reader = tuple[int, str]


@dataclass(frozen=True)
class OrderedCell:
    """`item` counts the sitting's items from 0, and is None for a series that they share."""

    item: int | None
    point: str
    channel: str
    series: str
    index: int


def reading_order(items: Sequence[TestPlan]) -> list[OrderedCell]:
    """One test's cells, given its plan for each item of the sitting.

    Where a series is shared, the items and their channels are read between its readings, forwards
    and backwards by turns: ref, 1 .. m, m .. 1, ref. Otherwise each is finished before the next.
    """
    test = items[0]
    readers: dict[str, list[Reader]] = {}
    for item, plan in enumerate(items):
        for point in plan.points:
            readers.setdefault(point.key, []).extend((item, channel) for channel in plan.channels)
    nominals = {point.key: float(point.nominal) for plan in items for point in plan.points}
    points = list(readers)
    if any(len(plan.points) < len(points) for plan in items):
        points.sort(key=nominals.__getitem__)
    turns = list(_turns(test))
    if test.sweep:
        return [
            cell
            for series, index, falling in turns
            for point in (reversed(points) if falling else points)
            for cell in _cells(point, series, index, readers[point])
        ]
    together = any(series.shared for series in test.series)
    return [
        cell
        for point in points
        for group in ([readers[point]] if together else [[each] for each in readers[point]])
        for cell in _at_point(point, turns, group)
    ]


def _turns(test: TestPlan) -> Iterator[tuple[SeriesPlan, int, bool]]:
    """Each reading's series and index, and whether it is in the second half of its round."""
    by_name = {series.name: series for series in test.series}
    for series in test.series:
        if series.name not in test.order:
            yield from ((series, index, False) for index in range(series.count))
    read: Counter[str] = Counter()
    while any(read[name] < by_name[name].count for name in test.order):
        for position, name in enumerate(test.order):
            if read[name] < by_name[name].count:
                yield by_name[name], read[name], 2 * position >= len(test.order)
                read[name] += 1


def _at_point(
    point: str, turns: Sequence[tuple[SeriesPlan, int, bool]], readers: Sequence[Reader]
) -> Iterator[OrderedCell]:
    for series, index, _ in turns:
        yield from _cells(point, series, index, readers[::-1] if index % 2 else readers)


def _cells(
    point: str, series: SeriesPlan, index: int, readers: Sequence[Reader]
) -> list[OrderedCell]:
    if series.shared:
        return [OrderedCell(None, point, "", series.name, index)]
    return [OrderedCell(item, point, channel, series.name, index) for item, channel in readers]
