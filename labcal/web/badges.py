"""Statuses and verdicts as badges."""

from django.utils.html import format_html
from django.utils.safestring import SafeString

# Each tone has its own symbol (see the stylesheet), so that no status rests on colour alone.
_TONES = {
    "good": "accepted approved active closed done in_control in_service issued pass valid",
    "bad": "aborted expired fail failed lost out_of_control overdue quarantined rejected revoked "
    "withdrawn",
    "warn": "conditional_fail conditional_pass due_soon returned undecided warning",
    "busy": "awaiting in_review open out_for_calibration pending queued running submitted",
}

_TONE_OF = {status: tone for tone, statuses in _TONES.items() for status in statuses.split()}


def badge(status: str, label: str = "", tone: str = "") -> SafeString:
    """A status or verdict. `tone` is one of good, bad, warn, busy and plain."""
    return format_html(
        '<span class="badge {}">{}</span>',
        tone or _TONE_OF.get(status, "plain"),
        label or status.replace("_", " ").capitalize(),
    )
