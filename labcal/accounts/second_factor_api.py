from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.accounts import second_factor
from labcal.accounts.api import IdentityBody
from labcal.rest.actions import post_action
from labcal.rest.serializers import Body
from labcal.rest.views import Endpoint
from labcal.roles import Permission


class EnrolmentBody(Body):
    password = serializers.CharField(trim_whitespace=False)


class CodeBody(Body):
    one_time_password = serializers.CharField(max_length=64)


class EnrolmentSerializer(serializers.Serializer[object]):
    secret = serializers.CharField(allow_null=True, help_text="In base 32. Shown this once.")
    otpauth_url = serializers.CharField(allow_null=True, help_text="The text of the QR code.")


class RecoveryCodesSerializer(serializers.Serializer[object]):
    recovery_codes = serializers.ListField(
        child=serializers.CharField(), allow_null=True, help_text="Shown this once."
    )


class OwnSecondFactor(Endpoint, viewsets.ViewSet):
    """The caller's authenticator app and recovery codes."""

    write_access = Permission.READ
    secret_fields = ("secret", "otpauth_url", "recovery_codes")

    @extend_schema(request=EnrolmentBody, responses={201: EnrolmentSerializer})
    def create(self, request: Request) -> Response:
        factor = second_factor.start_enrolment(self.actor, request, **self.parsed(EnrolmentBody))
        address = second_factor.app_address(factor)
        return Response({"secret": factor.secret, "otpauth_url": address}, status=201)

    @post_action(CodeBody, RecoveryCodesSerializer, detail=False)
    def confirm(self, request: Request) -> Response:
        """Switch it on with a first code from the app."""
        codes = second_factor.finish_enrolment(self.actor, **self.parsed(CodeBody))
        return Response({"recovery_codes": codes})

    @post_action(IdentityBody, RecoveryCodesSerializer, detail=False, url_path="recovery-codes")
    def recovery_codes(self, request: Request) -> Response:
        """Replace the recovery codes."""
        codes = second_factor.renew_recovery_codes(self.actor, request, **self.parsed(IdentityBody))
        return Response({"recovery_codes": codes})

    @post_action(IdentityBody, {204: None}, detail=False)
    def remove(self, request: Request) -> Response:
        second_factor.remove_in_person(self.actor, self.actor, request, **self.parsed(IdentityBody))
        return Response(status=204)
