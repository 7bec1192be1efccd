"""Tags and filters that every template has."""

from collections.abc import Iterable

from django import forms, template
from django.db.models import Model
from django.template.context import Context
from django.urls import resolve, reverse
from django.utils.html import format_html

from labcal import numbers
from labcal.jobs.services import may_retry
from labcal.models import HasPage, Job
from labcal.units import unit_symbol
from labcal.web.access import rule_of
from labcal.web.badges import badge
from labcal.web.forms import sections_of

register = template.Library()
register.simple_tag(badge)


@register.simple_tag(takes_context=True)
def button(context: Context, label: str, name: str, *args: object, style: str = "") -> str:
    """A link to the page of that URL name, for those who may open it."""
    url = _permitted_url(context, name, args)
    return format_html('<a class="button {}" href="{}">{}</a>', style, url, label) if url else ""


@register.simple_tag(takes_context=True)
def post_button(context: Context, label: str, name: str, *args: object, style: str = "") -> str:
    """A button that posts to an `Action`, for those who may."""
    if not (url := _permitted_url(context, name, args)):
        return ""
    return format_html(
        '<form method="post" action="{}" class="inline">'
        '<input type="hidden" name="csrfmiddlewaretoken" value="{}">'
        '<button class="{}">{}</button></form>',
        *(url, context["csrf_token"], style, label),
    )


@register.simple_tag(takes_context=True)
def audit_button(context: Context, record: Model) -> str:
    """A link to the record's own events, for those who may read the trail."""
    if not (url := _permitted_url(context, "audit-list", ())):
        return ""
    return format_html(
        '<a class="button" href="{}?subject_type={}&amp;subject_id={}">Audit trail</a>',
        *(url, record._meta.label_lower, record.pk),
    )


@register.inclusion_tag("labcal/jobs/progress.html", takes_context=True)
def job_progress(context: Context, job: Job | None) -> dict[str, object]:
    """A job's progress, kept current. The page reloads once the job has ended."""
    return {
        "job": job,
        "may_retry": job and may_retry(context["user"], job),
        "may": context["may"],
        "csrf_token": context.get("csrf_token"),
    }


@register.filter
def link(record: HasPage | None) -> str:
    return format_html('<a href="{}">{}</a>', record.get_absolute_url(), record) if record else "—"


@register.filter
def written(value: numbers.Number | None) -> str:
    """A number with its own digits and a true minus sign."""
    return "—" if value is None or value == "" else numbers.written(value)


@register.filter
def significant(value: numbers.Number | None, digits: int = 3) -> str:
    return "—" if value is None or value == "" else numbers.significant(value, digits)


@register.filter
def symbol(unit: str) -> str:
    return unit_symbol(unit)


@register.filter
def sections(form: forms.BaseForm) -> Iterable[tuple[str, list[forms.BoundField]]]:
    return list(sections_of(form))


def _permitted_url(context: Context, name: str, args: Iterable[object]) -> str | None:
    url = reverse(name, args=list(args))
    rule = rule_of(resolve(url).func)
    return url if rule and rule.name.lower() in context["may"] else None
