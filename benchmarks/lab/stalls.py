"""How long a reading's save takes while the largest imports run."""

import subprocess
import sys
import time
from collections.abc import Iterable, Iterator

from benchmarks.lab.client import Technician
from benchmarks.lab.imports import register_lines
from benchmarks.lab.labs import ROOT, Lab
from benchmarks.lab.pages import saves
from benchmarks.lab.processes import web_server

ROWS, CERTIFICATES = 20_000, 2_000


def measure_stalls(labs: Iterable[Lab]) -> None:
    print("| Lab | Import | Time | Longest turn | Its CPU | Saves | Median | Slowest |")
    for lab in labs:
        with lab.copy() as copy, web_server(copy) as (address, _):
            timed_saves = saves(Technician(address, copy.seed))
            next(timed_saves)
            for name, arguments, lines in _imports():
                (file := copy.folder / "import.csv").write_text("\n".join(lines))
                figures = _during(copy, [str(file), *arguments], timed_saves)
                print(f"| {lab} | {name} | {figures} |", flush=True)


def _imports() -> Iterator[tuple[str, list[str], list[str]]]:
    yield f"{ROWS:,} new items", ["register"], register_lines("IMP", ROWS)
    points = [
        f"IMP-{n:05},C-{n},Example Institute,2025-03-01,{10 * point},0.01,0.04"
        for n in range(CERTIFICATES)
        for point in range(ROWS // CERTIFICATES)
    ]
    head = "Standard,Certificate no.,Laboratory,Date,Reading (°C),Correction,U (k = 2)"
    yield f"{CERTIFICATES:,} accepted certificates", ["history", "accept=now"], [head, *points]
    renamed = ["Asset tag,Name", *(f"IMP-{n:05},Renamed thermometer" for n in range(ROWS))]
    yield f"{ROWS:,} changed items", ["register", "existing=update"], renamed


def _during(lab: Lab, arguments: list[str], timed_saves: Iterator[float]) -> str:
    command = [sys.executable, "-m", "benchmarks.lab.turns", *arguments]
    seconds = []
    with subprocess.Popen(
        command, env=lab.environment, cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as importer:
        while importer.poll() is None:
            seconds.append(next(timed_saves))
            time.sleep(0.1)
        turns = importer.communicate()[0].strip()
    if importer.returncode:
        raise RuntimeError("The import failed.")
    seconds.sort()
    return f"{turns} | {len(seconds)} | {seconds[len(seconds) // 2]:.2f} s | {seconds[-1]:.2f} s"
