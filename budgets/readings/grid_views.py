"""The bench page, and the two questions that its script asks. It saves through REST."""

import json
from functools import cached_property

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from budgets.methods import Breach
from budgets.methods.cells import CellValue
from budgets.methods.outcome import ReadingSet
from budgets.models import Reading, Run
from budgets.readings.datasheet_lines import Datasheet
from budgets.readings.grid import GridTable, runs_in_grid, tables_of
from budgets.readings.narrowing import inputs_at
from budgets.readings.provisional import shown_at, so_far
from budgets.readings.serializers import PreviewBody, ReadingSerializer, entry_of, points_named
from budgets.runs.addresses import owner_of
from budgets.runs.cautions import cautions_of
from budgets.runs.current_readings import standing
from budgets.runs.inputs import Inputs
from budgets.runs.pages import OnRun
from budgets.runs.submission_checks import check_submission
from labcal.errors import Refusal
from labcal.roles import Permission
from labcal.web.pages import Page


@method_decorator(never_cache, "dispatch")
class Bench(OnRun, Page):
    template_name = "budgets/readings/bench.html"
    statistics = (("mean", "Mean"), ("s", "s"), ("n", "n"))

    def title(self) -> str:
        return f"Readings of run {self.record.pk}"

    @property
    def set(self) -> ReadingSet:
        return "as_left" if self.request.GET.get("set") == "as_left" else "as_found"

    @cached_property
    def runs(self) -> list[Run]:
        return runs_in_grid(self.record, self.set)

    @cached_property
    def inputs(self) -> list[Inputs]:
        return Inputs.together(self.runs)

    @cached_property
    def has_adjustments(self) -> bool:
        return bool(runs_in_grid(self.record, "as_left"))

    @cached_property
    def uninspected(self) -> list[Run]:
        return [run for run in self.runs if run.is_open and not run.is_inspected]

    @cached_property
    def editable(self) -> bool:
        return self.actor.can(Permission.CALIBRATE) and any(run.is_open for run in self.runs)

    @cached_property
    def tables(self) -> list[tuple[GridTable, Datasheet | None]]:
        tables = tables_of(self.inputs, editable=self.editable)
        return [(table, Datasheet(table) if table.test.datasheet else None) for table in tables]

    @cached_property
    def breaches(self) -> list[tuple[Run, Breach]]:
        """What is wrong already, which is better known before the readings than after."""
        found = {
            breach.message: (each.run, breach)
            for each in reversed(self.inputs)
            if each.run.is_open and each.run.is_inspected
            for breach in check_submission(each).breaches
            if breach.stage != "readings"
        }
        return list(found.values())

    @cached_property
    def cautions(self) -> list[str]:
        at_the_bench = (each for each in self.inputs if each.run.is_open)
        return next(map(cautions_of, at_the_bench), [])

    @property
    def script_settings(self) -> dict[str, object]:
        return self.outbox_settings | {
            "set": self.set,
            "figuresUrl": reverse("bench-figures", args=[self.record.pk]),
            "readings": _standing_rows(self.record),
        }


@method_decorator(never_cache, "dispatch")
class BenchState(OnRun):
    """What the sitting's cells hold now, and who is logged in."""

    access = Permission.READ

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        rows = _standing_rows(self.record)
        return JsonResponse({"user": self.actor.pk, "token": get_token(request), "readings": rows})


class BenchFigures(OnRun):
    """Provisional figures and outliers, for each run in the grid. It stores nothing."""

    access = Permission.READ
    stores_nothing = True

    def post(self, request: HttpRequest, pk: int) -> HttpResponse:
        reading_set, typed, only = self._asked()
        points, outliers = [], []
        for inputs in inputs_at(runs_in_grid(self.record, reading_set), only):
            run = inputs.run
            found = so_far(inputs, reading_set, typed.get(run.pk, []) + typed.get(None, []), only)
            points += [shown_at(run, point) for point in found.points]
            outliers += [
                {**vars(cell), "run": owner_of(run, cell), "message": message}
                for cell, message in found.outliers.items()
            ]
        return JsonResponse({"points": points, "outliers": outliers})

    def _asked(
        self,
    ) -> tuple[ReadingSet, dict[int | None, list[CellValue]], set[tuple[str, str]] | None]:
        typed: dict[int | None, list[CellValue]] = {}
        try:
            sent = json.loads(self.request.body)
            owners = [each.pop("run") for each in sent["readings"]]
            if not (body := PreviewBody(data=sent)).is_valid():
                raise ValueError(body.errors)
            for owner, fields in zip(owners, body.validated_data["readings"], strict=True):
                typed.setdefault(owner, []).append(entry_of(fields))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise Refusal("The page sent something unreadable. Reload it.") from error
        return body.validated_data["set"], typed, points_named(body.validated_data["points"])


def _standing_rows(run: Run) -> object:
    rows = Reading.objects.filter(sitting=run.sitting_id).prefetch_related("entered_by")
    return ReadingSerializer(list(standing(rows).values()), many=True).data
