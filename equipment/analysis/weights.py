"""Weights and other material measures: pieces of fixed value, used alone or together."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from equipment.analysis.drift import Track
from equipment.analysis.history import Certificate, Correction, ErrorFound, Spread, Standard
from equipment.analysis.interpolation import Figures, NotCovered, amount, converted, same, same_name
from equipment.analysis.ranges import NO_KEY
from equipment.analysis.specified import Specified, half_width, range_of
from equipment.analysis.stacking import fewest
from labcal import units
from labcal.errors import Refusal

MAX_PIECES = 200


@dataclass(frozen=True, kw_only=True)
class Piece:
    """One weight. Its name is its marking in the set, its asset tag, or else its nominal value."""

    name: str
    nominal: float
    track: Track
    marked_in: str = ""
    """The unit in which its nominal value is a round number."""

    @cached_property
    def use(self) -> Track | Specified:
        """By specification, a piece counts at its nominal value, within the limits of its class."""
        track = self.track
        if track.standard.used_by != "specification":
            return track
        return Specified(
            standard=track.standard,
            value=track.value,
            unit=track.unit,
            channel=track.channel,
            day=track.day,
            read_piece=track.read,
        )

    def tolerance(self) -> float:
        """The limit of its class, also where it is used by its certificate."""
        standard, unit = self.track.standard, self.track.unit
        if not standard.ranges:
            raise Refusal(
                f"Enter the class of {standard.tag} as its specification, under “Edit ranges”."
            )
        row = range_of(standard, self.nominal, unit, NO_KEY)
        return half_width(standard, row, self.nominal, unit)


@dataclass(frozen=True)
class Load:
    """Weights used together. They share their reference, so their uncertainties add linearly."""

    pieces: tuple[Piece, ...]

    @property
    def nominal(self) -> float:
        return sum(piece.nominal for piece in self.pieces)

    def tolerance(self) -> float:
        return sum(piece.tolerance() for piece in self.pieces)

    def correction(self) -> Correction:
        parts = [piece.use.correction() for piece in self.pieces]
        if len(parts) == 1:
            return parts[0]
        U, u = sum(part.U for part in parts), sum(part.u for part in parts)
        are_limits = {part.distribution for part in parts} == {"rectangular"}
        return Correction(
            value=sum(part.value for part in parts),
            U=U,
            k=U / u if u else 2.0,
            dof=min((part.dof for part in parts if part.dof is not None), default=None),
            source=self._source(parts),
            certificate_ids=tuple(dict.fromkeys(i for part in parts for i in part.certificate_ids)),
            distribution="rectangular" if are_limits else "normal",
        )

    def drift(self) -> Spread:
        parts = [piece.use.drift() for piece in self.pieces]
        if len(parts) == 1:
            return parts[0]
        if all(part.distribution == "rectangular" for part in parts):
            size = sum(part.size for part in parts)
            return Spread(size=size, distribution="rectangular", source=self._source(parts))
        size = sum(part.u for part in parts)
        return Spread(size=size, distribution="normal", source=self._source(parts))

    def _source(self, parts: Sequence[Correction | Spread]) -> str:
        if not parts:
            return "No weight is on the pan."
        names = " + ".join(piece.name for piece in self.pieces)
        return " ".join([f"{names}, added linearly.", *(part.source for part in parts)])


def pieces_of(standard: Standard, *, unit: str, day: dt.date) -> list[Piece]:
    """Every piece of a set, or the one piece that a single weight is."""
    pieces = [
        piece
        for member in standard.members
        for piece in pieces_of(_with_error_of_set(member, standard), unit=unit, day=day)
    ]
    if not standard.members or standard.history(day):
        pieces += _own_pieces(standard, unit, day)
    return pieces


def load_of(
    standards: Sequence[Standard],
    nominal: float,
    *,
    unit: str,
    day: dt.date,
    names: Sequence[str] = (),
) -> Load:
    """The named pieces, or else the fewest that make up the nominal value, largest first."""
    pieces = [piece for standard in standards for piece in pieces_of(standard, unit=unit, day=day)]
    tags = ", ".join(standard.tag for standard in standards)
    if not names:
        chosen = _fewest(pieces, nominal, unit)
        if chosen is None or not same(Load(chosen).nominal, nominal):
            raise NotCovered(f"No pieces of {tags} add up to {amount(nominal, unit)}.")
        return Load(chosen)
    if twice := [name for name, n in Counter(map(str.casefold, names)).items() if n > 1]:
        raise Refusal(f"The weight {twice[0]} is named twice in one load.")
    load = Load(tuple(_named(pieces, name, tags) for name in names))
    if not same(load.nominal, nominal):
        raise Refusal(
            f"{' + '.join(names)} make {amount(load.nominal, unit)}, not {amount(nominal, unit)}."
        )
    return load


def _with_error_of_set(member: Standard, whole: Standard) -> Standard:
    if not whole.error_found or member.error_found:
        return member
    markings = [point.channel for each in member.certificates for point in each.points]
    for found in reversed(whole.error_found.all):
        whole_member = not found.channel or same_name(found.channel, member.tag)
        marked = any(same_name(found.channel, each) for each in markings)
        if found.error is not None and (whole_member or marked):
            error, U = (
                units.convert_difference(figure, whole.unit, member.unit)
                for figure in (found.error, found.U)
            )
            channel = "" if whole_member else found.channel
            member = member.knowing(ErrorFound(error=error, U=U, channel=channel))
    return member


def _own_pieces(standard: Standard, unit: str, day: dt.date) -> list[Piece]:
    certificate = standard.certificate_on(day)
    if not certificate.points:
        raise NotCovered(f"Certificate {certificate.number} of {standard.tag} has no points.")
    pieces = []
    for point in certificate.points:
        nominal = converted(point, certificate, unit).reading
        marking = point.channel or amount(float(point.reading), point.unit or certificate.unit)
        alone = len(certificate.points) == 1 and not point.channel
        track = Track(
            standard=standard,
            value=nominal,
            unit=unit,
            channel="" if alone else marking,
            day=day,
            read=partial(_piece_figures, standard, point.channel, nominal, unit),
        )
        name, own = standard.tag if alone else marking, point.unit or certificate.unit
        pieces.append(Piece(name=name, nominal=nominal, track=track, marked_in=own))
    return pieces


def _piece_figures(
    standard: Standard, marking: str, nominal: float, unit: str, certificate: Certificate
) -> Figures:
    """A piece is known by nominal value and marking; it is never interpolated."""
    alike = [
        (point.channel, figures)
        for point in certificate.points
        if same((figures := converted(point, certificate, unit)).reading, nominal)
    ]
    rows = [figures for channel, figures in alike if same_name(channel, marking)]
    # Laboratories differ in whether they mark the only piece of a nominal value.
    if len(alike) == 1 and not (marking and alike[0][0]):
        return alike[0][1]
    if len(rows) == 1:
        return rows[0]
    problem = "several pieces, not told apart by a marking," if rows else "no piece"
    raise NotCovered(
        f"Certificate {certificate.number} of {standard.tag} has {problem} "
        f"of {amount(nominal, unit)}{f' marked {marking}' if marking else ''}."
    )


def _named(pieces: list[Piece], name: str, tags: str) -> Piece:
    matches = [piece for piece in pieces if same_name(piece.name, name)]
    if len(matches) == 1:
        return matches[0]
    known = ", ".join(piece.name for piece in pieces)
    raise Refusal(f"{tags} has {'several' if matches else 'no'} pieces named {name}: {known}.")


def _fewest(pieces: list[Piece], nominal: float, unit: str) -> tuple[Piece, ...] | None:
    if len(pieces) > MAX_PIECES:
        raise Refusal(f"Name the weights: LabCal chooses among at most {MAX_PIECES} pieces.")
    ordered = sorted((piece for piece in pieces if piece.nominal > 0), key=lambda p: -p.nominal)
    if not ordered or not 0 <= nominal <= 2 * sum(piece.nominal for piece in ordered):
        return None
    # Whole numbers of a step far below the smallest piece keep the sums exact.
    scale = units.convert_difference(1.0, unit, ordered[-1].marked_in or unit)
    step = 10.0 ** (math.floor(math.log10(ordered[-1].nominal * scale)) - 4) / scale
    indices = fewest([round(piece.nominal / step) for piece in ordered], round(nominal / step))
    return None if indices is None else tuple(ordered[index] for index in indices)
