from budgets.models import Agreement
from budgets.procedures import agreements
from budgets.procedures.forms import AgreementForm
from budgets.procedures.tables import AgreementFilters, AgreementTable
from equipment.models import Equipment
from labcal.files import named_file
from labcal.lab.clock import lab_today
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import Download, FormPage, OnRecord, Page


class AgreementList(ListPage[Agreement]):
    template_name = "budgets/procedures/agreements.html"
    title = "Agreements with customers"
    when_empty = (
        "None yet, so each procedure's own limits and decision rule apply. A quality manager "
        "records here what a customer wants instead."
    )
    records = Agreement.objects.select_related("customer", "equipment")
    table_class = AgreementTable
    filters_class = AgreementFilters


class AddAgreement(FormPage[AgreementForm]):
    access = Permission.APPROVE
    form_class = AgreementForm
    title = "Record an agreement"
    intro = "What is left empty stays as the procedure has it."

    def get_initial(self) -> dict[str, object]:
        filters = AgreementFilters(self.request.GET).form
        given = filters.cleaned_data if filters.is_valid() else {}
        item = Equipment.objects.filter(pk=given.get("equipment") or 0).first()
        customer = item.owner_id if item else given.get("customer")
        return {"agreed_on": lab_today(), "customer": customer, "equipment": item}

    def perform(self, form: AgreementForm) -> Agreement:
        fields = dict(form.cleaned_data)
        file = named_file(fields.pop("upload"), "upload")
        return agreements.record_agreement(self.actor, fields, file)


class OnAgreement(OnRecord[Agreement]):
    records = Agreement.objects.select_related("customer", "equipment", "recorded_by", "file")


class AgreementDetail(OnAgreement, Page):
    template_name = "budgets/procedures/agreement.html"

    def title(self) -> str:
        return str(self.record)

    def terms(self) -> str:
        return agreements.terms_in_words(self.record)


class AgreementFile(Download[Agreement]):
    records = Agreement.objects.select_related("file")


class EndAgreement(OnAgreement, FormPage[ReasonForm]):
    access = Permission.APPROVE
    form_class = ReasonForm
    title = "End the agreement"
    intro = "It no longer applies to measurements made today or later."
    submit_label = "End it"
    done_message = "The agreement has ended."

    def perform(self, form: ReasonForm) -> Agreement:
        return agreements.end_agreement(self.actor, self.record, **form.cleaned_data)
