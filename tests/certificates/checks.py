"""Checks of a certificate by tools and schemas that are not LabCal's own."""

import re
import shutil
import subprocess
import tempfile
import unicodedata
from functools import cache

import pytest
from lxml import etree, html

from certificates.document.units import fitted_statement, in_fitting_units
from labcal.sentences import worded
from labcal.units import unit_symbol


def poppler(tool, pdf, *options, after=()):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed (it comes with poppler-utils)")
    with tempfile.NamedTemporaryFile(suffix=".pdf") as file:
        file.write(pdf)
        file.flush()
        command = [tool, *options, file.name, *after]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def assert_pdfsig_accepts(pdf):
    """poppler finds one valid PAdES signature over the whole file. Returns its report."""
    report = poppler("pdfsig", pdf, "-nocert")
    assert report.count("Signature #") == 1, report
    for line in ("ETSI.CAdES.detached", "- Total document signed", "Signature is Valid."):
        assert line in report, report
    return report


@cache
def _dcc_schema():
    ptb = pytest.importorskip("dcclib.validation", reason="dcclib needs Python 3.13 or earlier")
    return ptb.XsdValidator.from_version(ptb.SchemaVersion.v3_3_0).xsd_schema


@cache
def _dcc_rules():
    return pytest.importorskip("dcclib.validation").SchematronValidator.for_dcc().xslt_processor


def schematron_errors(xml):
    """dcclib's own verdict passes over the errors that its rules give as reports."""
    report = etree.fromstring(_dcc_rules().transform_str(xml.decode()).encode())
    faults = "*[local-name()='failed-assert' or local-name()='successful-report' and @role='error']"
    return [" ".join("".join(each.itertext()).split()) for each in report.xpath(faults)]


def assert_valid_dcc(xml):
    """The XML is valid against PTB's schema 3.3.0, and passes PTB's Schematron.

    A lab with neither a country nor a time zone cannot meet one rule, and its DCC says so.
    """
    _dcc_schema().assertValid(etree.fromstring(xml))
    errors = schematron_errors(xml)
    if b"ZZ stands for unknown" in xml:
        errors = [error for error in errors if "country code is invalid" not in error]
    assert not errors, errors


def pdf_pages(pdf):
    """The text of each page as poppler reads it, line by line, with single spaces."""
    pages = poppler("pdftotext", pdf, "-layout", after=["-"]).split("\f")[:-1]
    return [" ".join(page.split()) for page in pages]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


def assert_within_margins(pdf, points=36):
    """No word comes within half an inch of a side of its page."""
    layout = html.fromstring(poppler("pdftotext", pdf, "-bbox", after=["-"]).encode())
    words = [(word, float(page.get("width"))) for page in layout.iter("page") for word in page]
    assert words
    for word, width in words:
        assert points <= float(word.get("xmin")) <= float(word.get("xmax")) <= width - points, (
            word.text
        )


def assert_required_contents(pdf, snapshot):
    """The text of an issued PDF holds all that a calibration certificate must carry."""
    pages = pdf_pages(pdf)
    for number, page in enumerate(pages, 1):
        assert f"Certificate {snapshot.issue.number} Page {number} of {len(pages)}" in page, page
        assert "DRAFT" not in page, page
    assert ["End of certificate" in page for page in pages] == [False] * (len(pages) - 1) + [True]
    # In the order of drawing, which keeps a wrapped cell together; lines may break anywhere.
    text = _squeezed(poppler("pdftotext", pdf, "-raw", after=["-"]))
    wanted = [*_particulars(snapshot), *_work(snapshot), *_results(snapshot)]
    missing = [each for each in wanted if each and _squeezed(str(each)) not in text]
    assert not missing, f"{snapshot.number} lacks {missing}"
    assert ("Nextcalibration" in text or "Nextcheck" in text) == bool(snapshot.agreed_due)
    assert ("Statementofconformity" in text) == bool(snapshot.results.statements)


def _squeezed(text):
    """Without spaces, and with one spelling of signs and decimal marks."""
    plain = unicodedata.normalize("NFKC", text).translate(str.maketrans("−,", "-.", "+±"))
    return "".join(plain.split())


def _particulars(snapshot):
    item, issue = snapshot.item, snapshot.issue
    for party in (snapshot.laboratory, snapshot.customer):
        # Text that runs from the right is read back in the order of drawing.
        lines = [party.name, *party.address.splitlines()]
        yield from (line for line in lines if not re.search("[\u0590-\u06ff]", line))
    yield from (snapshot.title, snapshot.design.accreditation, snapshot.design.scope)
    yield from (item.description, item.manufacturer, item.model, item.serial, item.asset_tag)
    yield from (issue.approver, issue.meaning, issue.verification_url, issue.audit_head)
    yield f"{issue.signed_at:%Y-%m-%d %H:%M:%S} UTC"
    if amendment := snapshot.amendment:
        yield from (f"replaces certificate {amendment.original}", amendment.reason)
        yield from amendment.changes


def _work(snapshot):
    work = snapshot.work
    yield from (snapshot.method.title, snapshot.method.reference, snapshot.item.condition)
    yield from (work.received, work.started, work.finished, work.technician, work.adjustment)
    yield work.place or ("On site" if work.on_site else "At the laboratory")
    yield from work.deviations or ["no deviations"]
    yield from work.supplied
    yield from (f"{figure.label} {figure.text}" for figure in work.conditions)
    traced = snapshot.traceability
    if traced and not traced.is_established:
        yield from traced.gaps or ["no metrological traceability"]
    elif all(table.without_uncertainty for table in snapshot.results.stages[0].tables):
        yield "no metrological traceability is claimed"
    else:
        yield snapshot.design.traceability if snapshot.standards else "itself realises"
    for standard in snapshot.standards:
        yield from (standard.asset_tag, standard.certificate, standard.calibrated_by)


def _results(snapshot):
    results = snapshot.results
    if not snapshot.is_of_release_1:
        fitted = {"stages": [*map(in_fitting_units, results.stages)]}
        if marked := results.marked_statements:
            fitted["statements"] = [worded(fitted_statement(s, results.stages)) for s in marked]
        results = results.model_copy(update=fitted)
    if results.adjusted:
        yield from ("Results as found", "Results as left")
    for table in (table for stage in results.stages for table in stage.tables):
        yield from (table.title, *table.notes)
        yield from (unit_symbol(column.unit) for column in table.columns if column.unit != "1")
        yield from (f"{each.label} {each.text.replace('E', '×10')}" for each in table.figures)
        yield from (
            cell
            for row in table.rows
            for column, cell in zip(table.columns, row.cells, strict=True)
            if column.numeric
        )
    for _, table, row, _ in results.budgets():
        U = table.cell(row, "U")
        assert len(U.replace(".", "").lstrip("0") if "." in U else U.rstrip("0")) <= 2
        assert table.column("U").unit == table.column(table.kind).unit
        yield from (table.cell(row, table.kind) + U + table.cell(row, "k"), "coverage probability")
    if results.verdict:
        assert results.statements
        yield from (snapshot.specification, *results.statements)
    else:
        yield "no statement of conformity"
