"""Writing records together with their audit events. Call these inside a service.

An action is a dotted name in the past tense, such as "equipment.registered". An actor of None is
LabCal itself: the scheduler, or a command run on the server.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache
from itertools import islice
from typing import TypeVar
from uuid import UUID

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import connection, models
from django.utils import timezone

from labcal.audit.heads import Head
from labcal.errors import Conflict, Refusal
from labcal.hashing import canonical_json, digest
from labcal.models import Audited, AuditEvent, Editable, User, WaitingEvent
from labcal.models.audit import NO_PREVIOUS_HASH
from labcal.models.fields import require_storable

A = TypeVar("A", bound=Audited)

_BATCH = 1000


def create(actor: User | None, action: str, record: A, *, reason: str = "") -> A:
    validate(record)
    record.save(force_insert=True)
    _append([_event(actor, action, record, None, state_of(record), reason)])
    return record


def create_many(
    actor: User | None, action: str, records: Sequence[A], *, reason: str = ""
) -> Sequence[A]:
    """Insert records of one model in bulk. The caller has validated them."""
    for record in records:
        _require_storable(record)
    if records:
        type(records[0])._default_manager.bulk_create(records, batch_size=_BATCH)
        _append(_event(actor, action, r, None, state_of(r), reason) for r in records)
    return records


def creation_event(actor: User | None, action: str, record: Audited, reason: str) -> AuditEvent:
    """For a record that a batch will insert."""
    _require_storable(record)
    return _event(actor, action, record, None, state_of(record), reason)


def append_waiting(waiting: models.QuerySet[WaitingEvent]) -> None:
    """Move these events of published batches into the chain."""
    if rows := list(waiting.select_related("batch").order_by("pk")):
        _append(row.as_event() for row in rows)
        waiting.delete()


def change(
    actor: User | None,
    action: str,
    record: A,
    changes: Mapping[str, object],
    *,
    reason: str = "",
    revision: int | None = None,
) -> A:
    """Apply `changes` to the record as it is stored now. A change of nothing leaves no event.

    `revision` is the one that the actor saw: if the record has moved on since, that is a conflict.
    """
    record.refresh_from_db()
    if isinstance(record, Editable) and revision not in (None, record.revision):
        raise Conflict(
            f"Someone else changed this {record._meta.verbose_name} after you opened it.",
            field="revision",
        )
    old = state_of(record)
    for name, value in changes.items():
        setattr(record, name, value)
    try:
        validate(record, sound_keys=_unchanged_keys(record, old))
    except Refusal:
        record.refresh_from_db()
        raise
    after = {name: value for name, value in state_of(record).items() if value != old[name]}
    if after and isinstance(record, Editable):
        record.revision += 1
    record.save(force_update=True)
    if after:
        _catch_up(record)
        _append([_event(actor, action, record, {name: old[name] for name in after}, after, reason)])
    return record


def remove(actor: User | None, action: str, record: Audited, *, reason: str = "") -> None:
    record.refresh_from_db()
    _catch_up(record)
    event = _event(actor, action, record, state_of(record), None, reason)
    try:
        record.delete()
    except models.ProtectedError as error:
        raise Refusal(f"{record} has history, so it cannot be deleted.") from error
    _append([event])


def note(
    actor: User | None, action: str, subject: models.Model | None = None, *, reason: str = ""
) -> None:
    """Record an act that changes no audited field."""
    _append([_event(actor, action, subject, {}, {}, reason)])


def head() -> Head:
    """The number and hash of the newest event."""
    newest = AuditEvent.objects.values_list("sequence", "hash").first()
    return Head(*newest) if newest else Head(0, NO_PREVIOUS_HASH)


def events_of(subject: models.Model) -> models.QuerySet[AuditEvent]:
    return AuditEvent.objects.filter(subject_type=subject._meta.label_lower, subject_id=subject.pk)


def validate(record: models.Model, sound_keys: Collection[str] = ()) -> None:
    """Run the model's own validation, and refuse with its first complaint.

    `sound_keys` are foreign keys that the database vouches for, which spares a query each.
    """
    _require_storable(record)
    try:
        record.full_clean(sound_keys, validate_unique=False, validate_constraints=False)
        record.validate_unique()
        record.validate_constraints()
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        field = None if name == NON_FIELD_ERRORS else name
        raise Refusal(" ".join(messages), field=field) from error


def _catch_up(record: Audited) -> None:
    """A record's events stay in order, even while those of an import are still being chained."""
    subject = {"subject_type": record._meta.label_lower, "subject_id": record.pk}
    append_waiting(WaitingEvent.objects.published().filter(**subject))


def _unchanged_keys(record: Audited, stored: Mapping[str, object]) -> set[str]:
    return {
        field.name
        for field in record._meta.concrete_fields
        if field.is_relation and stored.get(field.attname) is not None
        if stored[field.attname] == getattr(record, field.attname)
    }


def _require_storable(record: models.Model) -> None:
    for name, value in vars(record).items():
        require_storable(value, name)


def _event(
    actor: User | None,
    action: str,
    subject: models.Model | None,
    before: Mapping[str, object] | None,
    after: Mapping[str, object] | None,
    reason: str,
) -> AuditEvent:
    require_storable(reason, "reason")
    return AuditEvent(
        time=timezone.now(),
        actor_id=actor.pk if actor else None,
        actor_name=f"{actor.full_name} ({actor.username})" if actor else "LabCal",
        action=action,
        subject_type=subject._meta.label_lower if subject else "",
        subject_id=subject.pk if subject else None,
        subject_name=str(subject or ""),
        before=before,
        after=after,
        reason=reason,
    )


def _append(events: Iterable[AuditEvent]) -> None:
    if not connection.in_atomic_block:
        raise RuntimeError("Audit events are appended inside a service's transaction.")
    sequence, previous_hash = head()
    remaining = iter(events)
    while batch := list(islice(remaining, _BATCH)):
        for event in batch:
            sequence += 1
            event.sequence, event.previous_hash = sequence, previous_hash
            event.hash = previous_hash = event.expected_hash()
        AuditEvent.objects.bulk_create(batch)


# Longer values, such as results and snapshots, stand in the trail as their hash.
LONGEST_VALUE = 4000


@cache
def audited_columns(model: type[Audited]) -> tuple[str, ...]:
    left_out = {"id", "revision", *model.unaudited_fields}
    return tuple(f.attname for f in model._meta.concrete_fields if f.name not in left_out)


def state_of(record: Audited) -> dict[str, object]:
    return {name: recorded_value(getattr(record, name)) for name in audited_columns(type(record))}


def recorded_value(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, date | UUID):
        return str(value)
    if isinstance(value, str):
        return {"sha256": digest(value)} if len(value) > LONGEST_VALUE else value
    if isinstance(value, dict | list | tuple):
        text = canonical_json(value)
        # Parsed again, so that the event holds a copy in the form the database gives back.
        return {"sha256": digest(value)} if len(text) > LONGEST_VALUE else json.loads(text)
    return value
