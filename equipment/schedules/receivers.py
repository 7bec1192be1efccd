from equipment.models import Reminders
from labcal.audit import trail
from labcal.models import User


def end_calendar_address(actor: User, user: User, **signal: object) -> None:
    for reminders in Reminders.objects.filter(user=user):
        trail.change(actor, "feed.revoked", reminders, {"feed_sha256": ""})
