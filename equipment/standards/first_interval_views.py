"""The page that asks for a standard's interval as its certificate is accepted."""

from django import forms

from equipment.models import CalibrationRecord, Schedule
from equipment.standards.acceptance_checks import point_in_words
from equipment.standards.first_interval import accept_with_interval
from labcal.roles import Permission
from labcal.web.pages import FormPage, OnRecord


class IntervalForm(forms.Form):
    every = forms.IntegerField(
        label="Calibrate it every",
        min_value=1,
        required=False,
        help_text="If you leave this empty, every run with the standard is flagged.",
    )
    period = forms.ChoiceField(choices=Schedule.Period.choices, initial=Schedule.Period.MONTHS)


class AcceptWithInterval(OnRecord[CalibrationRecord], FormPage[IntervalForm]):
    access = Permission.APPROVE
    records = CalibrationRecord.objects.select_related("equipment")
    form_class = IntervalForm
    title = "Accept the certificate"
    submit_label = "Accept"
    done_message = "Accepted. The certificate now counts."

    @property
    def intro(self) -> str:
        lack = "The standard has no calibration interval, and this certificate has no end date."
        return f"{point_in_words(self.record)} {lack}".strip()

    def perform(self, form: IntervalForm) -> CalibrationRecord:
        revision = self.kwargs["revision"]
        return accept_with_interval(self.actor, self.record, revision=revision, **form.cleaned_data)
