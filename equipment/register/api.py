from itertools import islice

from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.history.events import move_equipment, void_event
from equipment.history.status import change_status, report_event
from equipment.models import Attachment, Equipment, Event
from equipment.register import serializers as bodies
from equipment.register import services
from equipment.register.tables import EquipmentFilters
from equipment.register.timeline import TimelineEntry, timeline
from labcal.files import read_upload
from labcal.rest.actions import download_action, get_action, post_action
from labcal.rest.serializers import ReasonBody
from labcal.rest.views import Records
from labcal.roles import Permission


class Items(Records[Equipment]):
    write_access = Permission.EDIT_REGISTER
    queryset = Equipment.objects.prefetch_related("instrument_model")
    serializer_class = bodies.EquipmentSerializer
    filterset_class = EquipmentFilters
    ordering_fields = ("id", "asset_tag", "name", "kind", "serial", "location", "status", "due_on")

    def create(self, request: Request) -> Response:
        fields = self.parsed(bodies.EquipmentSerializer)
        return self.shown(services.register_equipment(self.actor, **fields), 201)

    @extend_schema(request=bodies.EquipmentChangeBody)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Change an item. A new location is recorded as a move today."""
        item = self.get_object()
        changes = self.parsed(bodies.EquipmentChangeBody, instance=item, partial=True)
        revision, reason = changes.pop("revision", None), changes.pop("reason", "")
        return self.shown(services.update_equipment(self.actor, item, changes, revision, reason))

    def destroy(self, request: Request, pk: str) -> Response:
        """Delete an item that has no history."""
        services.delete_equipment(self.actor, self.get_object())
        return Response(status=204)

    @post_action(bodies.StatusBody)
    def status(self, request: Request, pk: str) -> Response:
        item = self.get_object()
        return self.shown(change_status(self.actor, item, **self.parsed(bodies.StatusBody)))

    @post_action(bodies.MoveBody)
    def move(self, request: Request, pk: str) -> Response:
        item = self.get_object()
        move_equipment(self.actor, item, **self.parsed(bodies.MoveBody))
        return self.shown(item)

    @get_action(
        bodies.TimelineEntrySerializer(many=True), query=bodies.TimelineQuery, filter_backends=[]
    )
    def timeline(self, request: Request, pk: str) -> Response:
        """Calibrations, checks and events, newest first."""
        query = self.parsed_query(bodies.TimelineQuery)
        entries = self.paginate_queryset(_Entries(self.get_object(), **query))  # type: ignore[arg-type]
        return self.get_paginated_response(bodies.TimelineEntrySerializer(entries, many=True).data)


class _Entries:
    """A timeline that reads no more than the page that is sliced from it."""

    def __init__(self, item: Equipment, kind: str = "", q: str = "") -> None:
        self._item, self._kind, self._text = item, kind, q

    def __getitem__(self, page: slice) -> list[TimelineEntry]:
        entries = timeline(self._item, self._kind, page.stop, self._text)
        return list(islice(entries, page.start, page.stop))


class Events(Records[Event]):
    write_access = Permission.EDIT_REGISTER
    queryset = Event.objects.all()
    serializer_class = bodies.EquipmentEventSerializer
    filterset_fields = ("equipment",)

    @extend_schema(request=bodies.EventBody)
    def create(self, request: Request) -> Response:
        """Record maintenance, a repair, an adjustment, damage, a modification or a note."""
        return self.shown(report_event(self.actor, **self.parsed(bodies.EventBody)), 201)

    @post_action(ReasonBody, write_access=Permission.APPROVE)
    def void(self, request: Request, pk: str) -> Response:
        """Answers with the note that voids the event."""
        return self.shown(void_event(self.actor, self.get_object(), **self.parsed(ReasonBody)))


class Attachments(Records[Attachment]):
    write_access = Permission.EDIT_REGISTER
    queryset = Attachment.objects.select_related("file")
    serializer_class = bodies.AttachmentSerializer
    filterset_fields = ("equipment", "is_current")
    parser_classes = [MultiPartParser]

    file = download_action("file")

    @extend_schema(request=bodies.AttachmentBody)
    def create(self, request: Request) -> Response:
        fields = self.parsed(bodies.AttachmentBody)
        upload = fields.pop("file")
        file = {"name": upload.name, "content": read_upload(upload)}
        return self.shown(services.attach_file(self.actor, **fields, **file), 201)

    @post_action()
    def archive(self, request: Request, pk: str) -> Response:
        """Mark the file as out of date. It is kept."""
        return self.shown(services.archive_attachment(self.actor, self.get_object()))
