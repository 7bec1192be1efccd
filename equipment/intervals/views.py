from functools import cached_property
from typing import Any

from django import forms

from equipment.intervals.services import Advice, advise, decide_on_advice
from equipment.intervals.tables import AdviceFilters, AdviceTable, with_last_calibration
from equipment.models import IntervalDecision, Schedule
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import FormPage, OnRecord, Page

TEMPLATE = "equipment/intervals/advice.html"


class DecisionForm(ReasonForm):
    decision = forms.ChoiceField(choices=[("accept", "Accept"), ("decline", "Decline")])
    advised = forms.CharField()


class AdviceList(ListPage[Schedule]):
    title = "Interval advice"
    when_empty = "Advice appears once an item with a calibration schedule has two calibrations."
    table_class, filters_class = AdviceTable, AdviceFilters
    records = with_last_calibration(Schedule.objects.all())


class OnAdvice(OnRecord[Schedule]):
    records = Schedule.objects.filter(kind=Schedule.Kind.CALIBRATION).select_related("equipment")

    @property
    def title(self) -> str:
        return f"Interval advice for {self.record.equipment.asset_tag}"

    @cached_property
    def advice(self) -> Advice:
        return advise(self.record)

    def decisions(self) -> list[IntervalDecision]:
        return list(self.record.decisions.select_related("decided_by", "record"))


class AdviceDetail(OnAdvice, Page):
    template_name = TEMPLATE

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(form=DecisionForm(), **kwargs)


class DecideOnAdvice(OnAdvice, FormPage[DecisionForm]):
    access = Permission.APPROVE
    template_name = TEMPLATE
    form_class = DecisionForm
    done_message = "The decision is recorded."

    def perform(self, form: DecisionForm) -> IntervalDecision:
        answers = dict(form.cleaned_data)
        accept = answers.pop("decision") == "accept"
        return decide_on_advice(self.actor, self.record, accept=accept, **answers)
