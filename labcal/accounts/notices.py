"""Telling users of changes to their accounts, in the pages and by e-mail."""

from labcal.accounts import mail
from labcal.accounts.history import Credentials, described
from labcal.audit import trail
from labcal.jobs.services import enqueue
from labcal.models import AuditEvent, Job, User
from labcal.roles import Permission
from labcal.service import service


def tell_owner(actor: User | None, user: User) -> None:
    """Call it in the service's transaction, right after the event of the change."""
    User.objects.filter(pk=user.pk).update(has_unseen_changes=True)
    event = trail.events_of(user).latest("pk")
    if mail.can_send_email() and _earlier_addresses(user, event):
        title = f"E-mail to {user} about a changed account"
        enqueue(actor or user, f"{__name__}.send_notice", event, title)


def send_notice(job: Job) -> None:
    event = AuditEvent.objects.get(pk=job.subject_id)
    user = User.objects.get(pk=event.subject_id or 0)
    context = {"user": user, "event": event, "what": described(event, user)}
    for address in _earlier_addresses(user, event):
        mail.send(address, "Your LabCal account was changed", "changed.txt", context)


@service(Permission.READ)
def mark_seen(actor: User) -> None:
    if User.objects.filter(pk=actor.pk, has_unseen_changes=True).update(has_unseen_changes=False):
        trail.note(actor, "user.changes_seen", actor)
    actor.refresh_from_db()


def _earlier_addresses(user: User, event: AuditEvent) -> list[str]:
    # The known one too, or changing the address first would divert all later notices.
    then = Credentials.of(user, before=event)
    return sorted({then.known_address, then.address} - {""})
