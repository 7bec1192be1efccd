"""From a procedure and the facts of a run to its outcome."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from budgets import engine
from budgets.methods.calculation.acceptance import acceptance_checks
from budgets.methods.calculation.accredited_scope import match_at
from budgets.methods.calculation.figures import check_of, checks_defined, figures_of, located
from budgets.methods.calculation.fit_tables import fit_tables
from budgets.methods.calculation.fits import record_curves
from budgets.methods.calculation.flags import flag_at, flags_of, outside_scope_flags
from budgets.methods.calculation.limited import limitations_in, verdict_in_use
from budgets.methods.calculation.limits import states_conformity
from budgets.methods.calculation.record import kept_figures, record_points
from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import PointScope, RunScope, Scope, TestScope
from budgets.methods.calculation.shortfalls import shortfalls_of
from budgets.methods.calculation.single_readings import single_reading_checks
from budgets.methods.calculation.skipped import without_skipped
from budgets.methods.calculation.specifications import specification_of
from budgets.methods.calculation.statements import checks_sentence, statement_of
from budgets.methods.calculation.tables import notes, tabulate
from budgets.methods.calculation.verdicts import Gap, gaps_in, lacks_limit, overall, point_verdict
from budgets.methods.facts import Facts
from budgets.methods.format.schema import Method
from budgets.methods.format.values import Absent, Missing
from budgets.methods.outcome import (
    CheckOutcome,
    Flag,
    LeftOut,
    Outcome,
    PointOutcome,
    PointResult,
    SetOutcome,
    TestOutcome,
    Verdict,
)
from equipment.analysis.history import Limitation
from equipment.analysis.range_keys import function_identity
from labcal.errors import Refusal
from labcal.sentences import Sentence, worded
from labcal.units import unit_symbol


def calculate(method: Method, facts: Facts, *, simulate: bool = False) -> Outcome:
    """Refuses, naming the test and point, if something is missing or cannot be calculated.

    With `simulate`, every budget is also checked by Monte Carlo. Whether the procedure was
    followed is not judged here: see `breaches`.
    """
    runs = scopes_of(method, facts)
    runs[0].run_values.conversion.refuse_if_any()
    calculation = _Calculation(simulate)
    sets = [calculation.of_set(run) for run in runs]
    tests = {test.name: test for each in sets for test in each.tests if test.statement}
    marked = [*(test.marked_statement for test in tests.values()), checks_sentence(sets[-1].checks)]
    marked.append(_for_information(calculation.gaps))
    gaps = [gap for gap in calculation.gaps if not gap.informative]
    statements = tuple(filter(None, _with_as_found(marked, sets)))
    shortfalls = tuple(shortfalls_of(runs))
    calculation.flags += [Flag("shortfall", worded(each)) for each in shortfalls]
    calculation.flags += outside_scope_flags(sets)
    return Outcome(
        sets=tuple(sets),
        verdict=sets[-1].verdict,
        as_found_verdict=sets[0].verdict,
        statements=tuple(map(worded, statements)),
        marked_statements=statements,
        shortfalls=shortfalls,
        flags=(*calculation.flags, *(_not_judged(gap, runs[-1]) for gap in gaps)),
        not_judged=tuple(title for gap in gaps for title in gap.titles),
        record=tuple(record_points(runs[0], runs[-1])),
        curves=tuple(record_curves(runs[0], runs[-1])),
        limited=calculation.limited,
        verdict_in_use=None if gaps else calculation.in_use,
        kept=tuple(kept_figures(runs[-1])),
    )


def scopes_of(method: Method, facts: Facts) -> list[RunScope]:
    """The run as found, and as left if anything was read again."""
    run_values = RunValues(method, without_skipped(method, facts))
    found, left = RunScope(run_values), RunScope(run_values, "as_left")
    adjusted = any(p.set == "as_left" for test in left.tests.values() for p in test.points)
    return [found, left] if adjusted else [found]


def result_of(place: PointScope, simulated: engine.CoverageCheck | None = None) -> PointResult:
    evaluated = place.evaluated
    # Clients of format 1 may look up any row by its name.
    every_row = place.run.method.format == 1
    rows = (
        replace(row, source=replace(row.source, unit=unit_symbol(evaluated.rows[row.name].unit)))
        for row in evaluated.result.contributions
        if every_row or evaluated.rows[row.name].applies
    )
    answer = replace(evaluated.result, contributions=tuple(rows))
    if simulated and not answer.monte_carlo:
        answer = replace(answer, monte_carlo=simulated.monte_carlo)
    return PointResult(
        document=evaluated.document,
        answer=answer,
        coverage_probability=evaluated.probability,
        input_units={name: row.unit for name, row in evaluated.rows.items()},
        input_sources={name: row.source for name, row in evaluated.rows.items() if row.source},
        floor=evaluated.floor,
    )


def _for_information(gaps: list[Gap]) -> Sentence:
    titles = "; ".join(f"“{gap.test.title}”" for gap in gaps if gap.informative and gap.whole)
    return (
        (f"The results under {titles} are for information, and are not judged.",) if titles else ()
    )


def _not_judged(gap: Gap, run: RunScope) -> Flag:
    advice = "The procedure sets no limit for it."
    if gap.test.limits:
        advice = "Check the item's tolerance in the register, and the procedure's limits."
    message = f"Not judged, so the item cannot pass: {'; '.join(gap.titles)}. {advice}"
    return Flag("not_judged", message, run.set, gap.test.name)


def _checks(scope: Scope) -> tuple[CheckOutcome, ...]:
    defined = checks_defined(scope, "fail") if states_conformity(scope.run.run_values) else []
    return tuple(filter(None, (check_of(scope, check) for check in defined)))


def _with_as_found(statements: list[Sentence], sets: list[SetOutcome]) -> list[Sentence]:
    if len(sets) == 1 or not sets[-1].verdict:
        return statements
    return [
        *statements,
        ("The overall verdict is that of the item as left, after its adjustment.",),
    ]


def _require_points(test: TestScope) -> None:
    chosen = test.run.facts.points_of(test.test.name)
    if not chosen and not test.test.optional:
        raise Refusal("Choose at least one point.")
    if twice := [key for key, n in Counter(point.key for point in chosen).items() if n > 1]:
        raise Refusal(f"The point “{twice[0]}” is there twice.")


def _title(test: TestScope, table: TestScope) -> str:
    """Of a datasheet's table: its function, with the unit if that has several tables."""
    title = test.test.title if test.function else table.function or test.test.title
    own = function_identity(table.function)
    several = sum(function_identity(each.function) == own for each in test.tables) > 1
    return f"{title}, in {unit_symbol(table.unit)}" if several else title


def _table_of(
    table: TestScope,
    title: str,
    shown: Mapping[PointScope, PointOutcome],
    checks: tuple[CheckOutcome, ...],
    statement: Sentence,
) -> TestOutcome:
    test, points = table.test, list(shown.values())
    columns, rows = tabulate(table, points)
    judged = any(point.result and point.result.verdict for point in points)
    marked_notes = notes(table, points)
    if judged and test.datasheet:
        marked_notes = (specification_of(list(shown)), *marked_notes)
    left_out = test.budget.left_out if test.budget else ()
    return TestOutcome(
        name=test.name,
        label=title,
        function=table.function,
        relative_to=test.budget.relative_to if test.budget else "",
        without_uncertainty=test.without_uncertainty,
        unit=table.result_unit,
        kind=test.budget.kind if test.budget else None,
        columns=columns,
        points=rows,
        figures=figures_of(table),
        checks=checks,
        verdict=overall(
            [*(point.verdict for point in points), *(check.verdict for check in checks)],
            complete=not any(lacks_limit(test, p.result, p.checks) for p in points),
        ),
        rule=table.rule[0] if judged else "",
        statement=worded(statement),
        marked_statement=statement,
        notes=tuple(map(worded, marked_notes)),
        marked_notes=marked_notes,
        left_out=tuple(LeftOut(each.source, each.reason) for each in left_out),
    )


@dataclass
class _Calculation:
    simulate: bool
    flags: list[Flag] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    limited: tuple[Limitation, ...] = ()
    in_use: Verdict | None = None
    """These three are of the set that was calculated last."""
    printed: dict[str, dict[PointScope, PointOutcome]] = field(default_factory=dict)
    """By test, of the sets so far. The last statement of a test speaks for all of them."""

    def of_set(self, run: RunScope) -> SetOutcome:
        """As left, only what was read again is shown, but everything counts in the verdict."""
        for test in run.tests.values():
            with located(test):
                _require_points(test)
        tests: list[TestOutcome] = []
        points: dict[str, list[PointOutcome]] = {}
        checks: dict[str, Sequence[CheckOutcome]] = {}
        for name, test in run.tests.items():
            if test.points:
                points[name] = [self._of_point(place) for place in test.points]
                with located(test):
                    by_table = {table: _checks(table) for table in test.tables}
                    checks[name] = [check for own in by_table.values() for check in own]
                    tests += self._of_test(test, points[name], by_table)
                    tests += fit_tables(test)
        checks[""] = _checks(run)
        self.gaps = gaps_in(run, points, checks)
        self.limited = limitations_in(run, points, checks)
        self.in_use = verdict_in_use(run, points, checks, self.limited) if self.limited else None
        verdicts = [point.verdict for own in points.values() for point in own]
        verdicts += [check.verdict for own in checks.values() for check in own]
        verdict = overall(verdicts, complete=all(gap.informative for gap in self.gaps))
        return SetOutcome(run.set, tuple(tests), figures_of(run), tuple(checks[""]), verdict)

    def _of_test(
        self,
        test: TestScope,
        all_points: list[PointOutcome],
        checks: Mapping[TestScope, tuple[CheckOutcome, ...]],
    ) -> Iterator[TestOutcome]:
        pairs = list(zip(test.points, all_points, strict=True))
        self._flag_gaps(test, pairs)
        shown = {place: point for place, point in pairs if place.set == test.run.set}
        if not shown:
            return
        made = [check for own in checks.values() for check in own]
        printed = self.printed[test.test.name] = self.printed.get(test.test.name, {}) | shown
        statement = statement_of(test, list(printed), list(printed.values()), made)
        for table in test.tables:
            if own := {place: shown[place] for place in table.points if place in shown}:
                yield _table_of(table, _title(test, table), own, checks[table], statement)

    def _flag_gaps(self, test: TestScope, pairs: list[tuple[PointScope, PointOutcome]]) -> None:
        judged = {place for place, point in pairs if point.result and point.result.verdict}
        for place, _ in pairs:
            if judged and place not in judged and place.set == test.run.set:
                self.flags.append(flag_at(place, "no_limit", "No limit applies here."))
        as_found = (place for place in test.points if place.set != test.run.set)
        for function, channel in dict.fromkeys((p.point.function, p.channel) for p in as_found):
            what = ", ".join(filter(None, (test.test.title, function, channel)))
            message = f"{what} was not repeated after the adjustment: it stands as found."
            self.flags.append(Flag("not_repeated", message, "as_left", test.test.name, "", channel))

    def _of_point(self, place: PointScope) -> PointOutcome:
        with located(place):
            for series in place.test.series:
                if series.least and isinstance(readings := place.readings(series.name), Absent):
                    raise Missing(readings)
            key = place.range_key
            result = self._result(place) if place.test.budget else None
            checks = (*single_reading_checks(place), *acceptance_checks(place), *_checks(place))
            return PointOutcome(
                point=place.point.key,
                nominal=f"{place.nominal:f}",
                label=place.point.label,
                channel=place.channel,
                title=place.title,
                figures=figures_of(place),
                result=result,
                checks=checks,
                verdict=point_verdict(place.test, result, checks),
                accredited_scope=place.evaluated.accredited_scope if result else match_at(place),
                not_recomputed=place.not_recomputed,
                **vars(key),
            )

    def _result(self, place: PointScope) -> PointResult:
        if place.set != place.run.set:
            return result_of(place)
        simulated = engine.check_coverage(place.evaluated.document) if self.simulate else None
        result = result_of(place, simulated)
        self.flags += flags_of(place, result)
        if simulated and simulated.too_narrow:
            self.flags.append(flag_at(place, "monte_carlo", simulated.sentence))
        return result
