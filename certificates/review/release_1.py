"""Drafts that release 1 prepared stay signable, unless they claim too much."""

from collections.abc import Iterator

from certificates.snapshot.model import Snapshot


def overstatements(draft: Snapshot, now: Snapshot) -> Iterator[str]:
    if not (traced := now.traceability):
        return
    if traced.gaps:
        yield f"The draft does not name a gap in its traceability. {' '.join(traced.gaps)}"
    elif not traced.is_established:
        yield "The draft claims a traceability that is not established."


def as_release_1(now: Snapshot, draft: Snapshot) -> Snapshot:
    """Without what only later releases say, so that it compares with the draft."""
    earlier = {
        "traceability": None,
        "assumed_country": "",
        "work": now.work.model_copy(update={"marked_deviations": None}),
        # Reworded since. A changed agreement shows in the hashes of the inputs.
        "specification": draft.specification,
        "agreed_due": draft.agreed_due and now.agreed_due,
    }
    return now.model_copy(update=earlier)
