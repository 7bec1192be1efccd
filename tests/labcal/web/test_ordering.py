from itertools import combinations

import pytest

from equipment.customers.services import add_customer
from equipment.models import Equipment
from labcal.web.lists import rows_between, stably_ordered
from tests.support.register import make_item


@pytest.mark.parametrize("order", ["owner__name", "-owner__name"])
def test_every_slice_by_an_optional_link_is_that_of_the_whole_list(technician, order):
    first, second = (add_customer(technician, name=name) for name in ("Abbey", "Brook"))
    for owner in (second, None, first, None, second):
        make_item(technician, owner=owner)
    items = Equipment.objects.order_by(order)
    whole = list(stably_ordered(items))

    for start, stop in combinations(range(8), 2):
        assert rows_between(items, start, stop) == whole[start:stop]
