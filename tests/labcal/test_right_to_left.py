from xml.etree import ElementTree

from labcal.pdf import archival_pdf
from labcal.plots.drawing import Drawing
from tests.certificates.checks import poppler


def drawn(text):
    drawing = Drawing(200, 40)
    drawing.text((150, 20), text, "end")
    return drawing


def test_hebrew_in_a_picture_prints_from_the_right():
    pdf = archival_pdf(f'<img src="{drawn("שגיאה").address()}">', "css/budget-pdf.css")
    # Poppler puts letters that stand from right to left back into the order of reading.
    assert "שגיאה" in poppler("pdftotext", pdf, after=["-"])


def test_arabic_letters_are_joined():
    assert ElementTree.fromstring(drawn("بت").svg())[0].text == (
        "\N{ARABIC LETTER TEH FINAL FORM}\N{ARABIC LETTER BEH INITIAL FORM}"
    )
