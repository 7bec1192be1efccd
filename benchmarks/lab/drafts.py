"""From submitting a five-point run to its draft PDF, and certificates per minute."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

from benchmarks.lab.client import Manager, Technician
from benchmarks.lab.contents import Json
from benchmarks.lab.figures import print_table, seconds_of
from benchmarks.lab.labs import Lab
from benchmarks.lab.processes import web_server, workers
from labcal.installation.folder import ASSET_DIR

WARM_UP = 2


def measure_drafts(labs: Sequence[Lab], rounds: int) -> None:
    print_table(
        f"Submission to draft PDF, median of {rounds}",
        ["Lab", "LabCal", "Bare WeasyPrint", "Ratio"],
        (_drafts(lab, rounds) for lab in labs),
    )


def _drafts(kept: Lab, rounds: int) -> list[object]:
    """LabCal and bare WeasyPrint take turns, so that other load counts against both."""
    ours, bare = [], []
    with kept.copy() as lab, web_server(lab) as (address, _), workers(lab):
        technician, manager = Technician(address, lab.seed), Manager(address, lab.seed)
        for _ in range(WARM_UP + rounds):
            run = technician.start_run()
            technician.save(run, lab.seed.readings)
            started = time.perf_counter()
            technician.submit(run)
            draft = manager.await_draft(run, pause=0.02)
            manager.pdf(draft)
            ours.append(time.perf_counter() - started)
            snapshot = manager.get(f"certificates/{draft}/")["snapshot"]
            bare.append(seconds_of(_bare_weasyprint(snapshot)))
    medians = median(ours[WARM_UP:]), median(bare[WARM_UP:])
    return [kept, *(f"{each:.2f} s" for each in medians), f"{medians[0] / medians[1]:.2f}"]


def measure_rates(kept: Lab, certificates: int) -> None:
    print_table(
        f"Per minute on {kept}, from queues of {certificates} jobs for each worker",
        ["Workers", "Drafts", "Sealed PDFs", "Certificates (draft and seal)"],
        (_rates(kept, count, count * certificates) for count in (1, 2)),
    )


def _rates(kept: Lab, count: int, certificates: int) -> list[object]:
    with kept.copy() as lab, web_server(lab) as (address, _):
        technician, manager = Technician(address, lab.seed), Manager(address, lab.seed)

        def seconds_a_job(subjects: list[int], awaited: Callable[[int], object]) -> float:
            # The first jobs of a new worker also load modules and fonts.
            first, rest = subjects[: WARM_UP * count], subjects[WARM_UP * count :]
            with workers(lab, count):
                list(map(awaited, first))
                return seconds_of(lambda: list(map(awaited, rest))) / len(rest)

        runs = [technician.start_run() for _ in range(certificates + WARM_UP * count)]
        for run in runs:
            technician.save(run, lab.seed.readings)
            technician.submit(run)
        draft = seconds_a_job(runs, partial(manager.await_job, "budgets.run", pause=0.1))
        issued = [manager.approve(manager.await_draft(run)) for run in runs]
        seal = seconds_a_job(issued, partial(manager.await_seal, pause=0.1))
    return [count, *(f"{60 / seconds:.0f}" for seconds in (draft, seal, draft + seal))]


def _bare_weasyprint(snapshot: Json) -> Callable[[], object]:
    from weasyprint import CSS, HTML

    from certificates.document.rendering import STYLESHEET, render_html
    from certificates.snapshot.model import Snapshot

    html = render_html(Snapshot.from_json(snapshot))
    stylesheet = (ASSET_DIR / "static" / STYLESHEET).read_text("utf-8")
    return lambda: HTML(string=html).write_pdf(stylesheets=[CSS(string=stylesheet)])
