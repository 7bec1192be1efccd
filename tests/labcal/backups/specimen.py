"""Makes the backup that later versions must open: python -m tests.labcal.backups.specimen

The lab lives in a temporary folder, so its keys are new and serve nothing else.
"""

import os
from pathlib import Path

from labcal.backups.archive import FORMAT
from labcal.installation.startup import connect, migrate


def make_specimen():
    from certificates.issued.files import issued_files
    from labcal.accounts.services import create_first_administrator, create_user
    from labcal.backups.saving import write_backup
    from labcal.lab.services import update_lab_profile
    from tests.support.certificates import sample_certificate
    from tests.support.people import PASSWORD

    admin = create_first_administrator(username="admin", full_name="Ada Example", password=PASSWORD)
    update_lab_profile(admin, {"name": "Example Lab", "address": "1 Sample Street\nTestville"})
    technician, manager = (
        create_user(admin, username=role, full_name=name, roles=[role], password=PASSWORD)
        for role, name in (("technician", "Tess Example"), ("manager", "Max Example"))
    )
    issued_files(sample_certificate(technician, manager))
    path = Path(__file__).with_name(f"format-{FORMAT}.labcal")
    path.unlink(missing_ok=True)
    write_backup(path, print)
    print(f"Wrote {path}")


if __name__ == "__main__":
    os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "LABCAL_TEST_DATABASE_URL": ""}
    connect()
    migrate()
    make_specimen()
