"""Pages for a standard's figures and a bath's studies."""

import datetime as dt
from functools import cached_property
from typing import Any

from django.utils import timezone

from equipment.checks.tables import with_last_check
from equipment.history.lookup import Lookup, at_calibrated_points, look_up, most_drifting
from equipment.history.validity import Standing, standings_on
from equipment.intervals.tables import with_last_calibration
from equipment.models import CalibrationRecord, CheckSeries, Equipment, Schedule, Study
from equipment.standards.forms import LookupForm, StudyForm
from equipment.standards.plots import drift_plot
from equipment.standards.studies import add_study, withdraw_study
from labcal.errors import Refusal
from labcal.files import named_file
from labcal.roles import Permission
from labcal.units import unit_symbol
from labcal.web.forms import ReasonForm, show_refusal
from labcal.web.pages import Download, FormPage, OnRecord, Page

LATEST_SHOWN = 10


class StandardDetail(OnRecord[Equipment], Page):
    """An item's calibrations, figures, studies and checks."""

    template_name = "equipment/standards/standard.html"
    records = Equipment.objects.all()

    @cached_property
    def history(self) -> list[CalibrationRecord]:
        return list(self.record.records.defer("points", "resistances", "figures")[:LATEST_SHOWN])

    @property
    def has_more_history(self) -> bool:
        return len(self.history) == LATEST_SHOWN

    def check_series(self) -> list[CheckSeries]:
        return list(with_last_check(self.record.check_series.all()))

    def advisable(self) -> list[Schedule]:
        return list(with_last_calibration(self.record.schedules.all()))

    @cached_property
    def form(self) -> LookupForm:
        defaults = {"on": timezone.localdate().isoformat(), "unit": unit_symbol(self.record.unit)}
        return LookupForm(defaults | self.request.GET.dict())

    @cached_property
    def day(self) -> dt.date:
        self.form.is_valid()
        return self.form.cleaned_data.get("on") or timezone.localdate()

    @cached_property
    def standing(self) -> Standing:
        return standings_on([self.record], self.day)[0]

    @cached_property
    def has_keys(self) -> bool:
        """A thermometer with one range is not asked for a function."""
        standard = self.standing.standard
        points = (point for each in standard.certificates for point in each.points)
        return len(standard.ranges) > 1 or any(point.key or point.test for point in points)

    @cached_property
    def points(self) -> list[Lookup]:
        return at_calibrated_points(self.standing.standard, self.day)

    @cached_property
    def lookup(self) -> Lookup | None:
        if not self.form.is_valid():
            return None
        asked = self.form.cleaned_data
        if not asked["value"]:
            return most_drifting(self.points)
        try:
            return look_up(
                self.standing.standard,
                float(asked["value"]),
                day=self.day,
                unit=asked["unit"],
                channel=asked["channel"],
                key=self.form.key,
            )
        except Refusal as refusal:
            show_refusal(self.form, refusal)
            return None

    def plot(self) -> str:
        return drift_plot(self.lookup.track) if self.lookup and self.lookup.track else ""


class DriftFigure(StandardDetail):
    """The plot alone, fetched once the page is shown."""

    template_name = "equipment/standards/drift_figure.html"


class AddStudy(OnRecord[Equipment], FormPage[StudyForm]):
    access = Permission.EDIT_REGISTER
    records = Equipment.objects.all()
    form_class = StudyForm
    title = "Add a study"

    def get_initial(self) -> dict[str, Any]:
        return {"unit": unit_symbol(self.record.unit), "studied_on": timezone.localdate()}

    def perform(self, form: StudyForm) -> Study:
        details = dict(form.cleaned_data)
        points, file = details.pop("results"), named_file(details.pop("upload"), "upload")
        return add_study(self.actor, self.record, points=points, file=file, **details)


class WithdrawStudy(OnRecord[Study], FormPage[ReasonForm]):
    access = Permission.APPROVE
    records = Study.objects.all()
    form_class = ReasonForm
    title = "Withdraw the study"
    submit_label = "Withdraw"
    done_message = "Withdrawn."

    def perform(self, form: ReasonForm) -> Study:
        return withdraw_study(self.actor, self.record, form.cleaned_data["reason"])


class StudyFile(Download[Study]):
    records = Study.objects.all()
