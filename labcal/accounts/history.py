"""What the audit trail tells of an account: who else changed it, and whose address it has."""

from dataclasses import dataclass, field

from django.db.models import QuerySet

from labcal.audit import trail
from labcal.models import AuditEvent, User

CREATED = "user.created"
CHANGED = "user.changed"
# Without an actor, it was set on the server or, if the event has a reason, by a reset link.
PASSWORD_SET = "user.password_set"
ADDRESS_CONFIRMED = "user.address_confirmed"
FACTOR_REMOVED = "user.second_factor_removed"
NAMESAKE_ADDED = "user.namesake_added"

_IDENTIFYING = {"full_name": "name", "email": "e-mail address"}
_DEEDS = {
    PASSWORD_SET: "Set the password of {}",
    ADDRESS_CONFIRMED: "Confirmed the e-mail address",
    "second_factor.confirmed": "Set up a second factor",
    "certificate.issued": "Signed {}",
}


@dataclass(frozen=True)
class AccountChange:
    event: AuditEvent
    what: str


def changes_by_others(user: User) -> list[AccountChange]:
    """Those that could let someone act in the user's name, oldest first."""
    events = _events(user).exclude(actor=user)
    return [AccountChange(event, what) for event in events if (what := described(event, user))]


def latest_deeds(user: User, count: int = 10) -> list[AccountChange]:
    """What took the user's password, newest first. Only the user can tell if it was another."""
    events = AuditEvent.objects.filter(actor=user, action__in=_DEEDS).defer("before", "after")
    return [
        AccountChange(event, _DEEDS[event.action].format(event.subject_name))
        for event in events.order_by("-pk")[:count]
    ]


def described(event: AuditEvent, user: User) -> str:
    """Empty for an event that has no bearing on who can act as the user."""
    if event.action == PASSWORD_SET:
        return f"{'Reset' if _is_reset(event) else 'Set'} the password of {user.username}"
    if event.action == FACTOR_REMOVED:
        return f"Removed the second factor of {user.username}"
    if event.action == NAMESAKE_ADDED:
        return f"Gave another account a name that reads like that of {user.username}"
    before, after = event.before or {}, event.after or {}
    parts = [
        f"the {label} of {user.username} from “{before[name]}” to “{after[name]}”"
        for name, label in _IDENTIFYING.items()
        if name in before
    ]
    return f"Changed {' and '.join(parts)}" if parts else ""


@dataclass
class Credentials:
    """Whose the password and the address are, after the events replayed so far."""

    user: User
    # The event by which another user chose the present password; None if none did.
    password_given: AuditEvent | None = None
    address: str = ""
    is_first_address: bool = True
    is_address_confirmed: bool = False
    # The last confirmed address, or else the first: the best known way to the person.
    known_address: str = ""
    # Each time that such a password was replaced, which whoever gave it could have done too.
    handovers: list[AccountChange] = field(default_factory=list)
    _was_taken_over: bool = False
    _is_confirmation_doubtful: bool = False

    @classmethod
    def of(cls, user: User, before: AuditEvent | None = None) -> "Credentials":
        credentials, events = cls(user), _events(user)
        for event in events.filter(pk__lt=before.pk) if before else events:
            credentials._replay(event)
        return credentials

    @property
    def serves_for_reset(self) -> bool:
        # Whoever made the account gains nothing by its address while they know its password.
        is_as_given = self.is_first_address and self.password_given is not None
        return bool(self.address) and (self.is_address_confirmed or is_as_given)

    def _replay(self, event: AuditEvent) -> None:
        after = event.after or {}
        if event.action == CREATED:
            self.address = self.known_address = after["email"]
            self.password_given = event if event.actor_id else None
            self.is_address_confirmed = not event.actor_id
        elif event.action == CHANGED and "email" in after:
            # Even in the user's own name: a token or an open browser is enough for that.
            self.address = after["email"]
            self.is_first_address = self.is_address_confirmed = False
        elif event.action == ADDRESS_CONFIRMED:
            self.is_address_confirmed, self.known_address = True, self.address
            self._is_confirmation_doubtful = self._was_taken_over
        elif event.action == PASSWORD_SET:
            self._replay_password(event)

    def _replay_password(self, event: AuditEvent) -> None:
        if _is_reset(event):
            if self.is_address_confirmed:
                self.password_given = None
        elif event.actor_id in (None, self.user.pk):
            if event.actor_id and (given := self.password_given):
                what = f"Replaced the password that {given.actor_name} had set"
                self.handovers.append(AccountChange(event, what))
            self.password_given = None
        else:
            self.password_given, self._was_taken_over = event, True
            # Who sets a password can change it as the user, and then confirm an address. That
            # must not outlast the new password with which the user gets the account back.
            if self._is_confirmation_doubtful:
                self.is_address_confirmed = False


def _is_reset(event: AuditEvent) -> bool:
    return event.actor_id is None and bool(event.reason)


def _events(user: User) -> QuerySet[AuditEvent]:
    actions = (CREATED, CHANGED, PASSWORD_SET, ADDRESS_CONFIRMED, FACTOR_REMOVED, NAMESAKE_ADDED)
    return trail.events_of(user).filter(action__in=actions).order_by("pk")
