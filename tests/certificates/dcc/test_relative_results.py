from decimal import Decimal

from certificates.dcc.writer import write_dcc
from equipment.standards.dcc_results import read_dcc
from tests.budgets.methods.builders import sample_of, with_budget
from tests.certificates.checks import assert_valid_dcc
from tests.support.snapshots import ISSUE, recalculated


def test_an_error_in_per_cent_is_imported_in_the_unit_of_the_readings():
    method = with_budget(sample_of("multimeter")[0], relative_to="nominal", unit="%")
    xml = write_dcc(recalculated("multimeter", method).issued(ISSUE))
    assert_valid_dcc(xml)
    (point,) = (p for p in read_dcc(xml).certificate.points if p.reading == Decimal("100.1"))
    # EA-4/02 S9: an error of 0.10 V, with U = 0.05 V.
    assert (round(point.correction, 2), round(point.U, 2)) == (Decimal("-0.10"), Decimal("0.05"))
