"""Where a run did less than its method asks for. That stops nothing, but is flagged and printed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from budgets.methods.calculation.figures import check_of, checks_defined, located
from budgets.methods.calculation.scope import PointScope, RunScope, Scope
from labcal.numbers import true_minus, written
from labcal.sentences import Quantity, Sentence, compose, joined
from labcal.units import unit_symbol


def shortfalls_of(runs: Sequence[RunScope]) -> Iterator[Sentence]:
    """`runs` is the run as found, and as left if it was adjusted."""
    yield from _not_recorded(runs[0])
    for run in runs:
        for test in run.tests.values():
            if places := [place for place in test.points if place.set == run.set]:
                title = test.test.title + (" as left" if run.set == "as_left" else "")
                yield from _few_readings(title, places)
                for table in dict.fromkeys(place.parent for place in places):
                    yield from _unmet(table, (f"{title}: ",))
                for place in places:
                    yield from _unmet(place, (f"{title} (", *_point(place), "): "))
    yield from _unmet(runs[-1], ())


def _not_recorded(run: RunScope) -> Iterator[Sentence]:
    entered = run.facts.conditions | run.facts.parameters
    for entry in (*run.method.conditions, *run.method.parameters):
        if entry.recommended and not (entered.get(entry.name, "").strip() or entry.default):
            yield (f"“{entry.title}” was not recorded.",)


def _few_readings(title: str, places: Sequence[PointScope]) -> Iterator[Sentence]:
    """One sentence for all the points that fall short in the same way."""
    alike: dict[str, list[PointScope]] = defaultdict(list)
    for place in places:
        if counts := _counts(place):
            alike[counts].append(place)
    for counts, short in alike.items():
        everywhere = len(short) == len(places) > 1
        yield compose(
            "{title}: fewer readings than the method asks for were taken at {where} ({counts}).",
            title=title,
            where="every point" if everywhere else joined("; ", map(_point, short)),
            counts=counts,
        )


def _counts(place: PointScope) -> str:
    titles: dict[tuple[int, int], list[str]] = defaultdict(list)
    for series in place.test.series:
        if series.recommended and (count := place.count(series)) < series.recommended:
            titles[count, series.recommended].append(f"“{series.title}”")
    return "; ".join(f"{n} of {full} for {', '.join(own)}" for (n, full), own in titles.items())


def _point(place: PointScope) -> Sentence:
    names = "".join(f"{name}, " for name in place.qualifiers)
    return (names, Quantity(written(place.nominal), unit_symbol(place.unit)))


def _unmet(scope: Scope, where: Sentence) -> Iterator[Sentence]:
    for check in checks_defined(scope, "shortfall"):
        with located(scope):
            outcome = check_of(scope, check)
        if outcome and outcome.verdict == "fail":
            unit = unit_symbol(outcome.unit)
            yield compose(
                "{where}“{title}” is {value}; the method asks for {relation} {bound}.",
                where=where,
                title=check.title,
                value=Quantity(true_minus(outcome.text), unit),
                relation=outcome.relation,
                bound=Quantity(true_minus(outcome.bound), unit),
            )
