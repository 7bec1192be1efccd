"""What a result's standards establish about its traceability."""

from collections.abc import Iterator

from budgets.models import Result
from certificates.snapshot.model import Traceability
from equipment.trace.chain import gaps_behind, passes_on_a_value


def traceability_of(result: Result) -> Traceability:
    bases = result.bases.select_related("record__equipment")
    records = list(dict.fromkeys(basis.record for basis in bases if basis.record))
    item = result.run.equipment
    gaps = [gap for record in records for gap in gaps_behind(record, item)]
    return Traceability(
        through_standards=any(map(passes_on_a_value, records)),
        intrinsic_reference=result.run.procedure.method.intrinsic_reference,
        gaps=tuple(dict.fromkeys([*gaps, *_waived(result)])),
    )


def _waived(result: Result) -> Iterator[str]:
    """A deviation explains why a standard was missing or out of its range, but traces nothing."""
    for deviation in result.run.deviations.filter(breach_key__startswith="role/"):
        missing = deviation.breach_key.count("/") == 1
        if deviation.sentence in result.deviations and (
            missing or "end" in deviation.breach_values
        ):
            yield deviation.breach
