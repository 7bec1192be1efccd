import re
from datetime import date, timedelta
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from icalendar import Calendar, Event

from equipment.models import Equipment, Reminders, Schedule
from equipment.schedules import services
from equipment.schedules.digest import DIGEST_HOUR
from equipment.schedules.tables import ScheduleFilters, ScheduleTable
from labcal.errors import Refusal
from labcal.models import LabProfile
from labcal.roles import Permission
from labcal.web.access import requires
from labcal.web.lists import ListPage
from labcal.web.pages import Action, EditPage, FormPage, Link, OnRecord, Page


class ScheduleForm(forms.ModelForm[Schedule]):
    class Meta:
        model = Schedule
        fields = [
            *("name", "kind", "every", "period", "last_done_on", "first_due_on"),
            *("procedure_code", "after_move", "after_repair"),
        ]


class ChangedScheduleForm(ScheduleForm):
    reason = forms.CharField(label="Reason for the change", max_length=2000)
    corrects = forms.BooleanField(
        label="This corrects a wrong entry",
        required=False,
        help_text="For quality managers. A correction holds for past days too; a change does not.",
    )

    class Meta(ScheduleForm.Meta):
        fields = [*ScheduleForm.Meta.fields, "is_active"]


class ScheduleList(ListPage[Schedule]):
    title = "Due dates"
    when_empty = "Nothing is scheduled. Add a schedule on an item's page."
    links = [Link("E-mail and calendar", "reminders")]
    records = Schedule.objects.filter(due_on__isnull=False).select_related("equipment")
    table_class = ScheduleTable
    filters_class = ScheduleFilters


class AddSchedule(OnRecord[Equipment], FormPage[ScheduleForm]):
    access = Permission.EDIT_REGISTER
    form_class = ScheduleForm
    records = Equipment.objects.all()
    title = "Add a schedule"

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def perform(self, form: ScheduleForm) -> Schedule:
        return services.add_schedule(self.actor, self.record, **form.cleaned_data)


class EditSchedule(EditPage[Schedule, ChangedScheduleForm]):
    access = Permission.EDIT_REGISTER
    template_name = "equipment/schedules/edit.html"
    form_class = ChangedScheduleForm
    records = Schedule.objects.select_related("equipment")
    title = "Change a schedule"

    def save(self, changes: dict[str, object], revision: int) -> Schedule:
        reason, corrects = str(changes.pop("reason")), bool(changes.pop("corrects", False))
        return services.update_schedule(
            self.actor, self.record, changes, revision, reason, corrects=corrects
        )


class RemindersPage(Page):
    template_name = "equipment/schedules/reminders.html"
    title = "E-mail and calendar"
    digest_hour = DIGEST_HOUR

    @cached_property
    def reminders(self) -> Reminders:
        return Reminders.of(self.actor)

    def post(self, request: HttpRequest) -> HttpResponse:
        # No redirect: the address would have to wait in the session, and it is stored nowhere.
        context = self.get_context_data(address=services.issue_feed(self.actor))
        return self.render_to_response(context, headers={"Cache-Control": "no-store"})


class ChooseDigest(Action):
    access = Permission.READ
    done_message = "Your choice is saved."
    wants_digest = True

    def perform(self) -> str:
        services.choose_digest(self.actor, self.wants_digest)
        return "reminders"


class RevokeFeed(Action):
    access = Permission.READ
    done_message = "The calendar address works no more."

    def perform(self) -> str:
        services.revoke_feed(self.actor)
        return "reminders"


@requires(Permission.PUBLIC)
@require_safe
@never_cache
def calendar_feed(request: HttpRequest, secret: str) -> HttpResponse:

    if not services.opens_feed(secret):
        raise Http404
    filters = ScheduleFilters(request.GET, Schedule.objects.all())
    if not filters.is_valid():
        raise Refusal(f"The address has a filter that is not valid: {', '.join(filters.errors)}.")
    calendar = calendar_of(filters.qs, timezone.localdate())
    return HttpResponse(calendar, content_type="text/calendar; charset=utf-8")


HORIZON = timedelta(days=366)
MOST_EVENTS = 2000


def calendar_of(schedules: QuerySet[Schedule], today: date) -> bytes:
    """An all-day event for each schedule that is overdue or due within a year, earliest first."""
    calendar = Calendar()
    calendar.add("prodid", "-//LabCal//Due dates//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _line(f"Due dates, {LabProfile.current().name}"))
    listed = schedules.filter(due_on__lte=today + HORIZON).select_related("equipment")
    for schedule in listed[:MOST_EVENTS]:
        if schedule.due_on:
            calendar.add_component(_event(schedule, schedule.due_on))
    return bytes(calendar.to_ical())


def _event(schedule: Schedule, day: date) -> Event:
    event = Event()
    # One identity for each schedule, so that a calendar moves the event when the date changes.
    event.add("uid", f"schedule-{schedule.pk}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", day)
    event.add("dtend", day + timedelta(days=1))
    event.add("summary", _line(f"{schedule.name} due: {schedule.equipment}"))
    event.add("description", _line(f"Every {schedule.interval}. Basis: {schedule.due_because}."))
    event.add("url", settings.SITE_URL + schedule.get_absolute_url())
    event.add("transp", "TRANSPARENT")
    if schedule.equipment.location:
        event.add("location", _line(schedule.equipment.location))
    return event


def _line(text: str) -> str:
    """iCalendar allows no control characters, and one in any event would spoil the whole feed."""
    return re.sub(r"[\x00-\x1f\x7f]+", " ", text)
