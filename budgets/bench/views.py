"""The list of runs, the page of one, and its buttons."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import Http404
from django.urls import reverse

from budgets.bench.forms import AdjustmentForm, DeviationForm
from budgets.bench.tables import RunFilters, RunTable, listed_runs
from budgets.methods import Breach
from budgets.methods.format.setup_schema import RunInput
from budgets.methods.outcome import PointOutcome
from budgets.methods.planning.breach import amount
from budgets.models import Deviation, ReadingImport, Result, ResultBasis, Run
from budgets.readings.history import Logged, changes_of, outliers_of
from budgets.runs import workflow
from budgets.runs.cautions import cautions_of
from budgets.runs.inputs import Inputs
from budgets.runs.pages import OnOpenRun, OnRun
from budgets.runs.results import why_stale
from budgets.runs.setup import Choice, set_up_run
from budgets.runs.submission_checks import SubmissionCheck, check_submission
from budgets.runs.workflow import record_deviation, withdraw_deviation
from equipment.models import CalibrationRecord, Equipment
from labcal.jobs.services import latest_job
from labcal.models import Job
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.lists import ListPage
from labcal.web.pages import Action, Link, OnRecord, Page


class RunList(ListPage[Run]):
    title = "Runs"
    when_empty = "There are no runs yet. Start one for an item, from an approved procedure."
    links = [Link("Start a run", "run-start", "primary")]
    table_class = RunTable
    filters_class = RunFilters
    records = listed_runs()


@dataclass(frozen=True)
class StandardRow:
    role: str
    equipment: Equipment
    channel: str
    records: list[CalibrationRecord]


class RunPage(OnRun, Page):
    template_name = "budgets/runs/run.html"

    def title(self) -> str:
        return f"{self.record}: {self.record.equipment}"

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(self.record)

    @cached_property
    def submission_check(self) -> SubmissionCheck:
        return check_submission(self.inputs) if self.record.is_open else SubmissionCheck([], [])

    @cached_property
    def unread(self) -> list[Breach]:
        """The series that are still empty, which is no fault in a run that is under way."""
        found = self.submission_check.breaches
        return [
            breach for breach in found if not breach.waivable and breach.key.startswith("count/")
        ]

    @cached_property
    def blocking(self) -> list[Breach]:
        return [
            b for b in self.submission_check.breaches if not b.waivable and b not in self.unread
        ]

    @property
    def waivable(self) -> list[Breach]:
        return [breach for breach in self.submission_check.breaches if breach.waivable]

    @cached_property
    def cautions(self) -> list[str]:
        return cautions_of(self.inputs)

    @cached_property
    def outliers(self) -> list[str]:
        return outliers_of(self.record) if self.record.is_open and not self.blocking else []

    @cached_property
    def stale(self) -> list[str]:
        run = self.record
        return why_stale(run.result) if run.result and run.state == Run.State.SUBMITTED else []

    @property
    def job(self) -> Job | None:
        return latest_job(self.record) if self.record.state == Run.State.SUBMITTED else None

    @cached_property
    def siblings(self) -> list[Run]:
        others = self.record.sitting.runs.exclude(pk=self.record.pk)
        return list(others.select_related("equipment").order_by("pk"))

    @property
    def files(self) -> list[ReadingImport]:
        return list(self.record.sitting.imports.select_related("file"))

    @cached_property
    def changes(self) -> list[Logged]:
        return changes_of(self.record)

    @property
    def inspection(self) -> list[tuple[str, bool | None]]:
        lines = self.inputs.method.inspection
        return [(line.title, self.record.inspection.get(line.name)) for line in lines]

    @property
    def entries(self) -> list[tuple[str, str]]:
        """The conditions and parameters that were entered."""
        run, method = self.record, self.inputs.method
        given = [(entry, run.sitting.conditions.get(entry.name)) for entry in method.conditions]
        given += [(e, run.parameters.get(e.name)) for e in method.parameters if not e.text]
        texts = [(e.title, run.parameters.get(e.name, "")) for e in method.parameters if e.text]
        numbers = [(entry.title, amount(text, self._unit(entry))) for entry, text in given if text]
        return numbers + [(title, text) for title, text in texts if text]

    def _unit(self, entry: RunInput) -> str:
        return "" if entry.unit == "1" else entry.unit or self.record.sitting.unit

    @property
    def standards(self) -> list[StandardRow]:
        titles = {role.name: role.title for role in self.inputs.method.roles}
        return [
            StandardRow(
                titles[use.role], use.equipment, Choice.of(use).part, self._records(use.equipment)
            )
            for use in self.inputs.uses
        ]

    def _records(self, standard: Equipment) -> list[CalibrationRecord]:
        """Those that the result rests on or, until there is one, those in force."""
        if not self.record.result:
            return list(self.inputs.standings[standard.pk].records)
        own = (b for b in self._bases if standard.pk in (b.equipment_id, b.equipment.part_of_id))
        return list(dict.fromkeys(basis.record for basis in own if basis.record))

    @cached_property
    def _bases(self) -> list[ResultBasis]:
        bases = ResultBasis.objects.filter(result=self.record.result_id or 0)
        return list(bases.select_related("record", "equipment"))


class Submit(OnRun, Action):
    access = Permission.CALIBRATE
    done_message = "The run is submitted."

    def perform(self) -> Run:
        return workflow.submit_run(self.actor, self.record)


class Recall(OnRun, Action):
    access = Permission.CALIBRATE
    done_message = "The run is back at the bench."

    def perform(self) -> Run:
        return workflow.recall_run(self.actor, self.record)


class Cancel(OnOpenRun[ReasonForm]):
    form_class = ReasonForm
    title = "Cancel the run"
    intro = "Its readings stay on record. If it is an amendment, the original certificate stands."
    submit_label = "Cancel the run"
    done_message = "Cancelled."

    def perform(self, form: ReasonForm) -> Run:
        return workflow.cancel_run(self.actor, self.record, form.cleaned_data["reason"])


class Adjust(OnOpenRun[AdjustmentForm]):
    form_class = AdjustmentForm
    intro = (
        "Finish the readings as found, adjust the item, and read it again as left. A test or "
        "channel that you do not read again stands as found."
    )
    done_message = ""

    def title(self) -> str:
        return f"Record an adjustment of {self.record.equipment}"

    def get_initial(self) -> dict[str, Any]:
        return {"adjustment": self.record.adjustment}

    def perform(self, form: AdjustmentForm) -> str:
        run = set_up_run(self.actor, self.record, form.cleaned_data)
        return reverse("bench", args=[run.pk]) + ("?set=as_left" if run.adjustment else "")


class AddDeviation(OnOpenRun[DeviationForm]):
    form_class = DeviationForm
    title = "Record a deviation"
    intro = "The reviewer sees it, and the certificate prints it."
    done_message = "The deviation is recorded."

    def get_form_kwargs(self) -> dict[str, Any]:
        found = check_submission(Inputs(self.record)).breaches
        return super().get_form_kwargs() | {"breaches": [b for b in found if b.waivable]}

    def perform(self, form: DeviationForm) -> Run:
        record_deviation(self.actor, self.record, **form.cleaned_data)
        return self.record


class WithdrawDeviation(OnRecord[Deviation], Action):
    access = Permission.CALIBRATE
    records = Deviation.objects.all()
    done_message = "The deviation is withdrawn."

    def perform(self) -> Run:
        withdraw_deviation(self.actor, self.record)
        return self.record.run


class PointBudget(OnRecord[Result], Page):
    """One budget of a result, fetched when it is unfolded: a run can have hundreds."""

    template_name = "budgets/results/budget.html"
    records = Result.objects.defer("stored_facts")

    @cached_property
    def point(self) -> PointOutcome:
        reading_set, test, row = (self.kwargs[name] for name in ("set", "test", "row"))
        try:
            point: PointOutcome = self.record.outcome.sets[reading_set].tests[test].points[row]
        except IndexError as error:
            raise Http404 from error
        if point.result is None:
            raise Http404
        return point

    def get_context_data(self, **kwargs: object) -> dict[str, object]:
        return {"result": self.point.result}
