"""Procedures that are ready for runs."""

from datetime import timedelta

from budgets.procedures.evidence import authorise
from budgets.procedures.services import adopt_template, approve_procedure, create_procedure
from labcal.lab.clock import lab_today


def approved_procedure(manager, template="digital-thermometer", *technicians, text=None, code=""):
    """A template, or else `text`, approved; the technicians are authorised for it."""
    if text is None:
        draft = adopt_template(manager, template, code)
    else:
        draft = create_procedure(manager, code or template, text)
    procedure = approve_procedure(manager, draft)
    for technician in technicians:
        today, years = lab_today(), timedelta(days=3650)
        authorise(manager, procedure, technician, today + years, today - years)
    return procedure
