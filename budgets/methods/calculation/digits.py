"""How many digits a figure other than a budget's result is printed with."""

from decimal import Decimal

from budgets.methods.calculation.item_figures import ItemFigures
from budgets.methods.format.values import same
from labcal import units
from labcal.rounding import plain, round_to_place, to_digits, to_place

SIGNIFICANT = 4


def place_of(text: str) -> int:
    """The power of ten of the last digit: -2 for "0.84"."""
    return int(Decimal(text).as_tuple().exponent)


def place_in(text: str, own: str, unit: str) -> int:
    """The same for that figure in another unit: -5 for "0.84" mg in g."""
    return units.convert_difference(Decimal(1).scaleb(place_of(text)), own, unit).adjusted()


def figure_text(value: Decimal, unit: str, item: ItemFigures, place: int | None = None) -> str:
    """To `place` if there is one; else by the item's resolution; else to four digits."""
    if place is None:
        place = _by_resolution(value, unit, item)
    if place is None:
        return plain(value, max(SIGNIFICANT, value.adjusted() + 1))
    return round_to_place(float(value), place)


def compared(
    value: Decimal, bound: Decimal, unit: str, item: ItemFigures, place: int | None = None
) -> tuple[str, str]:
    """Both sides of a check, with enough digits to show which way it went."""
    texts = [figure_text(each, unit, item, place) for each in (value, bound)]
    if same(bound, to_digits(bound, SIGNIFICANT)):
        texts[1] = plain(bound, SIGNIFICANT)
    order = 0 if same(value, bound) else value.compare(bound)
    digits = SIGNIFICANT
    while digits < 12 and Decimal(texts[0]).compare(Decimal(texts[1])) != order:
        digits += 1
        texts = [plain(each, digits) for each in (value, bound)]
    return texts[0], texts[1]


def limit_text(limit: float, span: float, U_text: str) -> str:
    """To the last digit of U, or finer where that is needed to show three digits of the span."""
    place = min(place_of(U_text), Decimal(plain(span or 1)).adjusted() - 2)
    return plain(to_place(limit, place), 15)


def probability_text(probability: float, threshold: float) -> str:
    """Three decimals, or as many as it takes not to round across the rule's threshold."""
    texts = (round_to_place(probability, place) for place in range(-3, -13, -1))
    right = (text for text in texts if (float(text) >= threshold) == (probability >= threshold))
    return next(right, round_to_place(probability, -3))


def _by_resolution(value: Decimal, unit: str, item: ItemFigures) -> int | None:
    """Whole steps of the display as such; others one digit finer, or two if they are small."""
    resolution = item.of_item("resolution")
    if unit != item.item_unit or not isinstance(resolution, Decimal) or resolution <= 0:
        return None
    place = min(0, max(place_of(plain(resolution)), resolution.adjusted() - 1))
    if same(value, to_place(float(value), place)):
        return place
    return max(place - 2, min(place - 1, value.adjusted() - 1))
