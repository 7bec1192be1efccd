from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from budgets.bench import serializers as shapes
from budgets.bench.tables import RunFilters
from budgets.models import Run
from budgets.readings.api import ReadingActions
from budgets.runs import setup, starting, workflow
from budgets.runs.cautions import cautions_of
from budgets.runs.inputs import Inputs
from budgets.runs.points import Point, set_points
from budgets.runs.submission_checks import check_submission
from budgets.runs.suggestions import offers_for, procedures_for
from budgets.runs.workflow import record_deviation, withdraw_deviation
from labcal.errors import Conflict, Refusal
from labcal.rest.actions import get_action, post_action
from labcal.rest.serializers import ReasonBody
from labcal.roles import Permission
from labcal.service import writing

UNLISTED: dict[str, Any] = {"filter_backends": (), "pagination_class": None}


class Runs(ReadingActions):
    write_access = Permission.CALIBRATE
    queryset = Run.objects.select_related("sitting").prefetch_related("sitting__uses", "deviations")
    serializer_class = shapes.RunSerializer
    filterset_class = RunFilters

    @extend_schema(request=shapes.NewRunBody)
    def create(self, request: Request) -> Response:
        """Start a run, with as much of its set-up as is known. Points are suggested if left out."""
        fields = self.parsed(shapes.NewRunBody)
        item, procedure, sitting = (
            fields.pop(n, None) for n in ("equipment", "procedure", "joins")
        )
        with writing():
            if sitting and procedure not in (None, sitting.procedure):
                raise Refusal(f"{sitting} follows {sitting.procedure}.", field="procedure")
            if sitting:
                run = starting.add_run(self.actor, sitting, item)
            elif procedure:
                day = fields.get("sitting", {}).get("day")
                run = starting.start_run(self.actor, procedure, item, day)
            else:
                raise Refusal("Name a procedure, or a sitting to join.", field="procedure")
            return self.shown(self._set_up(run, fields), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Day, place, conditions and standards change for every run of the sitting."""
        run = self.get_object()
        fields, revision = self.parsed_changes(run)
        with writing():
            return self.shown(self._set_up(run, fields, revision))

    def _set_up(self, run: Run, fields: dict[str, Any], revision: int | None = None) -> Run:
        shared, points = fields.pop("sitting", {}), fields.pop("points", None)
        inspection, reason = fields.pop("inspection", None), fields.pop("reason", "")
        run.sitting.refresh_from_db()
        if shared.pop("revision", None) not in (None, run.sitting.revision):
            raise Conflict("The sitting has changed since you read it.", field="sitting_revision")
        setup.set_up_run(self.actor, run, {}, revision)  # The next step may revise the run.
        self._set_up_sitting(run, shared, fields.pop("order_of_use", None))
        setup.set_up_run(self.actor, run, fields)
        if points is not None:
            set_points(self.actor, run, [_point(each) for each in points])
        if inspection:
            setup.inspect(self.actor, run, inspection, reason)
        return self.get_queryset().get(pk=run.pk)

    def _set_up_sitting(self, run: Run, shared: dict[str, Any], order: object) -> None:
        uses = shared.pop("uses", None)
        setup.set_up_sitting(self.actor, run.sitting, shared)
        if order is not None:  # It belongs to the day, and decides which standards can be chosen.
            setup.set_up_run(self.actor, run, {"order_of_use": order})
        if uses is not None:
            choices = [setup.Choice(**_complete(use, "role", "equipment")) for use in uses]
            setup.choose_standards(self.actor, run.sitting, choices)

    @get_action(
        shapes.FittingProcedureSerializer(many=True),
        query=shapes.ItemQuery,
        detail=False,
        url_path="suggested-procedures",
        **UNLISTED,
    )
    def suggested_procedures(self, request: Request) -> Response:
        """The approved procedures that can measure an item, the likeliest first."""
        query = self.parsed_query(shapes.ItemQuery)
        found = procedures_for(query["equipment"])
        return Response(shapes.FittingProcedureSerializer(found, many=True).data)

    @get_action(shapes.CandidateSerializer(many=True), url_path="suggested-standards", **UNLISTED)
    def suggested_standards(self, request: Request, pk: str) -> Response:
        rows = (
            {
                **vars(each) | vars(each.choice),
                "equipment": each.choice.equipment.pk,
                "suggested": each.choice in offer.suggested,
            }
            for offer in offers_for(self.get_object())
            for each in offer.candidates
        )
        return Response(shapes.CandidateSerializer(list(rows), many=True).data)

    @get_action(OpenApiTypes.OBJECT)
    def plan(self, request: Request, pk: str) -> Response:
        """What the run asks for.

        `inspection` holds pairs of name and wording. `conditions`, `parameters` and `roles` each
        have a `name`. A reading belongs to one of the `tests` by `name`, to one of its `points` by
        `key`, and to one of its `series` by `name`, which needs `least` readings.
        """
        return Response(asdict(Inputs(self.get_object()).plan))

    @get_action(shapes.BreachSerializer(many=True), **UNLISTED)
    def breaches(self, request: Request, pk: str) -> Response:
        """What keeps the run from being submitted."""
        found = check_submission(Inputs(self.get_object())).breaches
        return Response(shapes.BreachSerializer(found, many=True).data)

    @get_action(shapes.CautionSerializer(many=True), **UNLISTED)
    def cautions(self, request: Request, pk: str) -> Response:
        """What should be known about its standards, though it blocks nothing."""
        return Response([{"message": each} for each in cautions_of(Inputs(self.get_object()))])

    @post_action(shapes.DeviationBody)
    def deviations(self, request: Request, pk: str) -> Response:
        record_deviation(self.actor, self.get_object(), **self.parsed(shapes.DeviationBody))
        return self.shown(self.get_object())

    @extend_schema(parameters=[OpenApiParameter("deviation", int, "path")], responses={204: None})
    @action(["delete"], detail=True, url_path=r"deviations/(?P<deviation>[0-9]{1,18})")
    def deviation(self, request: Request, pk: str, deviation: str) -> Response:
        withdraw_deviation(
            self.actor, get_object_or_404(self.get_object().deviations, pk=deviation)
        )
        return Response(status=204)

    @post_action()
    def submit(self, request: Request, pk: str) -> Response:
        """A worker then calculates it: `result` is set when that is done."""
        return self.shown(workflow.submit_run(self.actor, self.get_object()))

    @post_action()
    def recall(self, request: Request, pk: str) -> Response:
        return self.shown(workflow.recall_run(self.actor, self.get_object()))

    @post_action(ReasonBody)
    def cancel(self, request: Request, pk: str) -> Response:
        reason = self.parsed(ReasonBody)["reason"]
        return self.shown(workflow.cancel_run(self.actor, self.get_object(), reason))

    @get_action(shapes.RunResultSerializer)
    def result(self, request: Request, pk: str) -> Response:
        if (result := self.get_object().result) is None:
            raise Http404("This run has no results yet.")
        return Response(shapes.RunResultSerializer(result).data)


def _point(fields: Mapping[str, Any]) -> Point:
    return Point(**_complete(fields, "test", "key" if "key" in fields else "nominal"))


def _complete(fields: Mapping[str, Any], *required: str) -> Mapping[str, Any]:
    # In a PATCH the serializers let every field be missing, those of list members too.
    if missing := [name for name in required if name not in fields]:
        raise Refusal(f"Each point and standard needs its “{missing[0]}”.", field=missing[0])
    return fields
