"""Importing a register, from the upload of its file until the worker has written it."""

import time

from benchmarks.lab.client import Manager
from benchmarks.lab.processes import wait_for

IMPORTED = 10_000
_HEADINGS = (
    "Asset tag,Name,Maker,Model,Serial number,Owner,Location,"
    "Range,Resolution,Tolerance,Interval,Last calibrated"
)


def import_register(manager: Manager, prefix: str = "IMP") -> str:
    """How long it took, in words."""
    file = {"file": ("register.csv", "\n".join(register_lines(prefix, IMPORTED)).encode())}
    started = time.perf_counter()
    draft = manager.send("POST", "/api/v1/imports/", files=file).json()["id"]
    previewed = time.perf_counter()
    job = manager.post(f"imports/{draft}/confirm/")["id"]
    percents = set()

    def has_ended() -> bool:
        seen = manager.get(f"jobs/{job}/")
        percents.add(seen["percent"])
        return seen["state"] in ("done", "failed")

    wait_for(has_ended, pause=0.1)
    seconds = time.perf_counter() - started
    if (outcome := manager.get(f"imports/{draft}/")["outcome"]) != f"{IMPORTED:,} new items.":
        raise RuntimeError(f"The import ended with “{outcome}”.")
    return f"{seconds:.1f} s (preview {previewed - started:.1f} s, {len(percents)} steps shown)"


def register_lines(prefix: str, count: int) -> list[str]:
    return [_HEADINGS] + [
        f"{prefix}-{n:05},Thermometer,Imaginary Instruments,T{n % 90},{prefix}{n * 7919},"
        f"Example Ward {n % 50},Room {n % 400},-50 to 150 °C,0.1,0.5,12 months,"
        f"2024-{n % 12 + 1:02}-{n % 28 + 1:02}"
        for n in range(count)
    ]
