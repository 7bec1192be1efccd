"""The sample runs of the built-in procedures, entered through the services as people would."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from budgets.methods.cells import Cell, CellValue
from budgets.methods.facts import Facts
from budgets.methods.samples import Sample, sample
from budgets.models import Procedure, Run
from budgets.procedures.datasheets import set_datasheet
from budgets.procedures.evidence import authorise, in_force
from budgets.procedures.services import adopt_template, approve_procedure
from budgets.readings.services import save_readings
from budgets.runs.points import set_points
from budgets.runs.setup import Choice, choose_standards, inspect, set_up_run, set_up_sitting
from budgets.runs.starting import start_run
from budgets.runs.workflow import submit_run
from equipment.analysis.history import Standard
from equipment.analysis.range_tables import as_json
from equipment.analysis.specification import FIELDS
from equipment.models import Equipment
from equipment.register.services import register_equipment
from equipment.standards.services import (
    OutsideCertificate,
    accept_certificate,
    add_outside_certificate,
)
from equipment.standards.studies import add_study
from labcal.lab.clock import lab_today
from labcal.models import User

YEAR = dt.timedelta(days=365)


@dataclass(frozen=True)
class SampleLab:
    """Two people who take samples to runs. Procedures and standards are made on first use."""

    technician: User
    manager: User

    def submit(
        self,
        key: str,
        item: Equipment | None = None,
        *,
        day: dt.date | None = None,
        procedure: Procedure | None = None,
        place: str = "",
    ) -> Run:
        run = self.set_up(key, item, day=day, procedure=procedure)
        if place:
            set_up_sitting(self.technician, run.sitting, {"place": place})
        return submit_run(self.technician, self.read(run, sample(key, run.day).facts))

    def set_up(
        self,
        key: str,
        item: Equipment | None = None,
        *,
        day: dt.date | None = None,
        procedure: Procedure | None = None,
    ) -> Run:
        """A run that waits for its readings."""
        chosen, actor = sample(key, day or lab_today()), self.technician
        facts = chosen.facts
        procedure = procedure or self.procedure(chosen.template)
        self._authorise(procedure, facts.day)
        run = start_run(actor, procedure, item or self.item(key), facts.day)
        inspect(actor, run, facts.inspection)
        own = {"received_on": facts.day, "item_condition": "Good", "parameters": facts.parameters}
        set_up_run(actor, run, own)
        set_up_sitting(actor, run.sitting, {"conditions": facts.conditions})
        choices = [
            Choice(u.role, self.standard(u.standard), u.channel, u.function, u.conditions)
            for u in facts.standards
        ]
        choose_standards(actor, run.sitting, choices)
        return set_points(actor, run, facts.points)

    def read(self, run: Run, facts: Facts) -> Run:
        entries = entries_of(facts)
        if any(entry.cell.set == "as_left" for entry in entries):
            set_up_run(self.technician, run, {"adjustment": "The offset was set anew."})
        save_readings(self.technician, run, entries)
        return run

    def item(self, key: str, **fields: object) -> Equipment:
        """A new item like the sample's. `fields` replace those of the register."""
        tag = f"IT-{Equipment.objects.filter(asset_tag__startswith='IT-').count() + 1:03}"
        entry = {"asset_tag": tag, **_item_fields(sample(key)), **fields}
        return register_equipment(self.technician, None, **entry)

    def procedure(self, template: str) -> Procedure:
        if found := Procedure.objects.approved().filter(template=template).order_by("pk").first():
            return found
        draft = adopt_template(self.manager, template)
        if rows := sample(template).datasheet:
            draft = set_datasheet(self.manager, draft, rows)
        return approve_procedure(self.manager, draft)

    def standard(self, standard: Standard) -> Equipment:
        if found := Equipment.objects.filter(asset_tag=standard.tag).first():
            return found
        equipment = register_equipment(
            self.technician,
            asset_tag=standard.tag,
            name=standard.name,
            use=Equipment.Use.STANDARD if standard.certificates else Equipment.Use.AUXILIARY,
            unit=standard.unit,
            resolution=str(standard.resolution or ""),
            discrete=standard.discrete,
            ranges=as_json(standard.ranges),
            used_by=standard.used_by,
        )
        self._add_history(equipment, standard)
        return equipment

    def _add_history(self, equipment: Equipment, standard: Standard) -> None:
        for each in standard.certificates:
            certificate = OutsideCertificate(
                number=each.number,
                laboratory="Example Metrology Ltd",
                accreditation="Example Accreditation 0001",
                calibrated_on=each.date,
                valid_until=each.date + YEAR,
                unit=each.unit,
                points=each.points,
                curves=each.curves,
                verdict="pass" if each.conforms else "",
            )
            record = add_outside_certificate(self.technician, equipment, certificate)
            accept_certificate(self.manager, record)
        for study in standard.studies:
            add_study(
                self.technician,
                equipment,
                name=study.name,
                studied_on=study.date,
                points=study.points,
                distribution=study.distribution,
                valid_until=study.valid_until,
            )

    def _authorise(self, procedure: Procedure, day: dt.date) -> None:
        if not in_force(self.technician, day).filter(code=procedure.code).exists():
            authorise(self.manager, procedure, self.technician, lab_today() + YEAR, day - YEAR)


def entries_of(facts: Facts) -> list[CellValue]:
    readings = [
        CellValue(Cell(r.test, r.point, r.series, r.index, r.channel, r.set), r.value)
        for r in facts.readings
    ]
    return readings + [
        CellValue(Cell(s.test, s.point, s.series, None, s.channel, s.set), s.mean, s.s, s.n)
        for s in facts.summaries
    ]


def _item_fields(chosen: Sample) -> Mapping[str, object]:
    item = chosen.facts.item
    return {
        "name": chosen.name,
        "kind": chosen.method.kind,
        "unit": item.unit,
        "range_min": item.minimum,
        "range_max": item.maximum,
        "resolution": item.resolution,
        **{field: getattr(item.tolerance, name) for name, field in FIELDS.items()},
        "ranges": as_json(item.ranges),
        "channels": list(item.channels),
        "properties": {each.name: f"{each.value} {each.unit}".strip() for each in item.properties},
    }
