"""The pages that change an item."""

from functools import cached_property
from typing import Any

from django.utils import timezone

from equipment.analysis.range_tables import RANGE_COLUMNS, as_text
from equipment.history import events, status
from equipment.instrument_models.forms import RangesForm
from equipment.instrument_models.views import EditTables
from equipment.models import Attachment, Equipment, Event, Schedule
from equipment.register import forms, services
from labcal.files import read_upload
from labcal.roles import Permission
from labcal.web.forms import ReasonForm
from labcal.web.pages import Action, EditPage, FormPage, OnRecord

# What sets one item apart from its like.
_NOT_COPIED = {"asset_tag", "serial", "notes", "acquired_on", "own_fields"}


class AddEquipment(FormPage[forms.NewEquipmentForm]):
    access = Permission.EDIT_REGISTER
    form_class = forms.NewEquipmentForm
    title = "Register equipment"
    submit_label = "Register"
    done_message = "The item is registered."

    @cached_property
    def like(self) -> Equipment | None:
        tag = self.request.GET.get("like", "").replace("\0", "")
        return Equipment.objects.filter(asset_tag=tag).first()

    def get_initial(self) -> dict[str, Any]:
        query = self.request.GET
        initial: dict[str, Any] = {}
        if like := self.like:
            initial = {n: getattr(like, n) for n in forms.FORM_FIELDS if n not in _NOT_COPIED}
        asked = ("owner", "part_of", "use", "instrument_model")
        return initial | {name: query[name] for name in asked if name in query}

    def perform(self, form: forms.NewEquipmentForm) -> Equipment:
        fields = dict(form.cleaned_data)
        schedule = {name: fields.pop(name) for name in ("every", "period", "last_done_on")}
        ranges = self.like.ranges if self.like else []
        return services.register_equipment(self.actor, schedule, ranges=ranges, **fields)


class EditEquipment(EditPage[Equipment, forms.ChangedEquipmentForm]):
    access = Permission.EDIT_REGISTER
    template_name = "equipment/register/edit.html"
    form_class = forms.ChangedEquipmentForm
    records = Equipment.objects.all()
    title = "Edit equipment"

    def save(self, changes: dict[str, object], revision: int) -> Equipment:
        reason = str(changes.pop("reason"))
        return services.update_equipment(self.actor, self.record, changes, revision, reason)


class EditRanges(EditTables[Equipment, RangesForm]):
    form_class = RangesForm
    records = Equipment.objects.all()
    title = "Edit ranges"

    def intro(self) -> str:
        model = self.record.instrument_model
        return (
            f"Changes hold for this item only. With no rows, it takes those of {model}."
            if model
            else ""
        )

    def get_initial(self) -> dict[str, Any]:
        return {"ranges": as_text(self.record.all_ranges, RANGE_COLUMNS)}

    def save(self, changes: dict[str, Any], revision: int) -> Equipment:
        ranges, reason = changes["ranges"], changes["reason"]
        return services.set_ranges(self.actor, self.record, ranges, revision, reason)


class OnItem(OnRecord[Equipment]):
    access = Permission.EDIT_REGISTER
    records = Equipment.objects.all()

    def get_initial(self) -> dict[str, Any]:
        return {"day": timezone.localdate(), **self.request.GET.dict()}


class DeleteEquipment(OnItem, FormPage[ReasonForm]):
    form_class = ReasonForm
    title = "Delete equipment"
    intro = "Only an item registered by mistake can be deleted. One with any history is retired."
    submit_label = "Delete"
    done_message = "The item is deleted."

    def perform(self, form: ReasonForm) -> str:
        services.delete_equipment(self.actor, self.record, **form.cleaned_data)
        return "equipment-list"


class ChangeStatus(OnItem, FormPage[forms.StatusForm]):
    form_class = forms.StatusForm
    title = "Change status"
    done_message = "The status is changed."

    def intro(self) -> str:
        return f"The item is {self.record.get_status_display().lower()} now."

    def get_form(self, form_class: type[forms.StatusForm] | None = None) -> forms.StatusForm:
        form = super().get_form(form_class)
        form.offer(status.open_to(self.actor, self.record))
        return form

    def perform(self, form: forms.StatusForm) -> Equipment:
        return status.change_status(self.actor, self.record, **form.cleaned_data)


class MoveEquipment(OnItem, FormPage[forms.MoveForm]):
    form_class = forms.MoveForm
    title = "Record a move"
    done_message = "The move is recorded."

    def intro(self) -> str:
        return f"The item is at {self.record.location} now." if self.record.location else ""

    def perform(self, form: forms.MoveForm) -> Event:
        return events.move_equipment(self.actor, self.record, **form.cleaned_data)


class RecordEvent(OnItem, FormPage[forms.EventForm]):
    form_class = forms.EventForm
    title = "Record an event"
    intro = "An entry in the timeline is never changed. A quality manager can void a slip."
    done_message = "The event is in the timeline."

    def get_form(self, form_class: type[forms.EventForm] | None = None) -> forms.EventForm:
        form = super().get_form(form_class)
        form.offer(self.record.schedules.filter(kind=Schedule.Kind.MAINTENANCE, is_active=True))
        return form

    def perform(self, form: forms.EventForm) -> Event:
        return status.report_event(self.actor, self.record, **form.cleaned_data)


class VoidEvent(OnRecord[Event], FormPage[ReasonForm]):
    access = Permission.APPROVE
    form_class = ReasonForm
    records = Event.objects.select_related("equipment")
    title = "Void an event"
    intro = "It stays in the timeline, but bears on no due date. The location stays as it is."
    submit_label = "Void"
    done_message = "The event is void."

    def perform(self, form: ReasonForm) -> Event:
        return events.void_event(self.actor, self.record, **form.cleaned_data)


class AttachFile(OnItem, FormPage[forms.AttachmentForm]):
    form_class = forms.AttachmentForm
    title = "Attach a file"
    done_message = "The file is attached."

    def perform(self, form: forms.AttachmentForm) -> Attachment:
        upload, description = form.cleaned_data["file"], form.cleaned_data["description"]
        content = read_upload(upload)
        return services.attach_file(self.actor, self.record, upload.name, content, description)


class ArchiveAttachment(OnRecord[Attachment], Action):
    access = Permission.EDIT_REGISTER
    records = Attachment.objects.all()
    done_message = "The file is marked as out of date."

    def perform(self) -> Attachment:
        return services.archive_attachment(self.actor, self.record)
