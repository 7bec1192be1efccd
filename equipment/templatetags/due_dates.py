from datetime import date

from django import template
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html

from equipment.models.schedule import due_state
from labcal.web.badges import badge

register = template.Library()


@register.filter
def due(day: date | None) -> str:
    """A due date, marked if it is near or past."""
    if day is None:
        return "—"
    today = timezone.localdate()
    state = due_state(day, today)
    mark = "" if state == "in_date" else badge(state, "Due today" if day == today else "")
    return format_html('<span class="nowrap">{}</span> {}', date_format(day), mark)
