"""The fewest pieces that add up to a size exactly.

>>> fewest([50, 20, 20, 10, 5], 40)
(1, 2)
"""

import math
from collections.abc import Sequence
from itertools import accumulate

from labcal.errors import Refusal

MAX_SEARCH_STEPS = 500_000


def fewest(sizes: Sequence[int], target: int) -> tuple[int, ...] | None:
    """Indices into `sizes`, which descend. Of equally few, those with the largest pieces.

    Like a person stacking gauge blocks, it clears the last decimal place first: what is left must
    then be a multiple of what the coarser pieces have in common, which ends most attempts at once.
    """
    order = sorted(range(len(sizes)), key=lambda index: _trailing_zeros(sizes[index]))
    pieces = [sizes[index] for index in order]
    # As bits, so that the greater of two choices is the one with the larger pieces.
    bits = [1 << (len(sizes) - index) for index in order]
    tails = [sorted(pieces[first:]) for first in range(len(pieces))]
    common = [math.gcd(*tail) for tail in tails]
    least = [[*accumulate(tail, initial=0)] for tail in tails]
    most = [[*accumulate(reversed(tail), initial=0)] for tail in tails]
    places: dict[int, list[int]] = {}
    for place, size in enumerate(pieces):
        places.setdefault(size, []).append(place)
    known: dict[tuple[int, int, int], int] = {}

    def best(first: int, rest: int, count: int) -> int:
        """The bits of exactly `count` pieces from `first` on that make `rest`, or 0."""
        if count == 1:
            return next((bits[place] for place in places.get(rest, ()) if place >= first), 0)
        if count > len(pieces) - first or rest % common[first]:
            return 0
        if not least[first][count] <= rest <= most[first][count]:
            return 0
        if (state := (first, rest, count)) not in known:
            if len(known) > MAX_SEARCH_STEPS:
                raise Refusal("Name the weights: these pieces combine in too many ways to try.")
            others = best(first + 1, rest - pieces[first], count - 1)
            known[state] = max(others and others | bits[first], best(first + 1, rest, count))
        return known[state]

    chosen = next(filter(None, (best(0, target, n) for n in range(1, len(sizes) + 1))), 0)
    indices = tuple(i for i in range(len(sizes)) if chosen >> (len(sizes) - i) & 1)
    return indices if chosen or not target else None


def _trailing_zeros(size: int) -> int:
    return len(str(size)) - len(str(size).rstrip("0"))
