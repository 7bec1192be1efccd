from dataclasses import replace
from functools import cached_property

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from dashboard.checklist import ChecklistStep, first_steps
from dashboard.panels import Panel, panels_for
from dashboard.search import LONGEST_SEARCH, Matches, exact_match, search_lab
from labcal.web.pages import Page


class Dashboard(Page):
    template_name = "dashboard/dashboard.html"
    title = "Dashboard"

    @cached_property
    def steps(self) -> list[ChecklistStep]:
        """Each has a link only for those who may take it."""
        return [s if self.actor.can(s.takes) else replace(s, url="") for s in first_steps()]

    def next_step(self) -> ChecklistStep | None:
        return next((step for step in self.steps if not step.is_done), None)

    @cached_property
    def panels(self) -> list[Panel]:
        return panels_for(self.actor)

    def is_clear(self) -> bool:
        return not any(panel.count for panel in self.panels)


class Search(Page):
    template_name = "dashboard/search.html"
    title = "Search"

    @property
    def search_text(self) -> str:
        return self.request.GET.get("q", "").strip()[:LONGEST_SEARCH]

    @cached_property
    def groups(self) -> list[Matches]:
        return search_lab(self.search_text)

    def get(self, request: HttpRequest, *args: object, **kwargs: object) -> HttpResponse:
        if record := exact_match(self.search_text):
            return redirect(record)
        return super().get(request, *args, **kwargs)
