from functools import cached_property

import django_filters
import django_tables2 as tables
from django.urls import reverse

from certificates.models import Suspect, UpgradeCheck
from certificates.upgrade import services
from labcal.jobs.services import latest_job
from labcal.models import Job
from labcal.roles import Permission
from labcal.web.lists import NOWRAP, Filters, ListPage, Table
from labcal.web.pages import Action


class SuspectFilters(Filters):
    search_fields = ("record__number", "record__equipment__search_text", "record__customer__name")

    kind = django_filters.ChoiceFilter(choices=Suspect.Kind.choices)


def _page_of(record: Suspect) -> str:
    if issued := record.record.certificate_pk:
        return reverse("certificate-detail", args=[issued])
    return record.record.get_absolute_url()


class SuspectTable(Table):
    number = tables.Column("Certificate", "record__number", linkify=_page_of, attrs=NOWRAP)
    item = tables.Column("Item", "record__equipment__asset_tag", attrs=NOWRAP)
    customer = tables.Column("Customer", "record__customer", order_by="record__customer__name")
    calibrated_on = tables.DateColumn(
        verbose_name="Calibrated", accessor="record__calibrated_on", attrs=NOWRAP
    )
    kind = tables.Column()
    reason = tables.Column(orderable=False)


class SuspectList(ListPage[Suspect]):
    access = Permission.READ_AUDIT
    template_name = "certificates/upgrade/suspects.html"
    title = "Upgrade check"
    when_empty = "No certificate is listed."
    table_class = SuspectTable
    filters_class = SuspectFilters
    records = services.current_suspects()

    @cached_property
    def finished(self) -> UpgradeCheck | None:
        return services.finished_checks().first()

    @cached_property
    def job(self) -> Job | None:
        newest = UpgradeCheck.objects.first()
        return latest_job(newest) if newest else None


class StartUpgradeCheck(Action):
    access = Permission.READ_AUDIT
    done_message = "The check has started."

    def perform(self) -> str:
        services.request_upgrade_check(self.actor)
        return "upgrade-suspect-list"
