from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from labcal.accounts import history, notices, second_factor, services, tokens
from labcal.accounts.tables import UserFilters
from labcal.models import ApiToken, User
from labcal.rest.actions import get_action, post_action
from labcal.rest.serializers import Body, EditableSerializer, RecordSerializer
from labcal.rest.views import Records
from labcal.roles import Permission, Role


class UserSerializer(EditableSerializer[User]):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), min_length=1)

    class Meta:
        model = User
        fields = ["id", "username", "full_name", "email", "roles", "is_active", "revision"]
        read_only_fields = ["username"]


class NewUserBody(RecordSerializer[User]):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), min_length=1)
    password = serializers.CharField(trim_whitespace=False)

    class Meta:
        model = User
        fields = ["username", "full_name", "email", "roles", "password"]


class WithCodeBody(Body):
    one_time_password = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=64,
        write_only=True,
        help_text="If the caller has a second factor: a code from the app, or a recovery code.",
    )


class IdentityBody(WithCodeBody):
    password = serializers.CharField(trim_whitespace=False, help_text="The caller's own.")


class AddressBody(IdentityBody):
    email = serializers.CharField(help_text="The account's address, as the caller saw it.")


class AccountChangeSerializer(serializers.Serializer[history.AccountChange]):
    time = serializers.DateTimeField(source="event.time")
    who = serializers.CharField(source="event.actor_name")
    what = serializers.CharField()
    reason = serializers.CharField(source="event.reason", allow_blank=True)


class SecuritySerializer(serializers.Serializer[User]):
    has_second_factor = serializers.BooleanField()
    recovery_codes_left = serializers.IntegerField()
    address_serves_for_reset = serializers.BooleanField()
    has_unseen_changes = serializers.BooleanField()
    changes_by_others = AccountChangeSerializer(many=True)
    done_in_your_name = AccountChangeSerializer(many=True)

    def to_representation(self, instance: User) -> dict[str, Any]:
        factor = instance.second_factor
        return {
            "has_second_factor": bool(factor),
            "recovery_codes_left": len(factor.recovery_hashes) if factor else 0,
            "address_serves_for_reset": history.Credentials.of(instance).serves_for_reset,
            "has_unseen_changes": instance.has_unseen_changes,
            "changes_by_others": [
                AccountChangeSerializer(each).data for each in history.changes_by_others(instance)
            ],
            "done_in_your_name": [
                AccountChangeSerializer(each).data for each in history.latest_deeds(instance)
            ],
        }


class NewPasswordBody(WithCodeBody):
    current_password = serializers.CharField(trim_whitespace=False, help_text="The caller's own.")
    password = serializers.CharField(trim_whitespace=False)
    revoke_tokens = serializers.BooleanField(required=False, help_text="All of that user's.")


class Users(Records[User]):
    access = write_access = Permission.ADMINISTER
    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_class = UserFilters
    ordering_fields = ("id", "username", "full_name")

    @extend_schema(request=NewUserBody)
    def create(self, request: Request) -> Response:
        return self.shown(services.create_user(self.actor, **self.parsed(NewUserBody)), 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        user = self.get_object()
        return self.shown(services.update_user(self.actor, user, *self.parsed_changes(user)))

    @post_action(NewPasswordBody)
    def password(self, request: Request, pk: str) -> Response:
        user = self.get_object()
        services.change_password(self.actor, user, request, **self.parsed(NewPasswordBody))
        return self.shown(user)

    @post_action(
        NewPasswordBody, detail=False, url_path="me/password", write_access=Permission.READ
    )
    def own_password(self, request: Request) -> Response:
        services.change_password(self.actor, self.actor, request, **self.parsed(NewPasswordBody))
        return self.shown(self.actor)

    @post_action(IdentityBody, url_path="remove-second-factor")
    def remove_second_factor(self, request: Request, pk: str) -> Response:
        user = self.get_object()
        second_factor.remove_in_person(self.actor, user, request, **self.parsed(IdentityBody))
        return self.shown(user)

    @get_action(SecuritySerializer, detail=False, url_path="me/security", access=Permission.READ)
    def own_security(self, request: Request) -> Response:
        """The caller's second factor and address, and what others changed in the account."""
        return Response(SecuritySerializer(self.actor).data)

    @post_action(
        AddressBody, detail=False, url_path="me/confirm-address", write_access=Permission.READ
    )
    def own_address(self, request: Request) -> Response:
        services.confirm_address(self.actor, request, **self.parsed(AddressBody))
        return self.shown(self.actor)

    @post_action(detail=False, url_path="me/changes-seen", write_access=Permission.READ)
    def own_changes_seen(self, request: Request) -> Response:
        notices.mark_seen(self.actor)
        return self.shown(self.actor)

    @get_action(detail=False, access=Permission.READ)
    def me(self, request: Request) -> Response:
        return self.shown(self.actor)


class TokenSerializer(RecordSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "user", "name", "state", "created_at", "expires_at", "revoked_at"]
        read_only_fields = ["user", "created_at", "revoked_at"]


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(
        read_only=True, allow_null=True, help_text="Shown this once: a repeated request gets null."
    )

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]


class Tokens(Records[ApiToken]):
    write_access = Permission.READ
    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    secret_fields = ("token",)

    def get_queryset(self) -> QuerySet[ApiToken]:
        return tokens.tokens_visible_to(self.actor)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        wanted = self.parsed(TokenSerializer)
        if isinstance(request.auth, ApiToken):
            wanted["expires_at"] = tokens.expiry_within(request.auth, wanted.get("expires_at"))
        token, secret = tokens.issue_token(self.actor, self.actor, **wanted)
        return Response({**TokenSerializer(token).data, "token": secret}, status=201)

    @post_action()
    def revoke(self, request: Request, pk: str) -> Response:
        return self.shown(tokens.revoke_token(self.actor, self.get_object()))
