"""Which certificates a run rests on, where a standard has several in force."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from budgets.methods.calculation.run import scopes_of
from budgets.methods.facts import Facts, Used
from budgets.methods.format.schema import Method
from budgets.methods.format.values import Missing
from equipment.analysis.point_keys import PointKey, in_force
from labcal.errors import Refusal


def certificates_used(method: Method, facts: Facts) -> dict[str, set[int]]:
    """By role: those looked up at some point, or else those of the chosen channel and function."""
    ids: dict[str, set[int]] = defaultdict(set)
    looked_up: set[Used] = set()
    runs = scopes_of(method, facts)
    for place in (place for run in runs for test in run.tests.values() for place in test.points):
        for lookup in place.test.standards:
            # An optional role may be empty, and a bath has no correction.
            with suppress(Missing, Refusal):
                reference = place.reference(lookup.role)
                ids[lookup.role].update(reference.correction.certificate_ids)
                looked_up.update(reference.used)
    for used in facts.standards:
        if used not in looked_up:
            ids[used.role].update(_of_choice(used, facts))
    return ids


def _of_choice(used: Used, facts: Facts) -> Iterator[int]:
    """A room gauge watches more quantities than the one that its role is in."""
    for certificate, keys in in_force(used.standard.history(facts.day)):
        wanted = (PointKey(unit=k.unit, channel=used.channel, function=used.function) for k in keys)
        if certificate.id and any(map(PointKey.may_share_function, wanted, keys)):
            yield certificate.id
