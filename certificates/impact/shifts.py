"""Putting what a later certificate shows into a run's facts, and how its results then move."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from budgets.methods.facts import Facts
from budgets.methods.outcome import CheckOutcome, Outcome, PointResult
from equipment.analysis.curves import Curve
from equipment.analysis.history import Certificate, ErrorFound, Standard
from equipment.analysis.interpolation import same_name
from equipment.analysis.point_keys import in_force
from equipment.analysis.standard import parts_named
from labcal.errors import Refusal
from labcal.numbers import written
from labcal.rounding import round_to_place
from labcal.units import unit_symbol, with_unit


def with_certificate(
    facts: Facts, standard_id: int, shown: Certificate, void: int | None, finding: int
) -> Facts:
    """A later certificate shows how far the standard had moved: its as-found corrections hold.

    One from before the measurement, such as the corrected version of the `void` one, takes its
    place in the history, and gives correction, uncertainty and drift as it would have then.
    """

    def replaced(each: Certificate, standard: Standard) -> bool:
        """Another probe or function may have a certificate of the same day."""
        if each.date != shown.date:
            return False
        return each.id == shown.id or len(in_force([each, shown], discrete=standard.discrete)) == 1

    def known(standard: Standard) -> Standard:
        same_calibration = any(
            each.id == void and each.date == shown.date for each in standard.certificates
        )
        if shown.date >= facts.day and not same_calibration:
            return standard.knowing(ErrorFound(certificate=shown, finding=finding))
        kept = (c for c in standard.certificates if c.id != void and not replaced(c, standard))
        return replace(standard, certificates=(*kept, shown))

    return facts.with_changed(standard_id, known)


def as_assessed(facts: Facts, standard_id: int) -> Facts:
    """So that a point whose error is unknown does not keep the others from being recomputed."""

    def assessed(standard: Standard) -> Standard:
        found = standard.error_found
        return replace(standard, error_found=found and replace(found, is_assessed=True))

    return facts.with_changed(standard_id, assessed) if uses(facts, standard_id) else facts


def uses(facts: Facts, standard_id: int) -> bool:
    """False for a piece that was used only as part of its set, on the set's certificate."""
    standards = [used.standard for used in facts.standards]
    return any(each.id == standard_id for s in standards for each in (s, *s.members))


def require_part(facts: Facts, standard_id: int, name: str) -> None:
    """A piece or channel that has been renamed since would otherwise pass as not used."""
    for standard in (used.standard for used in facts.standards if used.standard.id == standard_id):
        names = parts_named(standard, facts.day)
        if names and not any(same_name(each, name) for each in names):
            raise Refusal(
                f"On the day of this run {standard.tag} had no channel or piece “{name}”, but "
                f"{', '.join(names)}."
            )


# Relative to U: binary noise neither moves a result nor takes a shift of exactly U beyond it.
_NOISE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Shift:
    """One result or check, as certified and as recomputed. Figures are the printed text."""

    where: str
    unit: str
    certified: str
    recomputed: str
    U: str = ""
    recomputed_U: str = ""
    moves: bool = True
    beyond_U: bool = False
    certified_verdict: str = ""
    recomputed_verdict: str = ""

    @property
    def changes_verdict(self) -> bool:
        return self.certified_verdict != self.recomputed_verdict

    @property
    def unit_symbol(self) -> str:
        return unit_symbol(self.unit)


SHIFTS = TypeAdapter(list[Shift])


def shifts_between(certified: Outcome, recomputed: Outcome) -> list[Shift]:
    """Every budget's result, and those checks that came out differently."""
    return list(_shifts(certified, recomputed))


def _shifts(certified: Outcome, recomputed: Outcome) -> Iterator[Shift]:
    # What spans the points cannot be recomputed while the error at one of them is unknown.
    is_whole = not any(
        point.has_unknown_error
        for each in recomputed.sets
        for t in each.tests
        for point in t.points
    )
    for old_set, new_set in zip(certified.sets, recomputed.sets, strict=True):
        stage = f"{old_set.name.replace('_', ' ').capitalize()}: " if certified.adjusted else ""
        for old_test, new_test in zip(old_set.tests, new_set.tests, strict=True):
            if old_test.is_of_curve:
                continue
            for old, new in zip(old_test.points, new_test.points, strict=True):
                if new.has_unknown_error:
                    continue
                where = f"{stage}{old_test.label} at {old.title}"
                if old.result and new.result:
                    yield _of_result(where, old_test.unit, old.result, new.result)
                yield from _of_checks(f"{where}, ", old.checks, new.checks)
            if is_whole:
                yield from _of_checks(
                    f"{stage}{old_test.label}, ", old_test.checks, new_test.checks
                )
        if is_whole:
            yield from _of_checks(stage, old_set.checks, new_set.checks)
    for curves in zip(certified.curves, recomputed.curves, strict=True):
        yield from _of_curve(*curves) if is_whole and curves[0] != curves[1] else ()


def _of_curve(old: Curve, new: Curve) -> Iterator[Shift]:
    """What each makes of the certified points' signals. A curve can move while no result does."""
    name = ", ".join(filter(None, ("Curve", old.channel, str(old.key))))
    for stated, restated in zip(old.uncertainties, new.uncertainties, strict=True):
        at, U = old.low if stated.at is None else stated.at, float(stated.U)
        # Both are read at the ends too, wherever the recomputed points have moved those.
        reach = float(max(abs(new.low - old.low), abs(new.high - old.high))) + 2 * U
        change = new.value_at(old.signal_at(float(at), reach), 2 * reach) - float(at)
        yield Shift(
            where=f"{name} at {with_unit(written(at), old.unit)}",
            unit=old.unit,
            certified=f"{at:f}",
            recomputed=round_to_place(float(at) + change, int(at.as_tuple().exponent)),
            U=f"{stated.U:f}",
            recomputed_U=f"{restated.U:f}",
            moves=abs(change) > U * _NOISE or stated.U != restated.U,
            beyond_U=abs(change) > U,
        )


def _of_result(where: str, unit: str, old: PointResult, new: PointResult) -> Shift:
    return Shift(
        where=where,
        unit=unit,
        certified=old.value_text,
        recomputed=new.value_text,
        U=old.U_text,
        recomputed_U=new.U_text,
        moves=abs(new.value - old.value) + abs(new.U - old.U) > old.U * _NOISE,
        beyond_U=abs(new.value - old.value) > old.U * (1 + _NOISE),
        certified_verdict=old.verdict or "",
        recomputed_verdict=new.verdict or "",
    )


def _of_checks(
    prefix: str, certified: Sequence[CheckOutcome], recomputed: Sequence[CheckOutcome]
) -> Iterator[Shift]:
    # A check can apply only under a condition, so either side may lack it.
    before, after = ({check.name: check for check in each} for each in (certified, recomputed))
    for name, check in (before | after).items():
        old, new = before.get(name), after.get(name)
        if old != new:
            yield Shift(
                where=f"{prefix}{check.label}",
                unit=check.unit,
                certified=old.text if old else "",
                recomputed=new.text if new else "",
                certified_verdict=old.verdict if old else "",
                recomputed_verdict=new.verdict if new else "",
            )
