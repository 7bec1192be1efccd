import json
from dataclasses import asdict

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import TypeAdapter, ValidationError
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from budgets.methods.builtin import template, template_keys, template_text
from budgets.methods.format.differences import differences
from budgets.methods.planning.trial_sheet import TrialSheet
from budgets.models import Agreement, Authorisation, Comparison, Procedure, Validation
from budgets.procedures import agreements, datasheets, evidence, services, trial
from budgets.procedures import serializers as bodies
from budgets.procedures.faults import affected_runs
from budgets.procedures.schedules import apply_schedules
from budgets.procedures.services import toml_download
from budgets.procedures.tables import AgreementFilters, AuthorisationFilters, ProcedureFilters
from equipment.analysis.range_tables import read_datasheet
from equipment.analysis.ranges import DatasheetRow
from labcal.errors import Refusal
from labcal.files import named_file
from labcal.rest.actions import download_action, get_action, post_action
from labcal.rest.schema import file_response
from labcal.rest.serializers import ReasonBody
from labcal.rest.views import Records
from labcal.roles import Permission

_SHEET = TypeAdapter(TrialSheet)
_TRIAL = TypeAdapter(trial.Trial)


class Procedures(Records[Procedure]):
    write_access = Permission.APPROVE
    queryset = Procedure.objects.all()
    filterset_class = ProcedureFilters
    ordering_fields = ("id", "code", "title", "review_due")

    def get_serializer_class(self) -> type[BaseSerializer[Procedure]]:
        return bodies.ProcedureSummary if self.action == "list" else bodies.ProcedureSerializer

    @extend_schema(request=bodies.NewProcedureBody)
    def create(self, request: Request) -> Response:
        body = self.parsed(bodies.NewProcedureBody)
        if model := body.get("instrument_model"):
            rows = [DatasheetRow(**row) for row in body.get("datasheet", ())]
            chosen = (body["template"], model, body["code"], rows)
            return self.shown(datasheets.adopt_for_model(self.actor, *chosen), 201)
        if key := body.get("template"):
            return self.shown(services.adopt_template(self.actor, key, body["code"]), 201)
        return self.shown(services.create_procedure(self.actor, **body), 201)

    @extend_schema(request=bodies.DraftBody)
    def partial_update(self, request: Request, pk: str) -> Response:
        draft = self.get_object()
        return self.shown(services.edit_draft(self.actor, draft, **self.parsed(bodies.DraftBody)))

    def destroy(self, request: Request, pk: str) -> Response:
        """Discard a draft."""
        services.discard_draft(self.actor, self.get_object())
        return Response(status=204)

    @get_action(
        bodies.ProcedureTemplateSerializer(many=True),
        detail=False,
        pagination_class=None,
        filter_backends=[],
    )
    def templates(self, request: Request) -> Response:
        return Response(
            [
                {"key": key, "title": method.title, "kind": method.kind, "text": template_text(key)}
                for key in template_keys()
                for method in [template(key)]
            ]
        )

    @get_action(file_response("application/toml"))
    def toml(self, request: Request, pk: str) -> HttpResponse:
        return toml_download(self.get_object())

    @post_action(responses={201: bodies.ProcedureSerializer})
    def versions(self, request: Request, pk: str) -> Response:
        """Start the next version, as a draft copy of this one."""
        return self.shown(services.start_version(self.actor, self.get_object()), 201)

    @get_action(bodies.DifferenceSerializer(many=True), pagination_class=None, filter_backends=[])
    def differences(self, request: Request, pk: str) -> Response:
        """What differs from the last version; for a first version, from its template."""
        procedure = self.get_object()
        baseline = services.baseline_of(procedure)
        found = differences(baseline[1], procedure.method) if baseline else []
        return Response([asdict(each) for each in found])

    @get_action(
        bodies.KnownFaultSerializer(many=True),
        url_path="known-faults",
        pagination_class=None,
        filter_backends=[],
    )
    def known_faults(self, request: Request, pk: str) -> Response:
        """The faults that this version has from an earlier template, and the runs affected."""
        procedure = self.get_object()
        return Response(
            [
                {"key": fault.key, "template": fault.template, "message": fault.message}
                | {"runs": [run.pk for run in affected_runs(procedure, fault)]}
                for fault in procedure.known_faults
            ]
        )

    @post_action(bodies.DatasheetBody)
    def datasheet(self, request: Request, pk: str) -> Response:
        """Replace the datasheet of a draft."""
        draft, body = self.get_object(), self.parsed(bodies.DatasheetBody)
        rows = tuple(DatasheetRow(**row) for row in body.get("datasheet", ()))
        if "table" in body:
            ranges = services.ranges_served(draft)
            rows = read_datasheet(body["table"], ranges, decimal=body.get("decimal", ""))
        return self.shown(datasheets.set_datasheet(self.actor, draft, rows, body.get("revision")))

    @post_action(bodies.ApproveProcedureBody)
    def approve(self, request: Request, pk: str) -> Response:
        draft, body = self.get_object(), self.parsed(bodies.ApproveProcedureBody)
        return self.shown(services.approve_procedure(self.actor, draft, **body))

    @post_action(bodies.ProcedureReviewBody)
    def review(self, request: Request, pk: str) -> Response:
        procedure, body = self.get_object(), self.parsed(bodies.ProcedureReviewBody)
        return self.shown(services.record_review(self.actor, procedure, **body))

    @post_action(ReasonBody)
    def withdraw(self, request: Request, pk: str) -> Response:
        procedure, body = self.get_object(), self.parsed(ReasonBody)
        return self.shown(services.withdraw_procedure(self.actor, procedure, **body))

    @post_action(
        bodies.ApplySchedulesBody,
        responses={201: OpenApiTypes.OBJECT},
        write_access=Permission.EDIT_REGISTER,
    )
    def schedules(self, request: Request, pk: str) -> Response:
        """Give an item this procedure's default schedules. The answer lists their ids."""
        procedure, item = self.get_object(), self.parsed(bodies.ApplySchedulesBody)["equipment"]
        added = apply_schedules(self.actor, procedure, item)
        return Response({"schedules": [schedule.pk for schedule in added]}, status=201)

    @extend_schema(request=OpenApiTypes.OBJECT, responses=OpenApiTypes.OBJECT)
    @action(["get", "post"], detail=True, write_access=Permission.READ)
    def trial(self, request: Request, pk: str) -> Response:
        """Calculate the sample sheet, or a posted one in the same shape. Nothing is stored."""
        procedure = self.get_object()
        sheet = _sheet(request) if request.method == "POST" else trial.starting_sheet(procedure)
        tried = _TRIAL.dump_python(trial.try_on(procedure.method, sheet), mode="json")
        return Response({"sheet": asdict(sheet), **tried})


def _sheet(request: Request) -> TrialSheet:
    try:
        return _SHEET.validate_json(json.dumps(request.data, default=str), extra="forbid")
    except ValidationError as error:
        first = error.errors()[0]
        raise Refusal(f"{first['msg']}.", field=".".join(map(str, first["loc"])) or None) from error


class Validations(Records[Validation]):
    write_access = Permission.APPROVE
    queryset = Validation.objects.all()
    serializer_class = bodies.ValidationSerializer
    filterset_fields = ["procedure"]

    def create(self, request: Request) -> Response:
        body = self.parsed(self.serializer_class)
        return self.shown(evidence.record_validation(self.actor, body.pop("procedure"), body), 201)


class Comparisons(Records[Comparison]):
    write_access = Permission.APPROVE
    queryset = Comparison.objects.all()
    serializer_class = bodies.ComparisonSerializer
    filterset_fields = ["procedure"]

    def create(self, request: Request) -> Response:
        body = self.parsed(self.serializer_class)
        return self.shown(evidence.record_comparison(self.actor, body.pop("procedure"), body), 201)


class Authorisations(Records[Authorisation]):
    write_access = Permission.APPROVE
    queryset = Authorisation.objects.all()
    serializer_class = bodies.AuthorisationSerializer
    filterset_class = AuthorisationFilters
    ordering_fields = ("id", "valid_until")

    def create(self, request: Request) -> Response:
        body = self.parsed(self.serializer_class)
        if not (procedure := Procedure.objects.filter(code=body.pop("code")).first()):
            raise Refusal("There is no procedure with this code.", field="code")
        return self.shown(evidence.authorise(self.actor, procedure, **body), 201)

    @post_action(ReasonBody)
    def revoke(self, request: Request, pk: str) -> Response:
        granted, body = self.get_object(), self.parsed(ReasonBody)
        return self.shown(evidence.revoke_authorisation(self.actor, granted, **body))


class Agreements(Records[Agreement]):
    write_access = Permission.APPROVE
    queryset = Agreement.objects.all()
    serializer_class = bodies.AgreementSerializer
    filterset_class = AgreementFilters
    ordering_fields = ("id", "agreed_on")

    def create(self, request: Request) -> Response:
        body = self.parsed(self.serializer_class)
        file = named_file(body.pop("upload", None), "upload")
        return self.shown(agreements.record_agreement(self.actor, body, file), 201)

    @post_action(ReasonBody)
    def end(self, request: Request, pk: str) -> Response:
        agreement, body = self.get_object(), self.parsed(ReasonBody)
        return self.shown(agreements.end_agreement(self.actor, agreement, **body))

    file = download_action("file")
