import argparse
import os
import platform
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_cache_path

from benchmarks.lab.contents import FULL_SIZE, TENTH
from benchmarks.lab.drafts import measure_drafts, measure_rates
from benchmarks.lab.endurance import measure_endurance
from benchmarks.lab.labs import Lab, start_django_apart
from benchmarks.lab.pages import measure_pages
from benchmarks.lab.stalls import measure_stalls
from benchmarks.lab.start import measure_start
from benchmarks.lab.streams import measure_audit_check, measure_exports

PARTS = ("generate", "start", "pages", "drafts", "rates", "stalls", "exports", "audit", "endurance")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.lab", description="Generate labs and measure them through HTTP."
    )
    add = parser.add_argument
    add("--postgres", default="", metavar="URL", help="a server, as its superuser; adds two labs")
    add("--only", nargs="+", choices=PARTS, default=PARTS, metavar="PART", help=", ".join(PARTS))
    add("--home", type=Path, default=user_cache_path("labcal-benchmark"), help="keeps the labs")
    add("--rounds", type=int, default=40, help="requests to each address")
    add("--certificates", type=int, default=500, help="issued in the endurance part")
    add("--remove", action="store_true", help="delete the labs of this schema, and measure nothing")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    home, server = arguments.home.resolve(), arguments.postgres
    start_django_apart(home)
    seed, labs = Lab(home, server), [Lab(home, "", TENTH)]
    if server:
        labs += [Lab(home, server, TENTH), Lab(home, server, FULL_SIZE)]
    if arguments.remove:
        for lab in {seed, Lab(home, ""), *labs}:
            lab.remove()
        return
    parts: dict[str, Callable[[], object]] = {
        "generate": lambda: list(map(Lab.generate, labs)),
        "start": measure_start,
        "pages": lambda: measure_pages(labs, arguments.rounds),
        "drafts": lambda: measure_drafts(labs[::2], rounds=11),
        "rates": lambda: measure_rates(labs[0], certificates=12),
        "stalls": lambda: measure_stalls(dict.fromkeys([Lab(home, ""), seed])),
        "exports": lambda: measure_exports(labs[-2:]),
        "audit": lambda: measure_audit_check(seed),
        "endurance": lambda: measure_endurance(seed, arguments.certificates),
    }
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in arguments.only:
        parts[part]()


if __name__ == "__main__":
    main()
