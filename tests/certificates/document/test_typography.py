import pytest
from django.utils.html import strip_tags

from certificates.document.typography import Typesetter, in_own_direction
from labcal.sentences import Quantity, worded

COMMA = Typesetter(",")
RELEASE_1 = Typesetter(",", unmarked=True)


@pytest.mark.parametrize(
    ("sentence", "printed"),
    [
        ("from -1.5 °C to 0.25 °C.", "from −1,5 °C to 0,25 °C."),
        ("w = 0.83 U, k = 2.26.", "w = 0,83 U, k = 2,26."),
        ("±0.5 %, (+1.5)", "±0,5 %, (+1,5)"),
        ("ANSI/NCSL Z540.3, EUROLAB 1/2017", "ANSI/NCSL Z540.3, EUROLAB 1/2017"),
        ("probe T-1.2 on 2025-03-01, clause 7.8.6", "probe T-1.2 on 2025-03-01, clause 7.8.6"),
        ("1 <b> & 2", "1 &lt;b&gt; &amp; 2"),
    ],
)
def test_unmarked_sentences_are_printed_as_release_1_did(sentence, printed):
    assert strip_tags(RELEASE_1.prose(sentence)) == printed


def test_a_quantity_symbol_is_italic_and_stays_with_its_value():
    marked = ("so ", Quantity("2", symbol="k"))
    assert COMMA.prose("so k = 2", marked) == RELEASE_1.prose("so k = 2")
    assert COMMA.prose("so k = 2", marked) == 'so <span class="together"><i>k</i> = 2</span>'


def test_only_marked_numbers_get_a_comma():
    marked = ("Clause 7.8 <b>, probe 1.5: ", Quantity("-0.25", "°C"))
    printed = strip_tags(COMMA.prose(worded(marked), marked))
    assert printed == "Clause 7.8 &lt;b&gt;, probe 1.5: −0,25 °C"


def test_figures_are_padded_to_the_longest_fraction():
    cells = COMMA.aligned(["100", "0,5", "−0,125", "–"])
    assert [cell.padding for cell in cells] == [",000", "00", "", ",000"]


@pytest.mark.parametrize(
    ("text", "unit", "printed"),
    [
        ("-0.50", "degC", "−0,50 °C"),
        ("10", "uL", "10 µl"),
        ("-0.0", "1", "0,0"),
        ("2", "digits", "2 digits"),
    ],
)
def test_a_quantity_keeps_its_digits(text, unit, printed):
    assert COMMA.quantity(text, unit) == printed


def test_only_a_line_that_starts_from_the_right_is_turned():
    assert in_own_direction("12 מעבדה Ltd") == "\u202b12 מעבדה Ltd\u202c"
    assert in_own_direction("Lab מעבדה") == "Lab מעבדה"
