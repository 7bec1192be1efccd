from budgets.bench.samples import SampleLab
from budgets.runs.starting import start_run
from budgets.runs.suggestions import offers_for


def test_only_the_kind_of_reference_that_was_used_last_is_suggested(technician, manager):
    lab = SampleLab(technician, manager)
    earlier = lab.set_up("thermo-hygrometer")
    run = start_run(technician, earlier.procedure, lab.item("thermo-hygrometer"), earlier.day)
    suggested = {o.role.name: [c.equipment.asset_tag for c in o.suggested] for o in offers_for(run)}
    assert (suggested["hygrometer"], suggested["mirror"]) == ([], ["DP-01"])


def test_a_first_run_is_not_offered_a_thermometer_as_its_mirror(technician, manager):
    lab = SampleLab(technician, manager)
    offers = offers_for(lab.set_up("thermo-hygrometer"))
    assert [offer.suggested for offer in offers if offer.role.name == "mirror"] == [[]]
