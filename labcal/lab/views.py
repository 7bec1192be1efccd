from functools import cached_property
from zoneinfo import available_timezones

from django import forms

from labcal.lab.services import update_lab_profile
from labcal.models import LabProfile
from labcal.roles import Permission
from labcal.web.pages import EditPage

PROFILE_FIELDS = [
    "name",
    "address",
    "email",
    "phone",
    "time_zone",
    "two_person_rule",
    "requires_second_factor",
]


class LabProfileForm(forms.ModelForm[LabProfile]):
    time_zone = forms.ChoiceField(
        choices=lambda: [(name, name) for name in sorted(available_timezones())],
        help_text=LabProfile._meta.get_field("time_zone").help_text,
    )

    class Meta:
        model = LabProfile
        fields = PROFILE_FIELDS


class EditLabProfile(EditPage[LabProfile, LabProfileForm]):
    access = Permission.CONFIGURE
    form_class = LabProfileForm
    title = "Lab profile"
    intro = "The name and address stand at the head of every certificate."

    @cached_property
    def record(self) -> LabProfile:
        return LabProfile.current()

    def save(self, changes: dict[str, object], revision: int) -> str:
        update_lab_profile(self.actor, changes, revision)
        return "dashboard"
