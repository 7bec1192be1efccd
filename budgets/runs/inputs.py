"""Everything that a run's results depend on, read once and only as far as it is asked for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

from django.dispatch import Signal

from budgets.accredited_scope.services import edition_on, lines_for
from budgets.methods import Plan, plan
from budgets.methods.facts import Facts, Item, Used
from budgets.methods.outcome import AccreditedLine
from budgets.models import AccreditedScope, Deviation, Reading, Run, StandardUse
from budgets.models.result import FACTS
from budgets.procedures.agreements import Agreed, agreement_for
from budgets.runs.current_readings import bears_on, counting, rows_of
from budgets.runs.facts import history_before, item_of, readings_of, summaries_of
from budgets.runs.time_of_use import entry_times, kept_result, time_of_use
from equipment.history.validity import Standing, standings_on
from equipment.models import Equipment
from labcal.hashing import digest

_IDENTITY = ("asset_tag", "name", "maker", "model", "serial", "firmware", "owner_id")
_STATEMENTS = ("received_on", "order", "item_condition", "supplied", "remarks", "adjustment")

# Sent with a run's `facts` and `is_amendment`. Its receiver gives them back with what has been
# learnt of the standards since their use, which this app knows nothing of.
facts_gathered = Signal()


class Inputs:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.method = run.procedure.method

    @classmethod
    def together(cls, runs: Sequence[Run], rows: list[Reading] | None = None) -> list[Self]:
        """For the runs of one sitting, reading what they share only once. By default, all rows."""
        together = [cls(run) for run in runs]
        if rows is None:
            rows = list(Reading.objects.filter(sitting__in=[run.sitting_id for run in runs[:1]]))
        for each in together:
            each.uses, each.edition = together[0].uses, together[0].edition
            each.rows = [row for row in rows if bears_on(row, each.run)]
        alike = [e for e in together if not (e.run.issued_result_id or e.run.order_of_use)]
        for each in alike:
            if not any(standing.same_day for standing in alike[0].standings.values()):
                each.standings = alike[0].standings
        return together

    @cached_property
    def uses(self) -> list[StandardUse]:
        return list(self.run.sitting.uses.select_related("equipment"))

    @cached_property
    def standings(self) -> dict[int, Standing]:
        """Each standard as it stood when it was used, by its key."""
        equipment = list(dict.fromkeys(use.equipment for use in self.uses))
        return {each.equipment.pk: each for each in self.standings_of(equipment)}

    def standings_of(self, equipment: Sequence[Equipment]) -> list[Standing]:
        """How any gear stood at the time of this run, chosen or not."""
        return standings_on(equipment, self.run.day, time_of_use(self.run, self.rows, equipment))

    @cached_property
    def rows(self) -> list[Reading]:
        return rows_of(self.run)

    @cached_property
    def readings(self) -> list[Reading]:
        return counting(self.rows)

    @cached_property
    def deviations(self) -> list[Deviation]:
        return list(self.run.deviations.select_related("recorded_by"))

    @cached_property
    def agreed(self) -> Agreed | None:
        run = self.run
        if kept := kept_result(run):
            agreement = kept.facts.agreement
            return Agreed(agreement, (), kept.agreement) if agreement else None
        read_at = max(entry_times(self.rows, None), default=None)
        return agreement_for(run.procedure, run.equipment, run.day, read_at)

    @property
    def agreement_sentence(self) -> str:
        return self.agreed.sentence if self.agreed else ""

    @cached_property
    def edition(self) -> AccreditedScope | None:
        return edition_on(self.run.day)

    @property
    def accredited_scope(self) -> tuple[AccreditedLine, ...] | None:
        kept = kept_result(self.run)
        return kept.facts.accredited_scope if kept else lines_for(self.run, self.edition)

    @cached_property
    def item(self) -> Item:
        """An amendment keeps the model's revision, and so the figures that came from it."""
        item, kept = item_of(self.run.equipment), kept_result(self.run)
        if kept and kept.facts.item.model_revision:
            return replace(kept.facts.item, channels=item.channels, properties=item.properties)
        return item

    @cached_property
    def setup(self) -> Facts:
        """The facts without the readings, allowing for what has been found since."""
        facts, is_amendment = self.before_findings, bool(self.run.issued_result_id)
        for _, answer in facts_gathered.send(Inputs, facts=facts, is_amendment=is_amendment):
            if isinstance(answer, Facts):
                return answer
        return facts

    @cached_property
    def before_findings(self) -> Facts:
        run = self.run
        return Facts(
            item=self.item,
            day=run.day,
            parameters=run.parameters,
            conditions=run.sitting.conditions,
            inspection=run.inspection,
            points=run.chosen_points,
            standards=tuple(
                Used(
                    use.role,
                    self.standings[use.equipment_id].standard,
                    use.channel,
                    use.function,
                    use.conditions,
                )
                for use in self.uses
            ),
            history=history_before(run) if self.method.history else (),
            agreement=self.agreed.agreement if self.agreed else None,
            accredited_scope=self.accredited_scope,
        )

    @cached_property
    def facts(self) -> Facts:
        return self.facts_with(self.readings)

    @cached_property
    def plan(self) -> Plan:
        return plan(self.method, self.facts)

    def facts_with(self, readings: list[Reading]) -> Facts:
        return replace(self.setup, readings=readings_of(readings), summaries=summaries_of(readings))

    @cached_property
    def hashes(self) -> dict[str, str]:
        """A hash of each part. Reading rows never change, so their keys stand for them."""
        run, procedure = self.run, self.run.procedure
        setup = FACTS.dump_python(self.setup, mode="json")
        statements = [str(getattr(run, name)) for name in _STATEMENTS]
        # A revision that leaves the ranges as they are changes no result.
        setup["item"].pop("model_revision", None)
        parts = {
            "procedure": [procedure.text, procedure.status == procedure.Status.WITHDRAWN],
            "item": [setup["item"], [getattr(run.equipment, name) for name in _IDENTITY]],
            "setup": [setup["inspection"], setup["parameters"], setup["points"], statements],
            "conditions": [setup["day"], setup["conditions"], run.sitting.place],
            "standards": _without_intervals(setup["standards"]),
            "readings": [row.pk for row in self.rows if row.run_id],
            "shared_readings": [row.pk for row in self.rows if not row.run_id],
            "deviations": [deviation.sentence for deviation in self.deviations],
            "agreement": [setup["agreement"], self.agreement_sentence],
            "history": setup["history"],
        }
        if setup["findings"]:
            parts["standards"] = [parts["standards"], setup["findings"]]
        if "accredited_scope" in setup:
            parts["accredited_scope"] = setup["accredited_scope"]
        return {name: digest(part) for name, part in parts.items()}


def _without_intervals(value: object) -> object:
    """Results stored without intervals keep their hash. `why_stale` compares the intervals.

    It also sees whether a certificate that has lapsed is one that the run needs.
    """
    if isinstance(value, list):
        return [_without_intervals(each) for each in value]
    if isinstance(value, dict):
        return {
            k: _without_intervals(v)
            for k, v in value.items()
            if k not in ("interval_days", "lapse")
        }
    return value
