"""A procedure whose units do not agree can be drafted and opened, but not approved."""

import pytest

from budgets.methods.builtin import template_text
from budgets.procedures.services import approve_procedure, create_procedure
from labcal.errors import Refusal

pytestmark = pytest.mark.django_db


def test_approval_names_the_place_and_the_units(manager):
    text = template_text("centrifuge").replace("tolerance = 2", 'tolerance = "item.tolerance"')
    draft = create_procedure(manager, "CF", text)
    with pytest.raises(Refusal, match=r"limits 1 › tolerance: “item\.tolerance” is in rpm"):
        approve_procedure(manager, draft)
    draft.refresh_from_db()
    assert draft.is_draft
