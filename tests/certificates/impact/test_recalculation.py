import pytest

from certificates.impact.shifts import require_part
from labcal.errors import Refusal
from tests.budgets.methods.builders import sample_of, with_standard


def test_a_weight_that_had_another_name_is_not_taken_for_unused():
    facts = with_standard(sample_of("balance")[1], "weights", id=7)
    require_part(facts, 7, "200 G")
    with pytest.raises(Refusal, match=r"no channel or piece “200\*”, but 200 g, 100 g"):
        require_part(facts, 7, "200*")
