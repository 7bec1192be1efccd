"""A run's facts as they would have been, had the lab known of a standard what it knows now."""

from dataclasses import replace

from budgets.methods.facts import Facts
from equipment.analysis.history import Certificate, ErrorFound, Standard
from equipment.analysis.interpolation import same_name
from equipment.analysis.standard import parts_named
from labcal.errors import Refusal


def with_certificate(facts: Facts, standard_id: int, shown: Certificate, void: int | None) -> Facts:
    """A later certificate shows how far the standard had moved: its as-found corrections hold.

    One from before the measurement, such as the corrected version of the `void` one, takes its
    place in the history, and gives correction, uncertainty and drift as it would have then.
    """

    def known(standard: Standard) -> Standard:
        same_calibration = any(each.date == shown.date for each in standard.certificates)
        if shown.date >= facts.day and not same_calibration:
            return replace(standard, error_found=ErrorFound(certificate=shown))
        kept = (c for c in standard.certificates if c.date != shown.date and c.id != void)
        return replace(standard, certificates=(*kept, shown))

    return facts.with_changed(standard_id, known)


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
