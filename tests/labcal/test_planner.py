import sys
from subprocess import check_output

from tests.support.processes import own_lab

GROWTH = """
from labcal.installation.startup import start_django
start_django()
from django.db import connection
from equipment.models import Customer
from labcal import database
with connection.schema_editor() as editor:
    editor.create_model(Customer)
for size in (999, 1000, 1999, 2000):
    added = range(Customer.objects.count(), size)
    Customer.objects.bulk_create(Customer(name=f"Example {n}") for n in added)
    database.refresh_statistics()
    print(database._analysed_sizes().get("equipment_customer"))
"""


def test_sqlite_analyses_a_table_once_it_is_large_and_whenever_it_has_doubled(tmp_path):
    sizes = check_output([sys.executable, "-c", GROWTH], env=own_lab(tmp_path), text=True)

    assert sizes.split() == ["None", "1000", "1000", "2000"]
