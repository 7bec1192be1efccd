from rest_framework import serializers

from certificates.review.comparison import Change
from certificates.review.disposition import Disposition
from certificates.review.flags import Flag
from certificates.review.reviews import Review
from certificates.review.standards import StandardUsed
from labcal.accounts.api import WithCodeBody
from labcal.rest.serializers import Body


class ReviewFlagSerializer(serializers.Serializer[Flag]):
    kind = serializers.CharField()
    message = serializers.CharField()


class ChangeSincePreviousSerializer(serializers.Serializer[Change]):
    channel = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True)
    reading = serializers.DecimalField(None, None)
    correction = serializers.DecimalField(None, None, help_text="As found.")
    U = serializers.DecimalField(None, None)
    previous_reading = serializers.DecimalField(None, None, allow_null=True)
    previous_correction = serializers.DecimalField(
        None, None, allow_null=True, help_text="As left."
    )
    previous_U = serializers.DecimalField(None, None, allow_null=True)
    change = serializers.DecimalField(None, None, allow_null=True)
    change_U = serializers.DecimalField(None, None, allow_null=True)
    significant = serializers.BooleanField()


class StandardUsedSerializer(serializers.Serializer[StandardUsed]):
    role = serializers.CharField()
    equipment = serializers.IntegerField(source="equipment.pk")
    record = serializers.IntegerField(source="record.pk", allow_null=True)
    valid_until = serializers.DateField(allow_null=True)


class ReviewSerializer(serializers.Serializer[Review]):
    review_sha256 = serializers.CharField(source="sha256", help_text="Send it back to approve.")
    voided_by = serializers.ListField(
        child=serializers.CharField(), help_text="What has changed since the draft was prepared."
    )
    flags = ReviewFlagSerializer(many=True)
    previous_record = serializers.IntegerField(source="previous.pk", allow_null=True)
    changes = ChangeSincePreviousSerializer(many=True)
    standards = StandardUsedSerializer(many=True)
    snapshot = serializers.JSONField(source="certificate.snapshot")


class SignatureBody(WithCodeBody):
    password = serializers.CharField(trim_whitespace=False, write_only=True)
    review_sha256 = serializers.CharField(
        max_length=64, help_text="From `GET certificates/{id}/review/`: it binds the signature."
    )
    disposition = serializers.ChoiceField(
        Disposition.choices,
        required=False,
        help_text="With the review's flag `beyond_tolerance`: by default `quarantine`. With "
        "`limited`, any other value keeps the item in use as the flag says, which is the default.",
    )


class ReturnBody(Body):
    comment = serializers.CharField(max_length=2000)
