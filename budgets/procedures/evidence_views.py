"""Recording a procedure's validation, comparisons and authorisations."""

from dateutil.relativedelta import relativedelta
from django.forms import model_to_dict
from django.urls import reverse

from budgets.models import Authorisation, Procedure, Validation
from budgets.procedures import evidence, forms
from budgets.procedures.views import ByManager
from labcal.lab.clock import lab_today
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.pages import FormPage, OnRecord


def _evidence_page(procedure: Procedure) -> str:
    return reverse("procedure-evidence", args=[procedure.pk])


class Validate(ByManager, FormPage[forms.ValidationForm]):
    form_class = forms.ValidationForm
    title = "Record the validation"

    def get_initial(self) -> dict[str, object]:
        last = Validation.objects.filter(procedure__code=self.record.code).first()
        return (model_to_dict(last) if last else {}) | {"validated_on": lab_today()}

    def perform(self, form: forms.ValidationForm) -> str:
        evidence.record_validation(self.actor, self.record, form.cleaned_data)
        return _evidence_page(self.record)


class Compare(ByManager, FormPage[forms.ComparisonForm]):
    form_class = forms.ComparisonForm
    title = "Add an interlaboratory comparison"
    intro = "Give both values and both expanded uncertainties in the same unit."

    def perform(self, form: forms.ComparisonForm) -> str:
        evidence.record_comparison(self.actor, self.record, form.cleaned_data)
        return _evidence_page(self.record)


class Authorise(ByManager, FormPage[forms.AuthorisationForm]):
    form_class = forms.AuthorisationForm
    title = "Authorise a technician"
    intro = "It holds for every version of this procedure, until it ends or is revoked."
    submit_label = "Authorise"

    def get_initial(self) -> dict[str, object]:
        return {"valid_from": lab_today(), "valid_until": lab_today() + relativedelta(years=2)}

    def perform(self, form: forms.AuthorisationForm) -> str:
        evidence.authorise(self.actor, self.record, **form.cleaned_data)
        return _evidence_page(self.record)


class Revoke(OnRecord[Authorisation], FormPage[ReasonForm]):
    access = Permission.APPROVE
    form_class = ReasonForm
    records = Authorisation.objects.select_related("user")
    submit_label = "Revoke"
    done_message = "The authorisation is revoked."

    def title(self) -> str:
        return f"Revoke the authorisation of {self.record.user} for {self.record.code}"

    def perform(self, form: ReasonForm) -> str:
        evidence.revoke_authorisation(self.actor, self.record, **form.cleaned_data)
        return _evidence_page(Procedure.objects.filter(code=self.record.code).latest("version"))
