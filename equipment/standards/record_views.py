"""Pages for calibration records: listing, entering, reading and deciding on them."""

from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from equipment.analysis.curves.wording import coefficient_lines, equation_text
from equipment.models import CalibrationRecord, Equipment, TraceLink
from equipment.standards import acceptance_checks, services
from equipment.standards.dcc_forms import DccForm
from equipment.standards.dcc_results import DoubtfulTables
from equipment.standards.first_interval import accept_many_with_interval, lacks_interval
from equipment.standards.forms import AcceptManyForm, CertificateForm
from equipment.standards.importing import import_dcc
from equipment.standards.plots import residual_plot
from equipment.standards.services import curve_of
from equipment.standards.tables import RecordFilters, RecordTable
from labcal.errors import Refusal
from labcal.files import named_file
from labcal.models.base import HasPage
from labcal.numbers import true_minus
from labcal.roles import Permission
from labcal.units import unit_symbol
from labcal.web.forms import ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import Action, Download, EditPage, FormPage, Link, OnRecord, Page

RECORDS = CalibrationRecord.objects.select_related("equipment")


class RecordList(ListPage[CalibrationRecord]):
    title = "Calibration records"
    when_empty = (
        "There are no records yet. Add an outside certificate on an item's page; "
        "certificates issued here appear by themselves."
    )
    links = (Link("Accept several", "record-accept-many"),)
    table_class, filters_class = RecordTable, RecordFilters
    records = RECORDS.defer("points", "resistances", "curves", "figures")


class RecordDetail(OnRecord[CalibrationRecord], Page):
    template_name = "equipment/standards/record.html"
    records = RECORDS.select_related("file", "dcc", "decided_by", "replaces", "customer")

    @property
    def title(self) -> str:
        return f"Calibration record {self.record}"

    @cached_property
    def rows(self) -> list[acceptance_checks.ComparedPoint]:
        return acceptance_checks.compared_points(self.record)

    @cached_property
    def shows(self) -> dict[str, bool]:
        """Which of the optional columns have anything in them."""
        return {
            "channel": any(row.point.channel for row in self.rows),
            "key": any(row.point.key for row in self.rows),
            "test": len({row.point.test for row in self.rows}) > 1,
            "as_found": any(row.point.as_found is not None for row in self.rows),
            "dof": any(row.point.dof for row in self.rows),
            "change": any(row.change is not None for row in self.rows),
        }

    def compared_with(self) -> str:
        days = {row.since for row in self.rows if row.since}
        return str(days.pop()) if len(days) == 1 else "the certificate before"

    def cautions(self) -> list[str]:
        return acceptance_checks.acceptance_warnings(self.record, self.rows)

    def point_in_words(self) -> str:
        return acceptance_checks.point_in_words(self.record)

    def lacks_interval(self) -> bool:
        return lacks_interval(self.record)

    def standards(self) -> list[TraceLink]:
        return list(self.record.links_up.select_related("standard_record__equipment"))

    def certified_curves(self) -> list[tuple[object, ...]]:
        return [
            (
                curve,
                equation_text(curve),
                [(n, true_minus(c), u) for n, c, u in coefficient_lines(curve)],
            )
            for curve in self.record.certified_curves
        ]

    def curve(self) -> dict[str, object]:
        try:
            fit = curve_of(self.record)
        except Refusal as refusal:
            return {"problem": refusal.message}
        rows = list(zip(self.record.resistance_points, fit.residuals, strict=True))
        return {"fit": fit, "rows": rows, "plot": residual_plot(fit)}


class RecordFile(Download[CalibrationRecord]):
    records = CalibrationRecord.objects.all()


class AddCertificate(OnRecord[Equipment], FormPage[CertificateForm]):
    access = Permission.EDIT_REGISTER
    records = Equipment.objects.all()
    form_class = CertificateForm
    title = "Add an outside certificate"
    done_message = "Added. It counts once a quality manager has accepted it."

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"unit": unit_symbol(self.record.unit)}
        return super().get_form_kwargs() | {"equipment": self.record, "initial": initial}

    def perform(self, form: CertificateForm) -> CalibrationRecord:
        file = named_file(form.cleaned_data["upload"], "upload")
        return services.add_outside_certificate(
            self.actor, self.record, form.certificate(), file=file
        )


class ImportDcc(OnRecord[Equipment], FormPage[DccForm]):
    access = Permission.EDIT_REGISTER
    records = Equipment.objects.all()
    form_class = DccForm
    template_name = "equipment/standards/import_dcc.html"
    title = "Import a digital calibration certificate"
    intro = "You will see what was read, and can correct it before a quality manager accepts it."
    submit_label = "Import"
    done_message = "Imported. It counts once a quality manager has accepted it."

    def form_valid(self, form: DccForm) -> HttpResponse:
        if form.cleaned_data["look_first"] and form.tables:
            return self.render_to_response(self.get_context_data(form=form))
        return super().form_valid(form)

    def perform(self, form: DccForm) -> CalibrationRecord:
        dcc, file = form.chosen["dcc"], form.chosen["upload"]
        assert dcc
        try:
            return import_dcc(self.actor, self.record, dcc, file=file, columns=form.columns())
        except DoubtfulTables as doubtful:
            form.mark(doubtful)
            raise Refusal("Say below what the marked columns hold.") from None


class CorrectCertificate(EditPage[CalibrationRecord, CertificateForm]):
    access = Permission.EDIT_REGISTER
    records = RECORDS
    form_class = CertificateForm
    title = "Correct the certificate's entry"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"equipment": self.record.equipment}

    def perform(self, form: CertificateForm) -> HasPage | str:
        self.form = form
        return super().perform(form)

    def save(self, changes: dict[str, object], revision: int) -> CalibrationRecord:
        file = named_file(self.form.cleaned_data["upload"], "upload")
        return services.correct_outside_certificate(
            self.actor, self.record, self.form.certificate(), file=file, revision=revision
        )


class AcceptCertificate(OnRecord[CalibrationRecord], Action):
    access = Permission.APPROVE
    records = RECORDS
    done_message = "Accepted. The certificate now counts."

    def perform(self) -> CalibrationRecord:
        return services.accept_certificate(
            self.actor, self.record, revision=self.kwargs["revision"]
        )


class AcceptMany(FormPage[AcceptManyForm]):
    access = Permission.APPROVE
    template_name = "equipment/standards/accept_many.html"
    form_class = AcceptManyForm
    title = "Accept certificates"
    done_message = "Accepted. The ticked certificates now count."

    def perform(self, form: AcceptManyForm) -> str:
        accept_many_with_interval(self.actor, **form.cleaned_data)
        return reverse("record-accept-many")


class RejectCertificate(OnRecord[CalibrationRecord], FormPage[ReasonForm]):
    access = Permission.APPROVE
    records = RECORDS
    form_class = ReasonForm
    title = "Reject the certificate"
    intro = "It stays in the history, marked as rejected, and never counts."
    submit_label = "Reject"
    done_message = "Rejected."

    def perform(self, form: ReasonForm) -> CalibrationRecord:
        return services.reject_certificate(self.actor, self.record, form.cleaned_data["reason"])


class WithdrawCertificate(OnRecord[CalibrationRecord], FormPage[ReasonForm]):
    access = Permission.APPROVE
    records = RECORDS
    form_class = ReasonForm
    title = "Withdraw the certificate"
    intro = "It will no longer count, and you will see every certificate that rests on it."
    submit_label = "Withdraw"
    done_message = "Withdrawn."

    def perform(self, form: ReasonForm) -> str:
        services.withdraw_outside_certificate(self.actor, self.record, form.cleaned_data["reason"])
        return reverse("record-impact", args=[self.record.pk])
