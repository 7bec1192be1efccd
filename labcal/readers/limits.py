"""How large a table may be.

A month of one-minute logging on 20 channels is 44,640 rows and 0.9 million values. The limits
leave room for an alarm column and a time beside each value.
"""

from labcal.errors import Refusal

MAX_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 3_000_000


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(f"The file is larger than {MAX_BYTES // 2**20} MB. Split it into parts.")


def check_extent(rows: int, columns: int, cells: int) -> None:
    for count, limit, things in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise Refusal(
                f"The table spans more than {limit:,} {things}. "
                "Split it into parts, or delete what lies outside the data."
            )
