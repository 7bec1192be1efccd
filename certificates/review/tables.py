import django_tables2 as tables

from certificates.models import Certificate
from certificates.models.certificate import Status
from labcal.web.badges import badge
from labcal.web.lists import NOWRAP, BadgeColumn, Filters, Table


class QueueFilters(Filters):
    search_fields = ("equipment__search_text", "customer__name")

    class Meta:
        model = Certificate
        fields = ["q", "verdict"]


class QueueTable(Table):
    equipment = tables.Column(
        linkify=lambda record: record.get_absolute_url(), order_by="equipment__asset_tag"
    )
    customer = tables.Column(order_by="customer__name")
    procedure = tables.Column(
        "Procedure", accessor="run__sitting__procedure", order_by="run__sitting__procedure__code"
    )
    submitted_by = tables.Column(accessor="run__submitted_by")
    submitted_at = tables.DateTimeColumn(accessor="run__submitted_at", attrs=NOWRAP)
    verdict = BadgeColumn()
    state = tables.Column("Draft", orderable=False)

    def render_state(self, record: Certificate) -> str:
        ready = record.state == Status.IN_REVIEW
        return badge("in_review" if ready else "draft", self.value_state(record))

    def value_state(self, record: Certificate) -> str:
        if record.state != Status.IN_REVIEW:
            return "Not ready"
        return "Amendment" if record.replaces_id else "Ready"
