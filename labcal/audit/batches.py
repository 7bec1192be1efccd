"""A change of many records that appears all at once, yet never keeps other writers waiting long.

Its rows are prepared in memory, and its events wait in a table that no page shows. One
transaction then writes the rows and marks the batch as published. After that the events join the
chain in short turns. See "Large changes" in docs/architecture.md.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.db.models import Max, Model, QuerySet
from django.utils import timezone

from labcal.audit import trail
from labcal.audit.staged_rows import StagedRows, keep_keys_free, reserve_keys
from labcal.models import Audited, AuditEvent, Batch, Job, User, WaitingEvent
from labcal.service import writing

EVENTS_IN_A_TURN = 200
# Longer than any job may run.
ABANDONED_AFTER = timedelta(hours=3)


class Staging:
    """Call its methods outside the write lock. They take it in short turns."""

    def __init__(self) -> None:
        with writing():
            self._batch = Batch.objects.create()
            self._began_at = trail.head().sequence
        self._rows = StagedRows()
        self._events: list[WaitingEvent] = []
        self.job_ids: list[int] = []

    def create_many(
        self, actor: User | None, action: str, records: Sequence[Audited], *, reason: str = ""
    ) -> None:
        """Stage new records of one model, and give them their keys. The caller validates them."""
        if not records:
            return
        for record, key in zip(records, reserve_keys(type(records[0]), len(records)), strict=True):
            record.pk = key
            self._rows.add(record)
            self._keep([trail.creation_event(actor, action, record, reason)])

    def rehearse(
        self, step: Callable[[], None], changeable: Sequence[QuerySet[Any]], after: Iterable[Model]
    ) -> list[Model]:
        """Call services, undo what they wrote, and stage it. Gives the records that they wrote.

        The step may create audited records and jobs, and change the rows in `changeable`. It sees
        the lab as it is stored, and of what is staged only the records in `after`.
        """
        with writing():
            with transaction.atomic():
                self._rows.write(after)
                before, head = _by_key(changeable), trail.head().sequence
                last_job = Job.objects.aggregate(last=Max("pk", default=0))["last"]
                step()
                events = list(AuditEvent.objects.filter(sequence__gt=head).order_by("sequence"))
                created, changed = _created_by(events), _by_key(changeable)
                created |= _by_key([Job.objects.filter(pk__gt=last_job)])
                transaction.set_rollback(True)
            keep_keys_free(created.values())
        written = created | changed
        if missed := [e for e in events if (e.subject_type, e.subject_id) not in written]:
            raise RuntimeError(f"A rehearsal cannot stage “{missed[0].action}”.")
        for key, record in written.items():
            self._rows.add(record, before.get(key))
        self._keep(events)
        self.job_ids += (record.pk for record in created.values() if isinstance(record, Job))
        return list(written.values())

    def changed_meanwhile(self, model: type[Audited]) -> set[int]:
        """The keys of the records that others have written since the staging began."""
        kind = {"subject_type": model._meta.label_lower}
        chained = AuditEvent.objects.filter(sequence__gt=self._began_at).order_by()
        # By number alone: the index of subjects would lead through the model's whole past.
        subjects = chained.values_list("subject_type", "subject_id")
        waiting = WaitingEvent.objects.published().filter(**kind)
        keys = {key for label, key in subjects if key and label == kind["subject_type"]}
        return keys | set(waiting.values_list("subject_id", flat=True))

    @contextmanager
    def publishing(self) -> Iterator[None]:
        """Write all that is staged, in one transaction with the block, which has the write lock."""
        self._store_events()
        if connection.vendor == "sqlite":
            with self._rows.in_temporary_tables() as write_rows, writing():
                yield
                write_rows()
                self._mark_published()
            return
        # PostgreSQL can write rows beside other writers, so the lock is needed only to commit.
        with transaction.atomic():
            with connection.cursor() as cursor:
                limit = round(1000 * settings.STUCK_AFTER_SECONDS)
                cursor.execute(f"SET LOCAL idle_in_transaction_session_timeout = {limit}")
            self._rows.write()
            connection.check_constraints()
            with writing():
                yield
                self._mark_published()

    def settle(self) -> None:
        """Chain the events if the batch was published, and delete them if not."""
        # Housekeeping finishes what the database is too busy for now.
        with suppress(OperationalError):
            _discard(Batch.objects.filter(pk=self._batch.pk))
            chain_waiting_events()

    def _keep(self, events: Iterable[AuditEvent]) -> None:
        self._events += (WaitingEvent.of(event, self._batch) for event in events)
        if len(self._events) >= EVENTS_IN_A_TURN:
            self._store_events()

    def _store_events(self) -> None:
        with writing():
            WaitingEvent.objects.bulk_create(self._events)
        self._events = []

    def _mark_published(self) -> None:
        own = Batch.objects.filter(pk=self._batch.pk, is_abandoned=False)
        if not own.update(published_at=timezone.now()):
            raise OperationalError("The batch took too long, and was given up.")


@contextmanager
def staging() -> Iterator[Staging]:
    """Nothing of what is staged takes effect unless the block publishes it."""
    chain_waiting_events()
    staged = Staging()
    try:
        yield staged
    finally:
        staged.settle()


def chain_waiting_events() -> None:
    """Append the events of published batches to the trail."""
    for batch in Batch.objects.filter(published_at__isnull=False).order_by("published_at"):
        _empty(batch, trail.append_waiting)


def tidy_batches() -> None:
    """Finish or forget the batches of processes that died."""
    _discard(Batch.objects.filter(started_at__lt=timezone.now() - ABANDONED_AFTER))
    chain_waiting_events()


def _discard(batches: QuerySet[Batch]) -> None:
    with writing():
        batches.filter(published_at=None).update(is_abandoned=True)
    for batch in Batch.objects.filter(is_abandoned=True):
        _empty(batch, QuerySet.delete)


def _empty(batch: Batch, use_up: Callable[[QuerySet[WaitingEvent]], object]) -> None:
    while True:
        with writing():
            waiting = WaitingEvent.objects.filter(batch=batch)
            keys = list(waiting.order_by("pk").values_list("pk", flat=True)[:EVENTS_IN_A_TURN])
            if not keys:
                Batch.objects.filter(pk=batch.pk).delete()
                return
            use_up(waiting.filter(pk__range=(keys[0], keys[-1])))


def _by_key(querysets: Iterable[QuerySet[Any]]) -> dict[tuple[str, int | None], Model]:
    return {(row._meta.label_lower, row.pk): row for rows in querysets for row in rows.all()}


def _created_by(events: Sequence[AuditEvent]) -> dict[tuple[str, int | None], Model]:
    keys: dict[str, list[int | None]] = {}
    for event in events:
        if event.before is None:
            keys.setdefault(event.subject_type, []).append(event.subject_id)
    return _by_key(apps.get_model(label)._base_manager.filter(pk__in=keys[label]) for label in keys)
