"""How long pages, REST lists, saving a reading, the impact search and an import take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from random import Random
from statistics import median

from benchmarks.lab.addresses import ADDRESSES, drawn
from benchmarks.lab.client import Manager, Technician
from benchmarks.lab.figures import p95, print_table, seconds_of
from benchmarks.lab.imports import IMPORTED, import_register
from benchmarks.lab.labs import Lab
from benchmarks.lab.processes import web_server, workers

WARM_UP = 2
SLOWEST = 0.150
MOST_GROWTH = 2


@dataclass(frozen=True)
class Timings:
    requests: dict[str, list[float]]
    bulk: dict[str, str]


def measure_pages(labs: Sequence[Lab], rounds: int) -> None:
    """Growth is from the last lab but one to the last, if those differ in size."""
    timings = [_timings(lab, rounds) for lab in labs]
    grows = labs[0].items != labs[-1].items

    def row(name: str) -> list[str]:
        times = [each.requests[name] for each in timings]
        cells = [_marked(f"{1000 * p95(each):.0f}", p95(each) > SLOWEST) for each in times]
        if grows:
            growth = median(times[-1]) / median(times[-2])
            cells.append(_marked(f"{growth:.1f}", growth > MOST_GROWTH))
        return [name, *cells]

    print_table(
        f"95th percentile of {rounds} requests in ms; bold misses its target",
        ["Request", *labs, *(["Growth of the median"] if grows else [])],
        map(row, timings[0].requests),
    )
    rows = ([name, *(each.bulk[name] for each in timings)] for name in timings[0].bulk)
    print_table("Large jobs", ["Job", *labs], rows)


def _timings(kept: Lab, rounds: int) -> Timings:
    random, count = Random(17025), WARM_UP + rounds
    with kept.copy() as lab, web_server(lab) as (address, _):
        seed = lab.seed
        manager = Manager(address, seed).log_in()
        requests = {}
        for name, pattern in ADDRESSES.items():
            paths = [drawn(pattern, seed, lab.items, random) for _ in range(count)]
            requests[name] = [seconds_of(partial(manager.page, path)) for path in paths][WARM_UP:]
        timed_saves = saves(Technician(address, seed))
        requests["Saving a reading"] = list(islice(timed_saves, WARM_UP, count))
        bulk = _impact(manager)
        with workers(lab):
            bulk[f"Import of {IMPORTED:,} items"] = import_register(manager)
    return Timings(requests, bulk)


def saves(technician: Technician) -> Iterator[float]:
    while True:
        run = technician.start_run()
        for reading in technician.seed.readings:
            yield seconds_of(partial(technician.save, run, [reading]))


def _impact(manager: Manager) -> dict[str, str]:
    standard = manager.seed.reference
    found = len(manager.get(f"standards/{standard}/impact/")["dependants"])

    def slowest(path: str) -> str:
        seconds = max(seconds_of(partial(manager.page, path)) for _ in range(5))
        return f"{seconds:.2f} s for {found:,}"

    return {
        "Impact search, page": slowest(f"/equipment/{standard}/impact/"),
        "Impact search, REST": slowest(f"/api/v1/standards/{standard}/impact/"),
    }


def _marked(figure: str, misses: bool) -> str:
    return f"**{figure}**" if misses else figure
