"""`seed` makes the seed lab; a number grows it to so many items."""

import sys

from labcal.installation.folder import data_dir
from labcal.installation.startup import migrate, start_django


def main(task: str) -> None:
    start_django()
    from benchmarks.lab.contents import Seed
    from benchmarks.lab.generator.calibrations import Calibrations
    from benchmarks.lab.generator.cloning import bulk_load
    from benchmarks.lab.generator.register import Register
    from benchmarks.lab.generator.seed import make_seed

    migrate()
    if task == "seed":
        make_seed().write(data_dir())
    else:
        register = Register(Seed.read(data_dir()), int(task))
        with bulk_load():
            register.write()
            Calibrations(register).write()


if __name__ == "__main__":
    main(sys.argv[1])
