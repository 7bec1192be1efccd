from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.middleware.csrf import get_token
from django.utils import timezone

from equipment.checks import services
from equipment.checks.tables import (
    CheckFilters,
    CheckTable,
    SeriesFilters,
    SeriesTable,
    with_last_check,
)
from equipment.models import Check, CheckSeries, Equipment, Schedule
from labcal.errors import Refusal
from labcal.numbers import written
from labcal.plots.chart import Chart, axis_title
from labcal.plots.drawing import ACCENT, DASHED, DOTTED, LIMIT, MUTED, Line, Mark
from labcal.plots.scales import Axis
from labcal.roles import Permission
from labcal.units import unit_symbol
from labcal.web.forms import NumberField, ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import Action, EditPage, FormPage, Link, OnRecord, Page, referring_page

_MARKS = {
    Check.Outcome.WARNING: Mark("triangle", "#b7791f", 4.5),
    Check.Outcome.OUT_OF_CONTROL: Mark("cross", LIMIT, 4.5, width=3),
    Check.Outcome.FAIL: Mark("square", LIMIT, 4.5),
}


def control_chart(series: CheckSeries, checks: Sequence[Check]) -> str:
    """The readings in order, against the present limits."""
    days = Axis.categories([check.checked_on.isoformat() for check in checks], most=7)
    chart = Chart(850, 310, days, Axis(axis_title("Reading", series.unit)), grid="")
    nominal = float(series.nominal)
    if limits := series.limits:
        chart.levels([limits.centre], Line(MUTED), "Centre")
        chart.levels(limits.band(2), Line(dashes=DOTTED), "Warning limits")
        chart.levels(limits.band(3), Line(dashes=DASHED), "Action limits")
    else:
        chart.levels([nominal], Line(MUTED), "Expected")
    if series.tolerance:
        reach = float(series.tolerance)
        chart.levels([nominal - reach, nominal + reach], Line(LIMIT, 1.3), "Tolerance")
    readings = [(place, float(check.value)) for place, check in enumerate(checks)]
    chart.add(readings, Line(ACCENT, 1.5))
    chart.add(readings, Mark(radius=2.3))
    for outcome, mark in _MARKS.items():
        marked = [(place, value) for place, value in readings if checks[place].outcome == outcome]
        chart.add(marked, mark, outcome.label)
    return chart.drawing().address()


class SeriesForm(forms.ModelForm[CheckSeries]):
    class Meta:
        model = CheckSeries
        fields = [
            "name", "schedule", "nominal", "unit", "tolerance", "centre", "s", "instructions",
            "is_active",
        ]  # fmt: skip

    def __init__(self, equipment: Equipment, **options: Any) -> None:
        super().__init__(**options)
        field = cast("forms.ModelChoiceField[Schedule]", self.fields["schedule"])
        field.queryset = equipment.schedules.filter(kind=Schedule.Kind.CHECK)


class CheckForm(forms.Form):
    value = NumberField(
        label="Reading",
        widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "autofocus": True}),
    )
    checked_on = forms.DateField(label="Date", required=False)
    note = forms.CharField(max_length=500, required=False)
    # The failing reading that the person has been asked about.
    confirmed = forms.CharField(widget=forms.HiddenInput, required=False)
    from_list = forms.BooleanField(widget=forms.HiddenInput, required=False)


CHARTED = 60
SERIES = CheckSeries.objects.select_related("equipment", "schedule")


class SeriesList(ListPage[CheckSeries]):
    title = "Checks"
    template_name = "equipment/checks/list.html"
    when_empty = "No check is set up. Add one on an item's page, under “History and drift”."
    links = (Link("All readings", "check-readings"),)
    table_class, filters_class = SeriesTable, SeriesFilters
    records = with_last_check(CheckSeries.objects.all())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        may = {"calibrate": self.actor.can(Permission.CALIBRATE)}
        self.table.entry_context = {"may": may, "csrf_token": get_token(self.request)}
        return super().get_context_data(**kwargs)


class ReadingList(ListPage[Check]):
    title = "Check readings"
    when_empty = "No reading has been entered. Enter one under Checks."
    table_class, filters_class = CheckTable, CheckFilters
    records = Check.objects.select_related("series__equipment", "checked_by")


class SeriesDetail(OnRecord[CheckSeries], Page):
    template_name = "equipment/checks/series.html"
    records = SERIES

    @property
    def title(self) -> str:
        return f"{self.record.equipment.asset_tag}: {self.record}"

    @cached_property
    def form(self) -> CheckForm:
        return CheckForm(initial={"checked_on": timezone.localdate()})

    @cached_property
    def checks(self) -> list[Check]:
        return list(self.record.checks.select_related("checked_by")[:CHARTED])

    def chart(self) -> str:
        counting = [check for check in reversed(self.checks) if not check.is_void]
        return control_chart(self.record, counting) if counting else ""


class EnterCheck(OnRecord[CheckSeries], FormPage[CheckForm]):
    access = Permission.CALIBRATE
    records = SERIES
    form_class = CheckForm
    submit_label = "Record"
    done_message = ""

    @property
    def title(self) -> str:
        return f"Check of {self.record.equipment.asset_tag}"

    def perform(self, form: CheckForm) -> CheckSeries | str:
        entry = form.cleaned_data
        self._confirm_failure(form)
        check = services.record_check(
            self.actor,
            self.record,
            entry["value"],
            checked_on=entry["checked_on"],
            note=entry["note"],
        )
        levels = {"in_control": messages.SUCCESS, "warning": messages.WARNING}
        messages.add_message(
            self.request,
            levels.get(check.outcome, messages.ERROR),
            f"{self.record.equipment.asset_tag}, {written(check.value)} {self.record.unit}: "
            f"{check.get_outcome_display().lower()}. {check.finding}",
        )
        carry_on = entry["from_list"] and check.outcome in Check.PASSING
        return referring_page(self.request) if carry_on else self.record

    def _confirm_failure(self, form: CheckForm) -> None:
        """A typing slip should not quarantine the item."""
        value = form.cleaned_data["value"]
        failure = services.beyond_tolerance(self.record, value)
        if failure and form.cleaned_data["confirmed"] != value:
            form.data = self.request.POST.dict() | {"confirmed": value}
            raise Refusal(
                f"{failure} If you did read that, record it again: the item will be quarantined.",
                field="value",
            )

    def form_invalid(self, form: CheckForm) -> HttpResponse:
        # From here on the referring page is this one, not the list.
        form.data = {name: form.data[name] for name in form.data if name != "from_list"}
        return super().form_invalid(form)


class AddSeries(OnRecord[Equipment], FormPage[SeriesForm]):
    access = Permission.EDIT_REGISTER
    records = Equipment.objects.all()
    form_class = SeriesForm
    title = "Add a check"

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"unit": unit_symbol(self.record.unit)}
        return super().get_form_kwargs() | {"equipment": self.record, "initial": initial}

    def perform(self, form: SeriesForm) -> CheckSeries:
        return services.add_series(self.actor, self.record, **form.cleaned_data)


class EditSeries(EditPage[CheckSeries, SeriesForm]):
    access = Permission.APPROVE
    records = SERIES
    form_class = SeriesForm
    title = "Edit the check"
    intro = "New limits judge later readings only."

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"equipment": self.record.equipment}

    def save(self, changes: dict[str, object], revision: int) -> CheckSeries:
        return services.update_series(self.actor, self.record, changes, revision)


class SetLimits(OnRecord[CheckSeries], Action):
    access = Permission.APPROVE
    records = SERIES
    done_message = "The limits now come from the latest readings."

    def perform(self) -> CheckSeries:
        return services.set_limits_from_checks(self.actor, self.record)


class VoidCheck(OnRecord[Check], FormPage[ReasonForm]):
    access = Permission.CALIBRATE
    records = Check.objects.select_related("series")
    form_class = ReasonForm
    title = "Void the reading"
    intro = "It stays on record, but no longer counts. Voiding it does not end a quarantine."
    submit_label = "Void"
    done_message = "The reading is void."

    def perform(self, form: ReasonForm) -> Check:
        return services.void_check(self.actor, self.record, form.cleaned_data["reason"])
