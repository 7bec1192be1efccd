import subprocess
import sys
import uuid
from urllib.parse import urlsplit

import psycopg

from tests.support.processes import labcal, own_lab

PLANS = """
from labcal.installation.startup import open_lab
open_lab()
from django.apps import apps
from django.db import connection
from labcal.database import SEARCHED
connection.cursor().execute("SET enable_seqscan = off")
for label, lookups in SEARCHED.items():
    for lookup in lookups:
        plan = apps.get_model(label).objects.filter(**{lookup: "word"}).order_by().explain()
        print("_trigrams" in plan)
"""


def test_a_lab_starts_without_trigrams_and_uses_them_once_it_may(postgres_url, tmp_path):
    role, parts = f"test_{uuid.uuid4().hex}", urlsplit(postgres_url)
    url = parts._replace(netloc=f"{role}:{role}@{parts.netloc.rpartition('@')[2]}").geturl()
    env = own_lab(tmp_path, DATABASE_URL=url)
    with psycopg.connect(postgres_url, autocommit=True) as administrator:
        administrator.execute(f"CREATE ROLE {role} LOGIN PASSWORD '{role}'")
        try:
            administrator.execute(f"GRANT CREATE ON SCHEMA public TO {role}")
            without = labcal("process", "migrate", env=env)
            administrator.execute("CREATE EXTENSION pg_trgm")
            again = labcal("process", "migrate", env=env)
            plans = subprocess.check_output([sys.executable, "-c", PLANS], env=env, text=True)
        finally:
            administrator.execute(f"DROP OWNED BY {role}; DROP ROLE {role}")

    assert (without.returncode, again.returncode) == (0, 0)
    assert "CREATE EXTENSION pg_trgm" in without.stderr
    assert again.stderr == ""
    assert set(plans.split()) == {"True"}
