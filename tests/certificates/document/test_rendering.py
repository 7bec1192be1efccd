import json
import shutil
import subprocess
from functools import cache
from io import BytesIO

import pytest
from lxml import etree, html
from pypdf import PdfReader

from budgets.methods.facts import Agreement
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_draft, render_html, render_issued
from certificates.snapshot.results import ResultColumn, Stage
from certificates.verification.embedded import embedded_files
from certificates.verification.report import verify
from tests.certificates.checks import (
    assert_pdfsig_accepts,
    assert_required_contents,
    assert_within_margins,
    pdf_pages,
    pdf_text,
    poppler,
)
from tests.support.snapshots import ISSUE, KEY, crowded, issued, many_points, recalculated


@cache
def pdf_of(key):
    return render_issued(issued(key), KEY)


@cache
def crowded_pdf():
    return render_issued(crowded(), KEY)


def shown(snapshot):
    return " ".join(html.fromstring(render_html(snapshot)).body.text_content().split())


@pytest.mark.parametrize("key", ["digital-thermometer-correction", "balance", "thermocouple"])
def test_a_certificate_carries_the_required_contents(key):
    assert_required_contents(pdf_of(key), issued(key))
    assert_within_margins(pdf_of(key))


def test_the_check_of_contents_notices_a_missing_fact():
    snapshot = issued("balance")
    other = snapshot.model_copy(update={"item": snapshot.item.model_copy(update={"serial": "X9"})})
    with pytest.raises(AssertionError, match="X9"):
        assert_required_contents(pdf_of("balance"), other)


def test_the_published_example_is_printed_with_true_minus_signs():
    text = pdf_text(pdf_of("digital-thermometer-correction"))
    assert "−20 −20.06 −19.61 −0.45 0.84 2 ±1 0.905 Fail" in text
    assert "k = 2, for a coverage probability of about 95 %" in text


def test_the_day_of_issue_is_the_laboratorys():
    # In UTC it is still 1 September.
    assert "2025-09-02 00:30:05 UTC+02:00" in pdf_text(pdf_of("balance"))
    assert "Date of issue2025-09-02" in shown(issued())


def test_decimal_points_stand_in_line():
    layout = html.fromstring(poppler("pdftotext", pdf_of("balance"), "-bbox", after=["-"]).encode())
    # Six and five decimals: with their points in line, they also start in line.
    starts = {w.text: float(w.get("xmin")) for w in layout.iter("word")}
    assert starts["19.999987"] == pytest.approx(starts["99.99996"], abs=0.01)


def test_a_crowded_certificate_loses_nothing():
    assert_required_contents(crowded_pdf(), crowded())
    assert_within_margins(crowded_pdf())
    assert_pdfsig_accepts(crowded_pdf())
    assert verify(crowded_pdf()).intact


def test_paper_follows_the_design():
    sizes = [
        {(round(page.mediabox.width), round(page.mediabox.height)) for page in reader.pages}
        for reader in map(PdfReader, map(BytesIO, [pdf_of("balance"), crowded_pdf()]))
    ]
    assert sizes == [{(595, 842)}, {(612, 792)}]


def test_the_decimal_comma_is_for_figures_and_leaves_what_users_wrote():
    text = pdf_text(crowded_pdf())
    assert "T2 0 0,060 0,800 +0,740 0,090 2 ±0,5 Fail" in text
    assert "a tolerance of ±0,5 °C" in text
    assert "Firmware 2.10" in text
    assert "The room was at 25.4 °C, as the cooling <b>failed</b> & stayed off." in text


def test_the_annex_holds_each_budget():
    text = pdf_text(crowded_pdf())
    assert text.count("combined standard uncertainty 0,0") == 9
    # A resolution of 0.1 °C over the root of 12.
    assert "0 0,0289 °C rectangular ∞ 1 0,0289" in text
    assert "Annex" not in pdf_text(pdf_of("balance"))


def test_a_draft_of_200_points_is_marked_and_repeats_its_header_on_every_page():
    pdf = render_draft(many_points(200).issued(ISSUE))
    pages = pdf_pages(pdf)
    assert all("DRAFT – not a valid certificate" in page for page in pages)
    with_rows = [page for page in pages if "±1 Pass" in page or "±1 Fail" in page]
    assert len(with_rows) >= 4
    assert all("Indication" in page for page in with_rows)
    assert sum(page.count("0.090") for page in pages) == 200
    assert ISSUE.number not in " ".join(pages)
    assert ISSUE.approver not in " ".join(pages)
    assert "has no seal" in verify(pdf).faults[0]


def test_a_table_too_wide_for_the_page_goes_on_under_its_keys():
    snapshot = issued("pipette-fixed")
    table = snapshot.results.stages[0].tables[0]
    extra = [ResultColumn(label=f"Zusatzgrößenbezeichnungmitlangemnamen {n}") for n in range(9)]
    figures = [f"-1234{n}.678901" for n in range(9)]
    rows = tuple(row.model_copy(update={"cells": (*row.cells, *figures)}) for row in table.rows)
    wide = table.model_copy(update={"columns": (*table.columns, *extra), "rows": rows})
    results = snapshot.results.model_copy(update={"stages": (Stage(tables=(wide,)),)})
    pdf = render_draft(snapshot.model_copy(update={"results": results}))
    assert_within_margins(pdf)
    assert all(figure[1:] in pdf_text(pdf) for figure in figures)
    # The set volume opens each part: before the ten weighings, and before each further figure.
    assert sum(map(pdf_text(pdf).count, (" 100 10 ", " 100 −"))) >= 3


def test_without_a_statement_of_conformity_no_verdict_shows():
    text = shown(recalculated("digital-thermometer", agreement=Agreement(states_conformity=False)))
    assert "This certificate makes no statement of conformity." in text
    assert not any(word in text for word in ("Pass", "Verdict", "Tolerance", "tolerance"))


def test_a_check_does_not_pass_for_a_calibration():
    text = shown(issued("balance-daily"))
    assert "Certificate of Intermediate Check" in text
    assert "Calibration Certificate No." not in text


def test_results_that_were_not_repeated_are_said_to_stand():
    assert "stands as found" in shown(issued("digital-thermometer-adjusted"))
    assert "stands as found" not in shown(issued())


def test_the_dcc_and_the_budgets_are_embedded():
    files = embedded_files(pdf_of("balance"))
    assert files["certificate.xml"] == write_dcc(issued("balance"))
    assert len(json.loads(files["budgets.json"])["budgets"]) == 7


def test_the_lab_can_keep_its_budgets_to_itself():
    pdf = render_issued(issued("ice-point", design={"embed_budgets": False}), KEY)
    assert list(embedded_files(pdf)) == ["certificate.xml"]
    assert verify(pdf).intact


def test_the_sealed_file_keeps_the_marks_of_pdf_a_3():
    """Not a validation: only those requirements that embedding and sealing could break."""
    reader = PdfReader(BytesIO(crowded_pdf()))
    root = reader.root_object
    assert (reader.pdf_header, root.get("/Version", "/1.7")) == ("%PDF-1.7", "/1.7")
    assert "/ID" in reader.trailer
    assert root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    xmp = etree.fromstring(root["/Metadata"].get_data())
    identified = "//@*[local-name()='{0}'] | //*[local-name()='{0}']/text()"
    assert [xmp.xpath(identified.format(name)) for name in ("part", "conformance")] == [
        ["3"],
        ["B"],
    ]
    assert xmp.xpath(identified.format("Producer")) == [reader.metadata.producer]
    files = {file["/UF"]: file for file in (each.get_object() for each in root["/AF"])}
    assert {
        name: (f["/AFRelationship"], f["/EF"]["/F"]["/Subtype"]) for name, f in files.items()
    } == {
        "certificate.xml": ("/Alternative", "/text/xml"),
        "budgets.json": ("/Data", "/application/json"),
    }
    annotations = [each.get_object() for page in reader.pages for each in page.get("/Annots", [])]
    assert {each["/F"] & 0b100111 for each in annotations} == {0b100}  # Printed, never hidden.
    fonts = poppler("pdffonts", crowded_pdf()).splitlines()[2:]
    assert fonts
    assert all(line.split()[-5] == "yes" for line in fonts)


def test_no_image_asks_to_be_interpolated():
    rows = [line.split() for line in poppler("pdfimages", crowded_pdf(), "-list").splitlines()]
    assert {row[rows[0].index("interp")] for row in rows[2:]} == {"no"}


@pytest.mark.skipif(not shutil.which("qpdf"), reason="qpdf is not installed")
def test_qpdf_finds_the_dcc(tmp_path):
    (file := tmp_path / "certificate.pdf").write_bytes(pdf_of("balance"))
    command = ["qpdf", "--show-attachment=certificate.xml", file]
    assert subprocess.check_output(command) == write_dcc(issued("balance"))
