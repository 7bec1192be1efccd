"""The log of a run's readings, and series that are known only by mean, s and n."""

from typing import Any

from django.urls import reverse

from budgets.methods.cells import CellValue
from budgets.readings.forms import SeriesChoices, SummaryForm
from budgets.readings.history import Logged, reading_log
from budgets.readings.services import save_readings
from budgets.runs.current_readings import rows_of, standing
from budgets.runs.pages import OnOpenRun, OnRun
from labcal.errors import Conflict
from labcal.web.pages import Page


class ReadingLog(OnRun, Page):
    template_name = "budgets/readings/log_page.html"
    title = "Every reading, as it was entered"

    @property
    def rows(self) -> list[Logged]:
        return reading_log(self.record)


class EnterSummary(OnOpenRun[SummaryForm]):
    form_class = SummaryForm
    title = "Enter a series as mean, s and n"
    intro = "For an instrument that gives only these. The series then takes no single readings."

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"newest": max((row.pk for row in rows_of(self.record)), default=0)}
        own = {"series": SeriesChoices(self.record), "initial": initial}
        return super().get_form_kwargs() | own

    def perform(self, form: SummaryForm) -> str:
        given = dict(form.cleaned_data)
        cell, newest = given.pop("series"), given.pop("newest")
        old = next((r for r in standing(rows_of(self.record)).values() if r.cell == cell), None)
        if old and old.pk > newest:
            form.data = self.request.POST.copy()
            form.data["newest"] = str(old.pk)
            raise Conflict(
                f"{old.entered_by} entered {old.text} here after you opened this page. Save again, "
                "with a reason, to replace it."
            )
        save_readings(
            self.actor, self.record, [CellValue(cell, **given, replaces=old.pk if old else None)]
        )
        return f"{reverse('bench', args=[self.record.pk])}?set={cell.set}"
