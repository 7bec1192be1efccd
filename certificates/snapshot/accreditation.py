"""What a certificate says of accreditation, given the lab's scope on the day of measurement."""

from collections.abc import Iterator

from certificates.snapshot.model import Snapshot
from certificates.snapshot.results import Results, ResultTable, Stage

OUTSIDE = "Outside the laboratory's scope of accreditation"
MARK = "†"
# The first page must stay one page.
MOST_ROWS_NAMED = 4


def is_accredited(snapshot: Snapshot) -> bool:
    """Whether the design's accreditation text and number are printed."""
    design, results = snapshot.design, snapshot.results
    covered = not results.by_accredited_scope or _any_inside(results)
    return covered and bool(design.accreditation or design.accreditation_number)


def outside_scope(results: Results) -> list[str]:
    """Sentences that name what the scope does not cover."""
    if not results.by_accredited_scope:
        return []
    if not _any_inside(results):
        return [f"{OUTSIDE}: all results."]
    names = "; ".join(dict.fromkeys(filter(None, map(_named, _tables(results)))))
    sentences = [f"{OUTSIDE}, and marked {MARK}: {names}."] if names else []
    parts: list[Stage | ResultTable] = [*results.stages, *_tables(results)]
    if any(each.figures or each.checks for each in parts):
        sentences.append("Further figures that are given without an uncertainty are not covered.")
    return sentences


def _tables(results: Results) -> Iterator[ResultTable]:
    return (table for stage in results.stages for table in stage.tables)


def _any_inside(results: Results) -> bool:
    return any(not row.outside_scope for table in _tables(results) for row in table.rows)


def _named(table: ResultTable) -> str:
    outside = (row for row in table.rows if row.outside_scope)
    titles = [row.title.removeprefix(f"{table.function}, ") for row in outside]
    if len(titles) == len(table.rows):
        return table.title
    if len(titles) > MOST_ROWS_NAMED:
        return f"{table.title} ({len(titles)} of {len(table.rows)} results)"
    return f"{table.title} ({'; '.join(titles)})" if titles else ""
