"""From an SPRT's outside certificate to a Pt100's own curve, and on to what rests on that."""

from datetime import timedelta

import pytest
from lxml import etree

from budgets.bench.samples import entries_of
from budgets.methods.facts import Item
from budgets.methods.format.document import parse_toml
from budgets.methods.planning.trial_sheet import TrialPoint, TrialSheet
from budgets.readings.services import save_readings
from budgets.runs.setup import Choice, choose_standards, set_up_run
from budgets.runs.starting import start_run
from budgets.runs.workflow import submit_run
from certificates.dcc.quantities import NAMESPACES
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.snapshot.model import Snapshot
from equipment.schedules.services import add_schedule
from labcal.lab.clock import lab_today
from tests.certificates.checks import assert_valid_dcc
from tests.certificates.impact.lab import assessed
from tests.support.certificates import issue_run
from tests.support.curves import PROCEDURE, PT100, ohms_at, sprt
from tests.support.people import pages_as
from tests.support.procedures import approved_procedure
from tests.support.standards import add_standard, certify

OHMS = {t: ohms_at(t) for t in PT100}


@pytest.fixture
def lab(technician, manager):
    return Lab(technician, manager)


class Lab:
    def __init__(self, technician, manager):
        self.technician, self.manager = technician, manager
        self.procedure = approved_procedure(manager, "platinum", technician, text=PROCEDURE)
        self.reference = self.standard("SPRT")
        self.certify(sprt(), lab_today() - timedelta(100))

    def standard(self, tag):
        return add_standard(
            self.manager, tag, declared_drift="0.003", drift_basis="Its maker", margin="0.1"
        )

    def certify(self, curve, day):
        until = day + timedelta(365)
        return certify(self.manager, self.reference, day, [], curves=[curve], valid_until=until)

    def calibrate(self, tag="PT-1", reference=None, reference_ohms=OHMS):
        actor, today = self.technician, lab_today()
        run = start_run(actor, self.procedure, self.standard(tag), today)
        set_up_run(actor, run, {"received_on": today, "item_condition": "Good"})
        choose_standards(actor, run.sitting, [Choice("ref", reference or self.reference)])
        rows = tuple(
            TrialPoint(
                "comparison", str(t), {"R_ref": f"{reference_ohms[t]} " * 2, "R": f"{R} " * 2}
            )
            for t, R in PT100.items()
        )
        sheet = TrialSheet(item=Item(unit="degC"), rows=rows)
        save_readings(actor, run, entries_of(sheet.facts(parse_toml(PROCEDURE), today, {}.get)))
        return issue_run(self.manager, submit_run(actor, run))


def test_the_certificate_prints_the_curve_that_enters_the_record(lab):
    certificate = lab.calibrate()

    (curve,) = certificate.record.certified_curves
    snapshot = Snapshot.model_validate(certificate.snapshot)
    html, dcc = render_html(snapshot), write_dcc(snapshot)
    path = "//dcc:quantity[dcc:name/dcc:content='Coefficient B']//si:value/text()"
    assert float(curve.coefficients["R0"]) == pytest.approx(100.012029, abs=2e-6)
    assert "R = R0 (1 + A t + B t²)" in html
    assert "× 10<sup>−7</sup> 1/K²" in html
    assert etree.fromstring(dcc).xpath(path, namespaces=NAMESPACES) == [
        f"{curve.coefficients['B']:f}"
    ]
    assert_valid_dcc(dcc)
    assert "100.0120" in pages_as(lab.manager).get(certificate.record.get_absolute_url()).text


def test_a_later_curve_moves_results_and_curves_at_every_level(lab):
    first = lab.calibrate()
    add_schedule(lab.manager, first.equipment, name="Calibration", every=1, period="years")
    second = lab.calibrate("PT-2", first.equipment, PT100)
    evidence = lab.certify(sprt("25.317871"), lab_today())

    finding = assessed(lab.manager, lab.reference, evidence=evidence)

    # 2 mΩ less at the triple point is 0.0198 K there.
    for certificate in (first, second):
        shifts = finding.affected.get(record=certificate.record).shifts
        moves = {s["where"]: float(s["recomputed"]) - float(s["certified"]) for s in shifts}
        assert moves["Comparison at 0 °C"] == pytest.approx(-0.0198, abs=2e-4)
        assert next(m for where, m in moves.items() if where.startswith("Curve")) == pytest.approx(
            0.0198, abs=2e-4
        )
