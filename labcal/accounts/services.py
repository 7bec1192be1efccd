"""Users and their passwords. A user is deactivated, never deleted."""

from collections.abc import Mapping, Sequence

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from labcal.accounts import history, tokens
from labcal.accounts.notices import tell_namesakes, tell_owner
from labcal.accounts.passwords import end_logins, lift_lock_outs
from labcal.accounts.second_factor import confirm_identity
from labcal.accounts.signals import access_ended
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import LabProfile, User
from labcal.roles import Permission, Role
from labcal.service import require, service, writing


def setup_token() -> str:
    """The secret in the link that creates the first administrator, while there is no user."""
    return salted_hmac("labcal.setup", "first administrator", algorithm="sha256").hexdigest()[:40]


def create_first_administrator(
    *, username: str, full_name: str, password: str, email: str = ""
) -> User:
    with writing():
        if User.objects.exists():
            raise Refusal("This lab has its administrator already.")
        return create_administrator(
            username=username, full_name=full_name, password=password, email=email
        )


def create_administrator(
    *, username: str, full_name: str, password: str | None, email: str = ""
) -> User:
    """For whoever runs commands on the server. Without a password, the user cannot log in yet."""
    user = User(username=username, full_name=full_name, email=email, roles=[Role.ADMINISTRATOR])
    if password is None:
        user.set_unusable_password()
    else:
        _hash_password(user, password)
    with writing():
        return trail.create(None, history.CREATED, user)


def create_user(
    actor: User,
    *,
    username: str,
    full_name: str,
    roles: Sequence[str],
    password: str,
    email: str = "",
) -> User:
    require(actor, Permission.ADMINISTER)
    user = User(username=username, full_name=full_name, email=email, roles=list(roles))
    _hash_password(user, password)
    with writing():
        trail.create(actor, history.CREATED, user)
        tell_namesakes(actor, user)
    return user


@service(Permission.ADMINISTER)
def update_user(
    actor: User, user: User, changes: Mapping[str, object], revision: int | None = None
) -> User:
    was = User.objects.get(pk=user.pk)
    trail.change(actor, history.CHANGED, user, changes, revision=revision)
    if not User.objects.allowed_to(Permission.ADMINISTER):
        raise Refusal("That would leave the lab without an active administrator.")
    if user.email != was.email or (user.full_name != was.full_name and actor != user):
        tell_owner(user)
    if user.full_name != was.full_name:
        tell_namesakes(actor, user)
    # On reactivation too: release 1 ended nothing when it deactivated a user.
    if user.is_active != was.is_active:
        _end_access(actor, user)
    return user


def user_named(username: str) -> User:
    if user := User.objects.filter(username=username).first():
        return user
    raise Refusal(f"There is no user named {username}.")


def change_password(
    actor: User,
    user: User,
    request: HttpRequest,
    *,
    current_password: str,
    password: str,
    one_time_password: str = "",
    revoke_tokens: bool = False,
) -> None:
    """It takes the actor's own password, or a token or an open browser would be enough to sign."""
    confirm_identity(actor, current_password, one_time_password, request, field="current_password")
    set_password(actor, user, password, revoke_tokens=revoke_tokens)


def set_password(
    actor: User | None, user: User, password: str, *, revoke_tokens: bool = False
) -> None:
    """Change one's own password or, as an administrator, another user's."""
    if actor is not None and actor != user:
        require(actor, Permission.ADMINISTER)
    _hash_password(user, password)
    with writing():
        _store_password(actor, user, revoke_tokens)
        # The example lab sets its passwords anew at each start.
        if actor != user and (actor or not LabProfile.current().is_demo):
            tell_owner(user)


def reset_password(user: User, origin: str, *, password: str, revoke_tokens: bool = False) -> None:
    """By a link. Nobody is credited, as only the address that it went to is known."""
    _hash_password(user, password)
    with writing():
        _store_password(None, user, revoke_tokens, f"By the link sent to {user.email}. {origin}")


def confirm_address(
    actor: User,
    request: HttpRequest | None,
    *,
    email: str,
    password: str,
    one_time_password: str = "",
) -> None:
    """Say that the address shown is one's own, so that it serves for a reset."""
    if given := history.Credentials.of(actor).password_given:
        raise Refusal(f"Change your password first: {given.actor_name} may know it.")
    confirm_identity(actor, password, one_time_password, request)
    with writing():
        actor.refresh_from_db()
        if not email or email != actor.email:
            raise Conflict(f"Your account's address is “{actor.email}”, not “{email}”.")
        trail.note(actor, history.ADDRESS_CONFIRMED, actor, reason=email)


def _store_password(actor: User | None, user: User, revoke_tokens: bool, reason: str = "") -> None:
    user.save(update_fields=["password"])
    trail.note(actor, history.PASSWORD_SET, user, reason=reason)
    lift_lock_outs(user)
    if revoke_tokens:
        tokens.revoke_all(actor, user, "The password was set anew.")


def _end_access(actor: User, user: User) -> None:
    end_logins(user)
    tokens.revoke_all(actor, user, "The user was deactivated.")
    access_ended.send(User, actor=actor, user=user)


def _hash_password(user: User, password: str) -> None:
    # Hashing is slow by design, so it happens before the transaction that holds up other writers.
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field="password") from error
    user.set_password(password)
