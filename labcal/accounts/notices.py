"""Telling users of changes to their accounts, in the pages and by e-mail."""

from django.template.loader import render_to_string

from labcal.accounts.history import NAMESAKE_ADDED, Credentials, described
from labcal.accounts.names import namesakes_of
from labcal.audit import trail
from labcal.models import AuditEvent, User
from labcal.outbox.mail import can_send_email, queue_mail
from labcal.outbox.text import one_line
from labcal.roles import Permission
from labcal.service import service


def tell_owner(user: User) -> None:
    """Call it in the service's transaction, right after the event of the change."""
    User.objects.filter(pk=user.pk).update(has_unseen_changes=True)
    event = trail.events_of(user).latest("pk")
    if can_send_email():
        context = {
            "time": event.time,
            "who": one_line(event.actor_name) if event.actor_id else "Someone on the server",
            "what": one_line(described(event, user)),
        }
        text = render_to_string("labcal/accounts/changed.txt", context)
        for address in _earlier_addresses(user, event):
            queue_mail(address, "Your LabCal account was changed", text, about=user)


def tell_namesakes(actor: User, user: User) -> None:
    """Call it in the transaction that gave the user this name."""
    for other in namesakes_of(user):
        if other.is_active and other != actor:
            trail.note(actor, NAMESAKE_ADDED, other, reason=f"{user.full_name} ({user.username})")
            tell_owner(other)


@service(Permission.READ)
def mark_seen(actor: User) -> None:
    if User.objects.filter(pk=actor.pk, has_unseen_changes=True).update(has_unseen_changes=False):
        trail.note(actor, "user.changes_seen", actor)
    actor.refresh_from_db()


def _earlier_addresses(user: User, event: AuditEvent) -> list[str]:
    # The known one too, or changing the address first would divert all later notices.
    then = Credentials.of(user, before=event)
    return sorted({then.known_address, then.address} - {""})
