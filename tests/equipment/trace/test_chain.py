from datetime import date

import pytest

from equipment.standards.services import withdraw_record
from equipment.trace.api import ChainSerializer
from equipment.trace.chain import chain_of
from equipment.trace.drawing import HEIGHT, draw
from tests.support.standards import add_standard, certify, issue


def three_levels(manager, **outside):
    top = certify(manager, add_standard(manager, "REF"), **outside)
    working = issue(manager, add_standard(manager, "WORK"), date(2025, 4, 1), top)
    return top, working, issue(manager, add_standard(manager, "ITEM"), date(2025, 5, 1), working)


def test_the_chain_keeps_the_certificates_of_its_day(manager):
    top, working, item = three_levels(manager)
    certify(manager, top.equipment, date(2025, 8, 1))
    chain = chain_of(item)
    assert [(node.record, node.level) for node in chain.nodes] == [
        (item, 0),
        (working, 1),
        (top, 2),
    ]
    assert [str(node.uncertainties[0]) for node in chain.nodes[1:]] == [
        "U = 0.09 to 0.12 °C (k = 2)",
        "U = 0.04 °C (k = 2)",
    ]
    data = ChainSerializer(chain).data
    assert data["unbroken"] is True
    assert data["nodes"][2]["is_anchor"] is True
    assert data["nodes"][2]["uncertainties"][0]["greatest"] == "0.04"


@pytest.mark.parametrize(
    ("used_by", "verdict", "is_unbroken"),
    [("specification", "pass", True), ("specification", "", False), ("certificate", "pass", False)],
)
def test_a_statement_of_conformity_passes_on_a_specification(
    manager, used_by, verdict, is_unbroken
):
    ranges = [{"function": "DC voltage", "name": "10 V", "unit": "V", "specification": "12 ppm"}]
    source = add_standard(manager, unit="V", ranges=ranges, used_by=used_by)
    top = certify(manager, source, points=[], verdict=verdict)
    record = issue(manager, add_standard(manager, "ITEM"), date(2025, 5, 1), top)
    assert chain_of(record).unbroken is is_unbroken


def test_gaps(manager):
    top, _, item = three_levels(manager, accreditation="", valid_until=date(2025, 3, 31))
    withdraw_record(manager, top, "Recalled")
    chain = chain_of(item)
    withdrawn, unaccredited, expired = chain.gaps
    assert "is withdrawn" in withdrawn
    assert "neither as accredited" in unaccredited
    assert "had expired" in expired
    assert not chain.unbroken
    alone = issue(manager, add_standard(manager, "ALONE"), date(2025, 5, 1))
    assert "rests on no calibrated standard" in chain_of(alone).gaps[0]


def test_a_standard_calibrated_against_its_own_offspring_is_a_loop(manager):
    top, working, _ = three_levels(manager)
    chain = chain_of(issue(manager, top.equipment, date(2025, 6, 1), working))
    assert chain.gaps == []
    assert chain.unbroken is False
    assert "REF is in its own chain" in chain.loops[0]
    assert draw(chain).boxes[-1].state == "loop"


def test_a_standard_reached_by_two_ways_is_drawn_once_and_is_no_loop(manager):
    top, working, _ = three_levels(manager)
    other = certify(manager, add_standard(manager, "GAUGE"))
    chain = chain_of(
        issue(manager, add_standard(manager, "X"), date(2025, 6, 1), top, working, other)
    )
    assert chain.unbroken
    _, first, second, last = draw(chain).boxes
    assert (last.node.record, last.node.level) == (top, 2)
    assert second.y - first.y > HEIGHT
