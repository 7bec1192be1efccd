"""The part of a lab that the real services make: the example lab, and one run to copy."""

from dataclasses import asdict, replace
from datetime import timedelta
from decimal import Decimal

from benchmarks.lab.contents import TECHNICIANS, Seed
from budgets.bench.serializers import RunSerializer
from budgets.methods import point_key
from budgets.methods.facts import ChosenPoint, Facts, Reading
from budgets.methods.samples import sample
from budgets.models import Run
from budgets.procedures.evidence import authorise
from budgets.runs.points import set_points
from budgets.runs.workflow import submit_run
from certificates.design.current import current_key
from demo.lab import open_demo
from demo.staff import Staff
from equipment.models import Customer, Equipment
from equipment.register.serializers import EquipmentSerializer
from labcal.accounts.services import create_user
from labcal.accounts.tokens import issue_token
from labcal.lab.clock import lab_today
from labcal.models import Job, User
from labcal.roles import Role

KEY = "digital-thermometer"
POINTS = ("0", "25", "50", "75", "100")
# How far above its point each reading lies.
SERIES = {"ref": ("0.02", "0.02", "0.01", "0.02"), "ind": ("0.1", "0.1", "0.2", "0.1")}
_OF_AN_ITEM = ("name", "owner", "unit", "range_min", "range_max", "resolution", "tolerance")
_OF_A_RUN = (
    *("procedure", "conditions", "standards", "inspection", "parameters", "points"),
    "item_condition",
)


def make_seed() -> Seed:
    password = open_demo()["manager"]
    users = {user.username: user for user in User.objects.all()}
    staff = Staff(users["technician"], users["manager"])
    item = staff.receive(KEY, "TH-500", Customer.objects.earliest("pk"))
    run = staff.set_up(KEY, item)
    facts = _five_points(sample(KEY, run.day).facts)
    set_points(staff.technician, run, facts.points)
    staff.certify(submit_run(staff.technician, staff.read(run, facts)))
    current_key()
    # Their PDFs would keep the worker busy during the measurements.
    Job.objects.update(state=Job.State.DONE)
    technicians = [_hire(n, users["admin"], staff, run, password) for n in range(TECHNICIANS)]
    return Seed(
        password=password,
        manager_token=_token(staff.manager),
        technician_tokens=[_token(each) for each in technicians],
        run=run.pk,
        item=item.pk,
        reference=run.sitting.uses.get(role="reference").equipment_id,
        chain_record=Equipment.objects.get(asset_tag="TH-120").records.get().pk,
        item_fields={name: EquipmentSerializer(item).data[name] for name in _OF_AN_ITEM},
        run_fields={name: RunSerializer(run).data[name] for name in _OF_A_RUN},
        readings=[asdict(reading) for reading in facts.readings],
    )


def _five_points(facts: Facts) -> Facts:
    test = facts.points[0].test
    points = tuple(ChosenPoint(test, point_key(nominal, ""), nominal) for nominal in POINTS)
    readings = tuple(
        Reading(test, point.key, series, index, str(Decimal(point.nominal) + Decimal(above)))
        for point in points
        for series, offsets in SERIES.items()
        for index, above in enumerate(offsets)
    )
    return replace(facts, points=points, readings=readings)


def _hire(number: int, admin: User, staff: Staff, run: Run, password: str) -> User:
    technician = create_user(
        admin,
        username=f"technician{number}",
        full_name=f"Example Technician {number}",
        roles=[Role.TECHNICIAN],
        password=password,
    )
    authorise(staff.manager, run.procedure, technician, lab_today() + timedelta(365))
    return technician


def _token(user: User) -> str:
    return issue_token(None, user, "Benchmark")[1]
