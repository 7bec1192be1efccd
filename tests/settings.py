"""The product's own settings, in a folder that ends with the test run."""

import atexit
import os
import shutil
import tempfile

from labcal.installation.startup import collect_less_often

collect_less_often()

_folder = tempfile.mkdtemp(prefix="labcal-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

# A developer's own configuration must never lead a test to a real lab.
for _name in list(os.environ):
    if _name.startswith(("LABCAL_", "CELERY_")) and not _name.startswith("LABCAL_TEST_"):
        del os.environ[_name]
os.environ["LABCAL_DATA_DIR"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("LABCAL_TEST_DATABASE_URL", "")

from labcal.settings import *  # noqa: E402, F403
from labcal.settings import DATA_DIR, DATABASES  # noqa: E402

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if _database["ENGINE"].endswith("sqlite3"):
    # On disk, where a worker process can open it too.
    _database["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
else:
    _database["TEST"] = {"NAME": f"test_labcal_{os.getpid()}"}

PASSWORD_HASHERS = [
    "django.contrib.auth.hashers.MD5PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]
