"""What surrounds every page: the lab's name, and the menu for the user's roles."""

from dataclasses import dataclass
from functools import cache

from django.http import HttpRequest
from django.urls import NoReverseMatch, resolve, reverse
from django.utils.functional import SimpleLazyObject

from labcal.models import LabProfile, User
from labcal.roles import Permission
from labcal.web.access import rule_of

MENU = {
    "Work": {
        "dashboard": "Dashboard",
        "run-list": "Runs",
        "review-queue": "Review",
        "certificate-list": "Certificates",
    },
    "Register": {
        "equipment-list": "Equipment",
        "instrument-model-list": "Instrument models",
        "schedule-list": "Due dates",
        "record-list": "Calibration records",
        "check-list": "Checks",
        "customer-list": "Customers",
        "import-list": "Imports",
    },
    "Methods": {
        "procedure-list": "Procedures",
        "calculator": "Calculator",
        "saved-budget-list": "Saved budgets",
    },
    "Quality": {
        "nonconformity-list": "Nonconformities",
        "accredited-scope": "Scope of accreditation",
        "advice-list": "Interval advice",
        "selfcheck-list": "Software validation",
        "upgrade-suspect-list": "Upgrade check",
        "audit-list": "Audit trail",
    },
    "Settings": {
        "lab-profile": "Lab profile",
        "design": "Certificate design",
        "user-list": "Users",
        "system-status": "System",
    },
}
# Pages whose addresses do not begin with that of the entry they belong to.
_BELONG_TO = {"/agreements/": "/procedures/", "/labels/": "/equipment/"}


@dataclass(frozen=True)
class MenuEntry:
    section: str
    label: str
    url: str
    rule: Permission


def frame(request: HttpRequest) -> dict[str, object]:
    user = getattr(request, "user", None)
    granted = {rule for rule in Permission if isinstance(user, User) and user.can(rule)}
    menu = [entry for entry in _entries() if entry.rule in granted]
    path = next((v for k, v in _BELONG_TO.items() if request.path.startswith(k)), request.path)
    above = [e for e in menu if path.startswith(e.url) and e.url != "/"]
    nearest = max(above, key=lambda entry: len(entry.url), default=None)
    return {
        "lab": SimpleLazyObject(LabProfile.current),
        "may": {rule.name.lower(): True for rule in granted},
        "menu": menu,
        "menu_url": nearest.url if nearest else request.path,
        "parent_page": nearest if nearest and nearest.url != request.path else None,
    }


@cache
def _entries() -> list[MenuEntry]:
    entries = []
    for section, pages in MENU.items():
        for name, label in pages.items():
            try:
                url = reverse(name)
            except NoReverseMatch:
                continue
            if rule := rule_of(resolve(url).func):
                entries.append(MenuEntry(section, label, url, rule))
    return entries
