"""Who changed what a run rests on, in the register and elsewhere, after it was first submitted.

Changes to the run itself make their author a contributor to its sitting, and are not listed here.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from django.apps import apps
from django.db.models import Model, Q, QuerySet

from budgets.accredited_scope.services import editions_that_changed
from budgets.models import AccreditedScope, Agreement, ResultBasis, Run
from budgets.runs.time_of_use import kept_result
from equipment.analysis.first_range import range_fields
from equipment.history.due_rules import REPAIRS
from equipment.models import CalibrationRecord, Equipment, Event, InstrumentModel, Study
from labcal.audit import trail
from labcal.models import AuditEvent

# No result follows from these. A field that is not named here counts.
_NO_INPUT = {
    *("location", "custodian", "status", "notes", "kind", "use", "acquired_on"),
    *("file_id", "dcc_id", "every", "period", "procedure_code"),
}
_IDENTITY = {"asset_tag", "name", "maker", "model", "serial", "firmware", "owner_id"}
# Entering a certificate's figures is work. Deciding on them afterwards may be an amendment's cause.
_ENTRIES = ("record.added", "record.corrected")
# Whoever accepts figures checks another's entry, which is what the two-person rule asks for.
_ACCEPTANCE = ("record.accepted", "record.superseded")
_LONGEST_QUOTATION = 60


@dataclass(frozen=True)
class InputChange:
    event: AuditEvent
    # False for what calls for an amendment and judges nothing, such as a corrected serial number.
    is_work: bool

    @property
    def what(self) -> str:
        event = self.event
        before, after = event.before or {}, event.after or {}
        fields = apps.get_model(event.subject_type)._meta.concrete_fields
        details = [
            f"{field.verbose_name}{_from_to(before[name], after[name])}"
            for field in fields
            if (name := field.attname) in before and name in after and name not in _NO_INPUT
            if not name.startswith("decided_") and name != "reason"
        ]
        return ": ".join(filter(None, [event.action_name, event.subject_name, ", ".join(details)]))


def input_changes(run: Run) -> list[InputChange]:
    """Oldest first, up to the last issue if the run is closed."""
    own = trail.events_of(run)
    turns = own.filter(action__in=("run.submitted", "run.issued")).order_by("pk")
    milestones = list(turns.values_list("pk", "action"))
    if not milestones:
        return []
    events = AuditEvent.objects.filter(pk__gt=milestones[0][0])
    if run.state == Run.State.ISSUED:
        issues = [pk for pk, action in milestones if action == "run.issued"]
        events = events.filter(pk__lt=max(issues, default=0))
    changes = []
    for event in sorted(set(_bearing_on(run, events)), key=lambda event: event.pk):
        latest = [action for pk, action in milestones if pk < event.pk][-1]
        is_cause = latest == "run.issued" and _only_calls_for_amendment(event)
        changes.append(InputChange(event, not is_cause and event.action not in _ACCEPTANCE))
    return changes


def _bearing_on(run: Run, events: QuerySet[AuditEvent]) -> Iterator[AuditEvent]:
    item = Equipment.objects.filter(pk=run.equipment_id)
    used = {
        *run.sitting.uses.values_list("equipment", flat=True),
        *ResultBasis.objects.filter(result__run=run).values_list("equipment", flat=True),
    }
    standards = Equipment.objects.filter(Q(pk__in=used) | Q(part_of__in=used))
    yield from _of_item(run, events, item)

    with_history = standards | item if run.procedure.method.history else standards
    records = CalibrationRecord.objects.filter(
        equipment__in=with_history, calibrated_on__lte=run.day
    ).exclude(status__in=[CalibrationRecord.Status.PENDING, CalibrationRecord.Status.REJECTED])
    # Signing or withdrawing another of the lab's certificates is no work on this one.
    yield from _about(events, records.filter(certificate_pk=None))

    events = _while_entries_are_taken(run, events)
    yield from _of_entries(events, standards)
    yield from _about(events, Study.objects.filter(equipment__in=used, studied_on__lte=run.day))
    repairs = Event.objects.filter(equipment__in=standards, kind__in=REPAIRS, day__lte=run.day)
    by_hand = Event.objects.filter(Q(pk__in=repairs) | Q(voids__in=repairs), by_certificate=False)
    yield from _about(events, by_hand)
    editions = [edition.pk for edition in editions_that_changed(run)]
    yield from _about(events, AccreditedScope.objects.filter(pk__in=editions))
    agreements = Agreement.objects.filter(
        Q(equipment=run.equipment_id) | Q(equipment=None),
        customer=run.equipment.owner_id,
        code__in=("", run.procedure.code),
        agreed_on__lte=run.day,
    )
    yield from _about(events.filter(action="agreement.recorded"), agreements)
    yield from _about(events, agreements.filter(ended_on__lte=run.day))


def _while_entries_are_taken(run: Run, events: QuerySet[AuditEvent]) -> QuerySet[AuditEvent]:
    """An amendment keeps the standards' entries, agreement and scope, unless told otherwise."""
    own = trail.events_of(run)
    first_issue = own.filter(action="run.issued").order_by("pk").first()
    is_taking = run.state != Run.State.ISSUED and not kept_result(run)
    if not first_issue or is_taking or own.filter(after__takes_corrected_entries=True).exists():
        return events
    return events.filter(pk__lt=first_issue.pk)


def _of_item(
    run: Run, events: QuerySet[AuditEvent], item: QuerySet[Equipment]
) -> Iterator[AuditEvent]:
    """An amendment keeps the model's revision too, and the item's figures that follow it."""
    if run.issued_result and run.issued_result.facts.item.model_revision:
        kept = {"ranges", *range_fields(())}
        yield from (event for event in _about(events, item) if _fields(event) - kept)
        events = _while_entries_are_taken(run, events)
    yield from _of_entries(events, item)


def _of_entries(events: QuerySet[AuditEvent], gear: QuerySet[Equipment]) -> Iterator[AuditEvent]:
    yield from _about(events, gear)
    yield from _about(events, InstrumentModel.objects.filter(equipment__in=gear))


def _about(events: QuerySet[AuditEvent], records: QuerySet[Model]) -> Iterator[AuditEvent]:
    kind = records.model._meta.label_lower
    for event in events.filter(subject_type=kind, subject_id__in=records.values("pk")):
        if _fields(event):
            yield event


def _only_calls_for_amendment(event: AuditEvent) -> bool:
    if event.subject_type == CalibrationRecord._meta.label_lower:
        return event.action not in _ENTRIES
    return _fields(event) <= _IDENTITY


def _fields(event: AuditEvent) -> set[str]:
    return set(event.after or ()) - _NO_INPUT


def _from_to(before: object, after: object) -> str:
    if all(isinstance(each, str) and len(each) <= _LONGEST_QUOTATION for each in (before, after)):
        return f" from “{before}” to “{after}”"
    return ""
