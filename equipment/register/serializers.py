from rest_framework import serializers

from equipment.history.events import PLAIN_KINDS
from equipment.instrument_models.serializers import RangeSerializer, range_rows
from equipment.models import Attachment, Equipment, Event, Schedule
from equipment.models.validators import MAX_CHANNELS
from equipment.register.forms import FORM_FIELDS
from equipment.register.timeline import KINDS
from labcal.rest.serializers import Body, EditableSerializer, ReasonBody, RecordSerializer


class EquipmentSerializer(EditableSerializer[Equipment]):
    channels = serializers.ListField(
        child=serializers.CharField(), max_length=MAX_CHANNELS, required=False
    )
    properties = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text='Figures that procedures draw on, such as {"volume": "250 l"}.',
    )
    own_fields = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text='The lab\'s own texts by name, such as {"Cost centre": "4711"}.',
    )
    ranges = range_rows()
    all_ranges = RangeSerializer(
        many=True, read_only=True, help_text="The first range and `ranges`, or else the model's."
    )

    class Meta:
        model = Equipment
        extra_kwargs = {
            "name": {"required": False, "help_text": "Needed unless the model is known."}
        }
        fields = [
            "id",
            *FORM_FIELDS,
            "ranges",
            "all_ranges",
            "status",
            "due_on",
            "expires_on",
            "revision",
        ]


class EquipmentChangeBody(EquipmentSerializer):
    reason = serializers.CharField(
        required=False, max_length=2000, help_text="For the audit trail."
    )

    class Meta(EquipmentSerializer.Meta):
        fields = [*EquipmentSerializer.Meta.fields, "reason"]


class StatusBody(ReasonBody):
    status = serializers.ChoiceField(Equipment.Status.choices)
    day = serializers.DateField(required=False, help_text="Today by default.")


class MoveBody(Body):
    location = serializers.CharField(max_length=200)
    day = serializers.DateField(required=False, help_text="Today by default.")
    text = serializers.CharField(max_length=2000, required=False, allow_blank=True)
    makes_due = serializers.BooleanField(required=False)


class EventBody(Body):
    equipment = serializers.PrimaryKeyRelatedField(queryset=Equipment.objects.all())
    kind = serializers.ChoiceField([(kind.value, kind.label) for kind in PLAIN_KINDS])
    text = serializers.CharField(max_length=2000)
    day = serializers.DateField(required=False, help_text="Today by default.")
    schedule = serializers.PrimaryKeyRelatedField(queryset=Schedule.objects.all(), required=False)
    makes_due = serializers.BooleanField(required=False)
    takes_out_of_use = serializers.BooleanField(required=False, help_text="Quarantines the item.")


class EquipmentEventSerializer(RecordSerializer[Event]):
    kind = serializers.CharField()

    class Meta:
        model = Event
        fields = [
            *("id", "equipment", "kind", "day", "text", "before", "after"),
            *("makes_due", "schedule", "voids", "recorded_by"),
        ]


class TimelineQuery(serializers.Serializer[None]):
    kind = serializers.ChoiceField(list(KINDS), required=False)
    q = serializers.CharField(max_length=200, required=False, help_text="Words to search for.")


class TimelineEntrySerializer(Body):
    day = serializers.DateField()
    kind = serializers.CharField()
    text = serializers.CharField()
    outcome = serializers.CharField(allow_blank=True)
    by = serializers.CharField()
    record = serializers.IntegerField(allow_null=True, help_text="The calibration record's id.")
    event = serializers.IntegerField(allow_null=True, help_text="The event's id.")


class AttachmentSerializer(RecordSerializer[Attachment]):
    name = serializers.CharField(source="file.name")
    size = serializers.IntegerField(source="file.size")
    sha256 = serializers.CharField(source="file.sha256")

    class Meta:
        model = Attachment
        fields = ["id", "equipment", "name", "size", "sha256", "description", "is_current"]


class AttachmentBody(Body):
    equipment = serializers.PrimaryKeyRelatedField(queryset=Equipment.objects.all())
    file = serializers.FileField()
    description = serializers.CharField(max_length=200, required=False, allow_blank=True)
