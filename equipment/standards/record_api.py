"""REST for calibration records and studies."""

from dataclasses import replace
from typing import Any

from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.models import CalibrationRecord, Equipment, Study
from equipment.standards import functions, services, studies
from equipment.standards import serializers as bodies
from equipment.standards.columns import is_measure
from equipment.standards.first_interval import accept_with_interval
from equipment.standards.importing import import_dcc
from equipment.standards.pasted import read_points
from equipment.standards.services import OutsideCertificate, curve_of
from equipment.standards.tables import RecordFilters, StudyFilters
from equipment.trace.api import ChainSerializer, ImpactSerializer
from equipment.trace.chain import chain_of
from equipment.trace.impact import impact_of_record
from labcal.errors import Refusal
from labcal.files import NamedFile, named_file, read_upload
from labcal.rest.actions import download_action, get_action, post_action
from labcal.rest.serializers import ReasonBody
from labcal.rest.views import Records
from labcal.roles import Permission


class CalibrationRecords(Records[CalibrationRecord]):
    write_access = Permission.EDIT_REGISTER
    queryset = CalibrationRecord.objects.select_related(
        "equipment", "file", "dcc"
    ).prefetch_related("links_up")
    serializer_class = bodies.CalibrationRecordSerializer
    filterset_class = RecordFilters
    ordering_fields = ("id", "calibrated_on", "number")

    file = download_action("file")
    dcc = download_action("dcc")

    def create(self, request: Request) -> Response:
        """Add an outside certificate. It counts once a quality manager has accepted it."""
        fields = self.parsed(self.serializer_class)
        equipment = fields.pop("equipment")
        certificate = OutsideCertificate(**_with_table_read(fields, equipment, equipment.unit))
        return self.shown(services.add_outside_certificate(self.actor, equipment, certificate), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct an outside certificate that awaits acceptance."""
        record = self.get_object()
        changes, revision = self.parsed_changes(record)
        if changes.pop("equipment", record.equipment) != record.equipment:
            raise Refusal("A certificate cannot move to another item.", field="equipment")
        certificate = replace(
            OutsideCertificate.of(record),
            **_with_table_read(changes, record.equipment, record.unit),
        )
        return self.shown(
            services.correct_outside_certificate(
                self.actor, record, certificate, revision=revision or record.revision
            )
        )

    @post_action(
        bodies.DccBody,
        responses={201: bodies.CalibrationRecordSerializer},
        detail=False,
        url_path="import-dcc",
        parser_classes=[MultiPartParser],
    )
    def import_dcc(self, request: Request) -> Response:
        body = self.parsed(bodies.DccBody)
        dcc = NamedFile(body["dcc"].name, read_upload(body["dcc"], "dcc"))
        file = named_file(body.get("file"))
        item, columns = body["equipment"], body.get("columns")
        return self.shown(import_dcc(self.actor, item, dcc, file=file, columns=columns), 201)

    @post_action(bodies.RecordFileBody, parser_classes=[MultiPartParser])
    def attach(self, request: Request, pk: str) -> Response:
        record, file = self.get_object(), named_file(self.parsed(bodies.RecordFileBody)["file"])
        return self.shown(
            services.correct_outside_certificate(
                self.actor,
                record,
                OutsideCertificate.of(record),
                file=file,
                revision=record.revision,
            )
        )

    @post_action(bodies.AcceptanceBody, write_access=Permission.APPROVE)
    def accept(self, request: Request, pk: str) -> Response:
        body = self.parsed(bodies.AcceptanceBody)
        return self.shown(accept_with_interval(self.actor, self.get_object(), **body))

    @post_action(ReasonBody, write_access=Permission.APPROVE)
    def reject(self, request: Request, pk: str) -> Response:
        body = self.parsed(ReasonBody)
        return self.shown(services.reject_certificate(self.actor, self.get_object(), **body))

    @post_action(ReasonBody, write_access=Permission.APPROVE)
    def withdraw(self, request: Request, pk: str) -> Response:
        body = self.parsed(ReasonBody)
        return self.shown(
            services.withdraw_outside_certificate(self.actor, self.get_object(), **body)
        )

    @post_action(bodies.FunctionsBody, write_access=Permission.APPROVE, url_path="name-functions")
    def name_functions(self, request: Request, pk: str) -> Response:
        """Say which function the points of each test are of, where the record does not."""
        body = self.parsed(bodies.FunctionsBody)
        return self.shown(functions.name_functions(self.actor, self.get_object(), **body))

    @get_action(bodies.CurveSerializer)
    def curve(self, request: Request, pk: str) -> Response:
        """The Callendar-Van Dusen fit of the record's resistances."""
        return Response(bodies.CurveSerializer(curve_of(self.get_object())).data)

    @get_action(ChainSerializer)
    def traceability(self, request: Request, pk: str) -> Response:
        return Response(ChainSerializer(chain_of(self.get_object())).data)

    @get_action(ImpactSerializer)
    def impact(self, request: Request, pk: str) -> Response:
        """Every calibration that rests on this record, through any number of levels."""
        return Response(ImpactSerializer(impact_of_record(self.get_object())).data)


class Studies(Records[Study]):
    write_access = Permission.EDIT_REGISTER
    queryset = Study.objects.select_related("file")
    serializer_class = bodies.StudySerializer
    filterset_class = StudyFilters
    ordering_fields = ("id", "studied_on")

    file = download_action("file")

    def create(self, request: Request) -> Response:
        return self.shown(studies.add_study(self.actor, **self.parsed(self.serializer_class)), 201)

    @post_action(bodies.RecordFileBody, parser_classes=[MultiPartParser])
    def attach(self, request: Request, pk: str) -> Response:
        upload = self.parsed(bodies.RecordFileBody)["file"]
        file = NamedFile(upload.name, read_upload(upload))
        return self.shown(studies.attach_to_study(self.actor, self.get_object(), file))

    @post_action(ReasonBody, write_access=Permission.APPROVE)
    def withdraw(self, request: Request, pk: str) -> Response:
        body = self.parsed(ReasonBody)
        return self.shown(studies.withdraw_study(self.actor, self.get_object(), **body))


def _with_table_read(fields: dict[str, Any], item: Equipment, unit: str) -> dict[str, Any]:
    table, decimal = fields.pop("table", ""), fields.pop("decimal", "")
    columns = fields.pop("columns", {})
    if not table:
        return fields
    if fields.get("points") or fields.get("resistances"):
        raise Refusal("Give the points as a table or as a list, not both.", field="table")
    try:
        pasted = read_points(
            table,
            unit=fields.get("unit") or unit,
            decimal=decimal,
            columns=columns,
            measure=is_measure(item),
        )
    except Refusal as refusal:
        field = refusal.field if refusal.field in ("decimal", "columns") else "table"
        raise Refusal(refusal.message, field=field) from None
    notes = "\n".join(filter(None, [fields.get("notes"), *pasted.notes]))
    read = {"points": pasted.points, "resistances": pasted.resistances}
    return fields | read | ({"notes": notes} if notes else {})
