from functools import cached_property

from django import forms

from budgets.accredited_scope import services
from budgets.accredited_scope.achieved import LATEST_RUNS, LineAchieved, achieved_under
from budgets.accredited_scope.lines import COLUMNS
from budgets.models import AccreditedScope
from equipment.analysis.range_tables import as_text
from labcal.lab.clock import lab_today
from labcal.roles import Permission
from labcal.web.pages import FormPage, OnRecord, Page


class EditionForm(forms.Form):
    holds_from = forms.DateField(help_text="It applies to measurements from this day on.")
    reference = forms.CharField(
        max_length=200, help_text="The accreditation body's document and its issue."
    )
    table = forms.CharField(
        required=False,
        strip=False,
        widget=forms.Textarea({"class": "tall", "wrap": "off", "spellcheck": "false"}),
        help_text="Paste it with its headings, or type it with semicolons: Quantity; Range; "
        "Conditions; CMC; Remarks. A CMC is like “0.03 K”, “12 ppm + 2 µV” or "
        "“Q[30, 0.4 L] nm, L in mm”. A point must state the conditions to be covered, so put "
        "other text under Remarks.",
    )
    suspended = forms.BooleanField(
        required=False, label="The accreditation is suspended or has ended: nothing is covered"
    )
    sections = {"Edition": ["holds_from", "reference", "table", "suspended"]}


class InForce(Page):
    template_name = "budgets/accredited_scope/edition.html"
    title = "Scope of accreditation"
    latest_runs = LATEST_RUNS

    @cached_property
    def in_force(self) -> AccreditedScope | None:
        return services.edition_on(lab_today())

    @property
    def edition(self) -> AccreditedScope | None:
        return self.in_force

    def editions(self) -> list[AccreditedScope]:
        return list(AccreditedScope.objects.select_related("recorded_by").defer("stored_lines"))

    def achieved(self) -> list[LineAchieved]:
        return achieved_under(self.edition) if self.edition else []


class Edition(OnRecord[AccreditedScope], InForce):
    records = AccreditedScope.objects.all()

    @property
    def edition(self) -> AccreditedScope:
        return self.record


class AddEdition(FormPage[EditionForm]):
    access = Permission.APPROVE
    form_class = EditionForm
    title = "Enter an edition of the scope"
    intro = (
        "Enter the whole scope. Waiting drafts that it affects must be prepared again, and signed "
        "by someone else. Issued certificates stay as they are."
    )

    def get_initial(self) -> dict[str, object]:
        latest = AccreditedScope.objects.first()
        table = as_text(latest.lines, COLUMNS) if latest and latest.lines else ""
        return {"holds_from": lab_today(), "table": table}

    def perform(self, form: EditionForm) -> AccreditedScope:
        return services.record_accredited_scope(self.actor, **form.cleaned_data)
