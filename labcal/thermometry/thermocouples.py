"""The emf in mV of the letter-designated thermocouples against 0 °C (NIST Monograph 175).

>>> round(float(THERMOCOUPLES["K"](100)), 3)
4.096
"""

from functools import partial
from typing import Any

import numpy as np

# The package's own functions take one number at a time, and it has no public name for its data.
from thermocouple_its90._data import TYPES

from labcal.thermometry.reference import ReferenceFunction, Values, polynomial, real

# Type B's emf falls until 21 °C, and stays too flat to give a temperature until here.
_RISES_FROM = {"B": 250.0}

Piece = dict[str, Any]


def _on_piece(piece: Piece, t: Values) -> Values:
    emf = polynomial(t, piece["coeffs"])
    if bump := piece.get("exponential"):
        emf = emf + bump["a0"] * np.exp(bump["a1"] * (t - bump["a2"]) * (t - bump["a2"]))
    return emf


def _emf(pieces: list[Piece], t: Values) -> Values:
    emf = _on_piece(pieces[0], t)
    for piece in pieces[1:]:
        emf = np.where(real(t) > piece["t_min_c"], _on_piece(piece, t), emf)
    return emf


def _reference(letter: str, data: Any) -> ReferenceFunction:
    pieces = data["forward"]
    low, high = pieces[0]["t_min_c"], pieces[-1]["t_max_c"]
    return ReferenceFunction(partial(_emf, pieces), low, high, _RISES_FROM.get(letter, low))


THERMOCOUPLES = {letter: _reference(letter, data) for letter, data in TYPES.items()}
