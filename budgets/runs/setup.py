"""Setting a run up: inspection, conditions, parameters and standards."""

import datetime as dt
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from budgets.methods import suggest_points
from budgets.methods.format.choices import chosen
from budgets.methods.format.schema import Method
from budgets.methods.format.setup_schema import Parameter, RunInput
from budgets.models import Run, Sitting, StandardUse
from budgets.runs.current_readings import counting, rows_of
from budgets.runs.guards import live_runs, note_contributor, refuse_if_issued, work_on
from budgets.runs.inputs import Inputs
from budgets.runs.points import stored
from equipment.analysis.selecting import keys_offered
from equipment.analysis.selection import units_of_function
from equipment.history.time_of_use import Order
from equipment.models import Equipment
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import require_past
from labcal.models import User
from labcal.numbers import decimal_text
from labcal.roles import Permission
from labcal.service import required_text, service

MOST_STANDARDS = 200
LONGEST_TEXT = 200


@dataclass(frozen=True)
class Choice:
    """A standard, or one of its channels, for a role."""

    role: str
    equipment: Equipment
    channel: str = ""
    function: str = ""
    conditions: str = ""

    @classmethod
    def of(cls, use: StandardUse) -> Self:
        return cls(use.role, use.equipment, use.channel, use.function, use.conditions)

    @property
    def part(self) -> str:
        return ", ".join(filter(None, (self.channel, self.function, self.conditions)))


@service(Permission.CALIBRATE)
def inspect(actor: User, run: Run, answers: Mapping[str, bool], reason: str = "") -> Run:
    """Record lines of the checklist. A failed one ends the run, and needs the reason."""
    work_on(actor, run)
    titles = {line.name: line.title for line in run.procedure.method.inspection}
    _require_known(answers, titles, "inspection")
    changes: dict[str, object] = {"inspection": {**run.inspection, **answers}}
    if all(answers.values()):
        return trail.change(actor, "run.inspected", run, changes)
    if run.issued_result_id:
        message = "An amendment cannot fail the inspection: have the certificate withdrawn instead."
        raise Refusal(message, field="inspection")
    changes |= {"state": Run.State.ABORTED, "comment": required_text(reason)}
    return trail.change(actor, "run.inspection_failed", run, changes, reason=reason.strip())


@service(Permission.CALIBRATE)
def set_up_run(
    actor: User, run: Run, changes: Mapping[str, object], revision: int | None = None
) -> Run:
    """Change what is the item's own, such as its date of receipt or its parameters."""
    work_on(actor, run)
    changes, method = dict(changes), run.procedure.method
    if isinstance(typed := changes.get("parameters"), Mapping):
        changes["parameters"] = _entries(typed, method.parameters, "parameters")
    if isinstance(answers := changes.get("order_of_use"), Mapping):
        changes["order_of_use"] = _order_of_use(answers)
    received_on = changes.get("received_on")
    if isinstance(received_on, dt.date) and received_on > run.day:
        message = f"The item cannot be received after the day of measurement, {run.day}."
        raise Refusal(message, field="received_on")
    if isinstance(adjustment := changes.get("adjustment"), str):
        changes["adjustment"] = _adjustment(run, adjustment.strip())
    follows = "parameters" in changes and run.points == _suggested(run) and not rows_of(run)
    trail.change(actor, "run.set_up", run, changes, revision=revision)
    if follows:
        trail.change(actor, "run.points_set", run, {"points": _suggested(run)})
    return run


@service(Permission.CALIBRATE)
def set_up_sitting(actor: User, sitting: Sitting, changes: Mapping[str, object]) -> Sitting:
    """Change the day, the place or the conditions, for every run of the sitting."""
    sitting.refresh_from_db()
    changes = dict(changes)
    if isinstance(typed := changes.get("conditions"), Mapping):
        changes["conditions"] = _entries(typed, sitting.procedure.method.conditions, "conditions")
    if all(getattr(sitting, name) == value for name, value in changes.items()):
        return sitting
    runs = _work_in(actor, sitting, "this sitting's day, place and conditions")
    if isinstance(day := changes.get("day"), dt.date):
        require_past(day, "day", "The day of measurement")
        if late := [run for run in runs if run.received_on and run.received_on > day]:
            message = f"{late[0].equipment.asset_tag} was not received until {late[0].received_on}."
            raise Refusal(message, field="day")
        for run in runs if day != sitting.day else ():
            trail.change(actor, "run.set_up", run, {"order_of_use": {}})
    return trail.change(actor, "sitting.set_up", sitting, changes)


@service(Permission.CALIBRATE)
def choose_standards(actor: User, sitting: Sitting, choices: Sequence[Choice]) -> Sitting:
    """Replace the sitting's standards. Probes go to the points in the order given here."""
    sitting.refresh_from_db()
    uses = list(sitting.uses.select_related("equipment"))
    if list(map(Choice.of, uses)) == list(choices):
        return sitting
    runs = _work_in(actor, sitting, "this sitting's standards")
    _require_roles(sitting.procedure.method, choices)
    _require_usable(choices, runs)
    for use in uses:
        trail.remove(actor, "standard.released", use)
    for choice in choices:
        trail.create(actor, "standard.chosen", StandardUse(sitting=sitting, **vars(choice)))
    sitting.revision += 1
    sitting.save(update_fields=["revision"])
    return sitting


def _work_in(actor: User, sitting: Sitting, what: str) -> list[Run]:
    runs = live_runs(sitting)
    refuse_if_issued(runs, what)
    if not any(run.is_open for run in runs):
        raise Conflict(f"{sitting} has no open run. Recall one to change it.")
    note_contributor(actor, sitting)
    return runs


def _suggested(run: Run) -> list[dict[str, object]]:
    return stored(suggest_points(run.procedure.method, Inputs(run).setup))


def _order_of_use(answers: Mapping[str, str]) -> dict[str, str]:
    for key, order in answers.items():
        is_key = key.isascii() and key.isdecimal() and len(key) < 19
        if not (is_key and Equipment.objects.filter(pk=key).exists()):
            raise Refusal(f"“{key}” is not the ID of a standard.", field="order_of_use")
        if order not in ("", *Order.values):
            raise Refusal("A standard was used “before” or “after”.", field="order_of_use")
    return {str(int(key)): order for key, order in answers.items() if order}


def _adjustment(run: Run, adjustment: str) -> str:
    if not adjustment and any(r.run_id and r.set == "as_left" for r in counting(rows_of(run))):
        raise Refusal("There are readings as left, so say what was adjusted.", field="adjustment")
    return adjustment


def _entries(typed: Mapping[str, str], entries: Sequence[RunInput], field: str) -> dict[str, str]:
    _require_known(typed, {entry.name: entry.title for entry in entries}, field)
    texts = {entry.name for entry in entries if isinstance(entry, Parameter) and entry.text}
    choices = {entry.name: entry.words for entry in entries if isinstance(entry, Parameter)}

    def read(name: str, text: str) -> str:
        if choices.get(name):
            return chosen(text, choices[name], f"{field}.{name}")
        return (_words if name in texts else decimal_text)(text, field=f"{field}.{name}")

    return {name: read(name, text) for name, text in typed.items() if text.strip()}


def _words(text: str, *, field: str) -> str:
    line = " ".join(text.split())
    if len(line) > LONGEST_TEXT:
        raise Refusal(f"Use at most {LONGEST_TEXT} characters.", field=field)
    if any(unicodedata.category(char) in ("Cc", "Cs") for char in line):
        raise Refusal("This holds a control character, which cannot be printed.", field=field)
    return line


def _require_known(given: Mapping[str, object], known: Mapping[str, str], field: str) -> None:
    if unknown := [name for name in given if name not in known]:
        names = ", ".join(known) or "none"
        message = f"“{unknown[0]}” is not among the procedure's {field}. It has: {names}."
        raise Refusal(message, field=field)


def _require_roles(method: Method, choices: Sequence[Choice]) -> None:
    if len(choices) > MOST_STANDARDS:
        raise Refusal(f"Choose at most {MOST_STANDARDS} standards.", field="standards")
    counts = Counter(choice.role for choice in choices)
    _require_known(counts, {role.name: role.title for role in method.roles}, "standards")
    for role in method.roles:
        if role.use == "one" and counts[role.name] > 1:
            raise Refusal(f"Choose only one as “{role.title}”.", field=f"standards.{role.name}")
    for choice, count in Counter(choices).items():
        tag, field = choice.equipment.asset_tag, f"standards.{choice.role}"
        if count > 1:
            raise Refusal(f"{tag} is chosen twice.", field=field)
        if choice.channel and choice.channel not in choice.equipment.channels:
            raise Refusal(f"{tag} has no channel “{choice.channel}”.", field=field)
        if any(
            c.role == choice.role and c.equipment.pk == choice.equipment.part_of_id for c in choices
        ):
            raise Refusal(f"{tag} is chosen both by itself and with its set.", field=field)


def _require_usable(choices: Sequence[Choice], runs: Sequence[Run]) -> None:
    items, at_the_bench = [run.equipment for run in runs], next(r for r in runs if r.is_open)
    standings = Inputs(at_the_bench).standings_of([choice.equipment for choice in choices])
    for choice, standing in zip(choices, standings, strict=True):
        field = f"standards.{choice.role}"
        if choice.equipment in items:
            tag = choice.equipment.asset_tag
            raise Refusal(f"{tag} is being calibrated here, so it is no standard.", field=field)
        if standing.problem and not standing.order_is_open:
            raise Refusal(standing.problem, field=field)
        if choice.function and not units_of_function(standing.standard, choice.function):
            known = "; ".join(
                dict.fromkeys(key.function for key in keys_offered(standing.standard))
            )
            message = f"{choice.equipment.asset_tag} has no function “{choice.function}”."
            raise Refusal(f"{message} It has: {known or 'none with a name'}.", field=field)
