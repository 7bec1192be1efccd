"""What a quality manager does with a version: its life cycle, and the evidence for it."""

from dateutil.relativedelta import relativedelta
from django import forms as django_forms
from django.forms import model_to_dict
from django.urls import reverse

from budgets.models import Authorisation, Procedure, Validation
from budgets.procedures import evidence, forms, services
from budgets.procedures.views import ByManager, Detail
from labcal.lab.clock import lab_today
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.pages import FormPage, OnRecord


class Approve(FormPage[forms.ApprovalForm], Detail):
    access = Permission.APPROVE
    template_name = "budgets/procedures/approve.html"
    form_class = forms.ApprovalForm
    submit_label = "Approve"
    done_message = "Approved. Technicians need an authorisation before they can submit its runs."

    def title(self) -> str:
        return f"Approve {self.record.reference}"

    def get_initial(self) -> dict[str, object]:
        return {"revision": self.record.revision}

    def perform(self, form: forms.ApprovalForm) -> Procedure:
        return services.approve_procedure(self.actor, self.record, **form.cleaned_data)


class NewVersion(ByManager, FormPage[django_forms.Form]):
    form_class = django_forms.Form
    title = "New version"
    intro = "A draft is made from this version, which stays as it is until the draft is approved."
    submit_label = "Start the draft"
    done_message = "This is the new draft."

    def perform(self, form: django_forms.Form) -> Procedure:
        return services.start_version(self.actor, self.record)


class Copy(ByManager, FormPage[forms.CodeForm]):
    form_class = forms.CodeForm
    title = "Copy as another procedure"
    submit_label = "Copy"
    done_message = "This is the copy, as a draft."

    def perform(self, form: forms.CodeForm) -> Procedure:
        code, original = form.cleaned_data["code"], self.record
        return services.create_procedure(
            self.actor, code, original.text, template=original.template
        )


class Discard(ByManager, FormPage[django_forms.Form]):
    form_class = django_forms.Form
    title = "Discard the draft"
    intro = "Its text and its validation are then only in the audit trail."
    submit_label = "Discard"
    done_message = "The draft is discarded."

    def perform(self, form: django_forms.Form) -> str:
        services.discard_draft(self.actor, self.record)
        return "procedure-list"


class Review(ByManager, FormPage[forms.ReviewForm]):
    form_class = forms.ReviewForm
    title = "Record the periodic review"
    intro = "If the review calls for a change, start a new version instead."

    def perform(self, form: forms.ReviewForm) -> Procedure:
        return services.record_review(self.actor, self.record, **form.cleaned_data)


class Withdraw(ByManager, FormPage[ReasonForm]):
    form_class = ReasonForm
    title = "Withdraw the procedure"
    intro = "No run can be started from it any more. Issued certificates stay as they are."
    submit_label = "Withdraw"
    done_message = "The procedure is withdrawn."

    def perform(self, form: ReasonForm) -> Procedure:
        return services.withdraw_procedure(self.actor, self.record, **form.cleaned_data)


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
