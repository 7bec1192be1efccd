"""From choosing an item to the first reading: start, set-up and standards."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from budgets.bench.forms import JoinForm, StartForm
from budgets.bench.setup_forms import CORRECTED, OWN, SHARED, SetUpForm, StandardsForm
from budgets.models import Procedure, Run
from budgets.procedures.evidence import in_force
from budgets.runs import setup
from budgets.runs.cautions import changed_on_the_day, entries_changed
from budgets.runs.guards import live_runs
from budgets.runs.inputs import Inputs
from budgets.runs.pages import OnOpenRun
from budgets.runs.points import set_points
from budgets.runs.starting import add_run, start_sitting
from budgets.runs.suggestions import Offer, offers_for, procedures_for
from equipment.history.search import items_matching
from equipment.models import Equipment
from labcal.errors import Conflict, Refusal
from labcal.roles import Permission
from labcal.service import writing
from labcal.web.pages import FormPage

MOST_FOUND = 20


def next_step(run: Run) -> str:
    """Where the work of the run's sitting goes on."""
    runs = [each for each in live_runs(run.sitting) if each.is_open]
    if not runs:
        return run.get_absolute_url()
    if waiting := [each for each in runs if not each.is_inspected]:
        return reverse("run-setup", args=[waiting[0].pk])
    needs_standards = run.procedure.method.roles and not run.sitting.uses.exists()
    return reverse("run-standards" if needs_standards else "bench", args=[runs[0].pk])


class StartRun(FormPage[StartForm]):
    access = Permission.CALIBRATE
    template_name = "budgets/runs/start.html"
    form_class = StartForm
    title = "Start a run"
    submit_label = "Start"
    done_message = ""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if "equipment" in request.GET:
            return super().dispatch(request, *args, **kwargs)
        return self._choose_item(request.GET.get("q", "").replace("\0", "").strip()[:200])

    def _choose_item(self, text: str) -> HttpResponse:
        items = Equipment.objects.exclude(status__in=["lost", "retired"])
        if exact := items.filter(asset_tag=text).first():
            return redirect(f"{self.request.path}?equipment={exact.pk}")
        items = items.filter(items_matching(text))
        if not text:
            items = items.filter(due_on__isnull=False).order_by("due_on", "pk")
        context = {"view": self, "text": text, "items": items.select_related("owner")[:MOST_FOUND]}
        return render(self.request, "budgets/runs/choose_item.html", context)

    @cached_property
    def item(self) -> Equipment:
        key = self.request.GET["equipment"]
        return get_object_or_404(Equipment, pk=key if key.isdecimal() and len(key) < 19 else 0)

    @cached_property
    def procedures(self) -> list[Procedure]:
        return procedures_for(self.item)

    @property
    def unfinished(self) -> list[Run]:
        return list(self.item.runs.filter(state__in=[Run.State.OPEN, Run.State.SUBMITTED]))

    def get_form_kwargs(self) -> dict[str, Any]:
        today = timezone.localdate()
        codes = set(in_force(self.actor, today).values_list("code", flat=True))
        note = " (you are not authorised to submit it)"
        labelled = [(p, f"{p}{'' if p.code in codes else note}") for p in self.procedures]
        initial = {"day": today, "procedure": next((p.pk for p in self.procedures), None)}
        return super().get_form_kwargs() | {"procedures": labelled, "initial": initial}

    def perform(self, form: StartForm) -> str:
        given = form.cleaned_data
        procedure, items = (
            Procedure.objects.get(pk=given["procedure"]),
            [self.item, *given["others"]],
        )
        runs = start_sitting(self.actor, procedure, items, given["day"], given["place"])
        return reverse("run-setup", args=[runs[0].pk])


class JoinSitting(OnOpenRun[JoinForm]):
    form_class = JoinForm
    title = "Add items to the sitting"
    intro = "Each gets a run and a certificate of its own. They share the reference's readings."
    submit_label = "Add"

    def perform(self, form: JoinForm) -> str:
        with writing():
            for item in form.cleaned_data["equipment"]:
                add_run(self.actor, self.record.sitting, item)
        return next_step(self.record)


class _Revised(OnOpenRun[Any]):
    """A form that notices what someone else has changed since it was opened."""

    def require_unchanged(self, form: SetUpForm | StandardsForm) -> None:
        self.record.refresh_from_db()
        self.record.sitting.refresh_from_db()
        now = {"revision": self.record.revision, "sitting_revision": self.record.sitting.revision}
        if any(form.cleaned_data.get(name, value) != value for name, value in now.items()):
            # What was typed stays in the form, and a second save is a deliberate one.
            form.data = self.request.POST.copy()
            for name, value in now.items():
                form.data[name] = str(value)
            raise Conflict(
                "This run was changed after you opened the page. Look at it in another tab, and "
                "save again to replace that with what you see here."
            )


class SetUp(_Revised):
    template_name = "budgets/runs/setup.html"
    form_class = SetUpForm
    submit_label = "Save and go on"
    done_message = ""

    def title(self) -> str:
        return f"Set up {self.record.equipment}"

    @cached_property
    def others(self) -> list[Run]:
        return [run for run in live_runs(self.record.sitting) if run != self.record]

    def get_form_kwargs(self) -> dict[str, Any]:
        inputs = Inputs(self.record)
        own = {
            "run": self.record,
            "plan": inputs.plan,
            "same_day": changed_on_the_day(inputs),
            "changed_entries": entries_changed(inputs),
        }
        return super().get_form_kwargs() | own | {"alone": not self.others}

    def perform(self, form: SetUpForm) -> str:
        run, given = self.record, form.cleaned_data
        answers = {name: text == "yes" for name, text in form.named("inspection").items() if text}
        shared = {name: given[name] for name in SHARED} | {"conditions": form.named("conditions")}
        own = {name: given[name] for name in OWN} | {"parameters": form.named("parameters")}
        if given["day"] == run.day:
            own["order_of_use"] = run.order_of_use | form.named("order")
        own[CORRECTED] = given.get(CORRECTED, False)
        with writing():
            self.require_unchanged(form)
            setup.set_up_sitting(self.actor, run.sitting, shared)
            setup.set_up_run(self.actor, run, own)
            self._set_points(form)
            setup.inspect(self.actor, run, answers, given.get("reason", ""))
        if run.has_ended:
            messages.warning(self.request, f"{run.equipment.asset_tag} failed its inspection.")
        return next_step(run)

    def _set_points(self, form: SetUpForm) -> None:
        if form.changed("points"):
            points = [point for each in form.named("points").values() for point in each]
            set_points(self.actor, self.record, points)
        for other in self.others if form.cleaned_data.get("same_points") else ():
            try:
                set_points(self.actor, other, self.record.chosen_points)
            except Refusal as refusal:
                raise Refusal(f"{other.equipment.asset_tag}: {refusal}") from refusal


class ChooseStandards(_Revised):
    template_name = "budgets/runs/standards.html"
    form_class = StandardsForm
    title = "Standards"
    submit_label = "Use these and go on"
    done_message = ""

    @cached_property
    def offers(self) -> list[Offer]:
        return offers_for(self.record)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"sitting": self.record.sitting, "offers": self.offers}

    def perform(self, form: StandardsForm) -> str:
        with writing():
            self.require_unchanged(form)
            setup.choose_standards(self.actor, self.record.sitting, form.choices())
        asks = any(each.order_is_open for each in Inputs(self.record).standings.values())
        return reverse("run-setup" if asks else "bench", args=[self.record.pk])
