from dataclasses import replace
from decimal import Decimal

from certificates.review.comparison import changes_since
from tests.support.standards import points_of


def test_as_found_now_is_held_against_as_left_then():
    (then,) = points_of(("50.1", "0.00", "0.03"), as_found=Decimal("0.90"))
    (now,) = points_of(("50.4", "0.01", "0.02"), as_found_U=Decimal("0.04"))

    on_the_limit, beyond = (
        changes_since([then], "degC", [replace(now, as_found=Decimal(found))], "degC")[0]
        for found in ("-0.05", "-0.06")
    )

    # 3, 4, 5: the change's U is 0.05.
    assert (on_the_limit.change, on_the_limit.change_U) == (Decimal("-0.05"), Decimal("0.05"))
    assert on_the_limit.significant is False
    assert beyond.significant is True


def test_an_earlier_certificate_in_another_unit_is_converted():
    then, now = points_of((122, "0.18", "0.09")), points_of((50, "0.10", "0.05"))

    (change,) = changes_since(then, "degF", now, "degC")

    assert (change.previous_reading, change.previous_correction) == (50, Decimal("0.1"))
    assert (change.previous_U, change.change) == (Decimal("0.05"), 0)


def test_only_the_same_channel_and_point_are_compared():
    then = points_of((1, "0.001", "0.002"), (200, "0.004", "0.002"), channel="A")
    now = points_of(("0.1", 0, "0.002"), (1, 0, "0.002"), (100, 0, "0.002"), channel="a")
    other = points_of((200, 0, "0.002"), channel="B")

    changes = changes_since(then, "g", now + other, "g")

    assert [change.previous_reading for change in changes] == [None, 1, None, None]
    assert changes_since(then, "s", now, "g")[1].change is None
