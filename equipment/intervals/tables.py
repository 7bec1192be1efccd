import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from equipment.intervals.evidence import VERDICT_AS_FOUND
from equipment.models import CalibrationRecord, IntervalDecision, Schedule
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, Filters, KeyFilter, Table


def with_last_calibration(schedules: QuerySet[Schedule]) -> QuerySet[Schedule]:
    """The calibration schedules whose item has been calibrated twice or more."""
    records = CalibrationRecord.objects.calibrations().filter(equipment=OuterRef("equipment"))
    decided = IntervalDecision.objects.filter(schedule=OuterRef("pk"), record=OuterRef("last"))
    columns = {
        "last_calibrated_on": Subquery(records.values("calibrated_on")[:1]),
        "last_as_found": Subquery(records.values(found=VERDICT_AS_FOUND)[:1]),
        "decision": Subquery(decided.values("outcome")[:1]),
    }
    return (
        schedules.filter(Exists(records[1:]), kind=Schedule.Kind.CALIBRATION, is_active=True)
        .select_related("equipment")
        .alias(last=Subquery(records.values("pk")[:1]))
        .annotate(**columns)
    )


class AdviceFilters(Filters):
    search_fields = ("equipment__search_text", "name")

    as_found = django_filters.ChoiceFilter(
        method="last_found", choices=CalibrationRecord.Verdict.choices, label="Last as found"
    )
    undecided = django_filters.BooleanFilter(method="awaiting", label="Awaits a decision")
    equipment = KeyFilter()

    def last_found(
        self, schedules: QuerySet[Schedule], name: str, verdict: str
    ) -> QuerySet[Schedule]:
        # Spelt without the annotation, so that the database can plan it as joins.
        own = CalibrationRecord.objects.calibrations().filter(equipment=OuterRef("equipment"))
        day = OuterRef("calibrated_on")
        later = own.filter(Q(calibrated_on__gt=day) | Q(calibrated_on=day, pk__gt=OuterRef("pk")))
        last = CalibrationRecord.objects.calibrations().filter(~Exists(later))
        found = last.alias(found=VERDICT_AS_FOUND).filter(found=verdict).values("equipment")
        return schedules.filter(equipment__in=found)

    def awaiting(
        self, schedules: QuerySet[Schedule], name: str, awaits: bool
    ) -> QuerySet[Schedule]:
        if not awaits:
            schedules = schedules.filter(pk__in=IntervalDecision.objects.values("schedule"))
        return schedules.filter(Q(decision__isnull=awaits))


class DecisionFilters(Filters):
    search_fields = ("reason", "schedule__equipment__asset_tag")

    schedule = KeyFilter()

    class Meta:
        model = IntervalDecision
        fields = ["q", "outcome", "schedule"]


class AdviceTable(Table):
    equipment = tables.Column(
        "Item", linkify=("advice-detail", [tables.A("pk")]), order_by="equipment__asset_tag"
    )
    name = tables.Column("Schedule")
    interval = tables.Column(orderable=False)
    last_calibrated_on = tables.DateColumn(
        verbose_name="Last calibrated", orderable=False, attrs=NOWRAP
    )
    last_as_found = tables.Column("As found", orderable=False)
    due_on = tables.DateColumn(attrs=NOWRAP)
    decision = tables.Column("Advice", orderable=False, empty_values=())

    def render_last_as_found(self, value: str) -> str:
        return badge(value)

    def value_last_as_found(self, value: str) -> str:
        return value

    def render_decision(self, value: str | None) -> str:
        return badge(self.value_decision(value))

    def value_decision(self, value: str | None) -> str:
        return value or "open"
