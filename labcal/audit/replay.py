"""Replaying each record's events, to see whether they lead to the record as it is stored."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.text import capfirst

from labcal.audit.trail import audited_columns, recorded_value
from labcal.hashing import canonical_json
from labcal.models import Audited, AuditEvent, WaitingEvent

State = Mapping[str, object]

CHUNK = 200


class ReplayStep(NamedTuple):
    """An event of a record or, after all of those and without a sequence, its stored row."""

    pk: int
    sequence: int | None
    before: State | None
    after: State | None


def compare_records(model: type[Audited]) -> Iterator[list[str]]:
    """The faults of each record that is stored or has events. All come in order of their key."""
    steps = heapq.merge(
        _events(model), _waiting_events(model), _rows(model), key=lambda step: step.pk
    )
    for pk, history in groupby(steps, key=lambda step: step.pk):
        name = f"{capfirst(str(model._meta.verbose_name))} no. {pk}"
        yield [f"{name} {fault}." for fault in _faults(model, history)]


def _events(model: type[Audited]) -> Iterator[ReplayStep]:
    events = AuditEvent.objects.filter(
        subject_type=model._meta.label_lower, subject_id__isnull=False
    ).order_by("subject_id", "sequence")
    rows: Any = events.values_list("subject_id", "sequence", "before", "after")
    return (ReplayStep(*row) for row in rows.iterator(CHUNK))


def _waiting_events(model: type[Audited]) -> Iterator[ReplayStep]:
    """Those of a published batch that are not chained yet, and so have no number."""
    waiting = WaitingEvent.objects.published().filter(subject_type=model._meta.label_lower)
    for event in waiting.order_by("subject_id", "pk").iterator(CHUNK):
        yield ReplayStep(event.subject_id, 0, event.content["before"], event.content["after"])


def _rows(model: type[Audited]) -> Iterator[ReplayStep]:
    columns = audited_columns(model)
    rows = model._base_manager.order_by("pk").values_list("pk", *columns)
    for pk, *values in rows.iterator(CHUNK):
        yield ReplayStep(
            pk, None, None, dict(zip(columns, map(recorded_value, values), strict=True))
        )


def _faults(model: type[Audited], history: Iterable[ReplayStep]) -> Iterator[str]:
    state: State | None = None
    last = 0
    for _, sequence, before, after in history:
        if sequence is None:
            if state is None:
                yield "is stored, but no event created it"
            elif fields := _differing(model, state, after or {}):
                yield f"differs from what event {last} left, in: {fields}"
            return
        if before is None and state is not None:
            yield f"was deleted without an event before event {sequence} created it again"
        elif state and before and (fields := _differing(model, state, before)):
            yield f"changed without an event between events {last} and {sequence}, in: {fields}"
        if before != after:
            state, last = _applied(state, before, after), sequence
    if state is not None:
        yield f"is gone, though it stood after event {last}"


def _applied(state: State | None, before: State | None, after: State | None) -> State | None:
    if before is None or after is None:
        return after
    return None if state is None else {**state, **after}


def _differing(model: type[Audited], expected: State, found: State) -> str:
    # A field that only one side has came or went with a migration.
    labels = (
        str(field.verbose_name)
        for field in model._meta.concrete_fields
        if (name := field.attname) in expected and name in found
        if expected[name] != found[name] and not _same_json(expected[name], found[name])
    )
    return ", ".join(labels)


def _same_json(one: object, other: object) -> bool:
    try:
        return canonical_json(one) == canonical_json(other)
    except (ValueError, TypeError):
        return False
