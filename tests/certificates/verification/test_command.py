import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from certificates.document.rendering import render_issued
from certificates.seal.keys import generate_key
from certificates.seal.sealing import seal
from certificates.verification.embedded import BUDGETS_FILE, write_budgets
from labcal.cli import main
from labcal.pdf import EmbeddedFile, archival_pdf
from tests.support.snapshots import ISSUE, KEY, issued

EXAMPLE = "digital-thermometer-correction"
FIRST_FORMAT = Path(__file__).with_name("format-1.pdf")


@cache
def certificate():
    return render_issued(issued(EXAMPLE), KEY)


@pytest.fixture
def verify(tmp_path, capsys):
    def run(pdf, trust=None):
        (tmp_path / "c.pdf").write_bytes(pdf)
        (tmp_path / "keys.pem").write_bytes(trust or b"")
        options = ["--trust", str(tmp_path / "keys.pem")] if trust else []
        code = main(["verify", str(tmp_path / "c.pdf"), *options])
        printed = capsys.readouterr()
        return code, printed.out + printed.err

    return run


def test_an_intact_certificate_names_its_key_and_recomputes_its_budgets(verify):
    code, output = verify(certificate())
    assert code == 0
    assert "Example Laboratory (self-signed)" in output
    assert KEY.fingerprint in output
    assert "Issue of certificate C-2025-0042" in output
    assert "Trusted   no" in output
    assert "3 of 3 give the reported figures" in output
    assert "−0.45, U = 0.84" in output


def test_the_budgets_of_every_function_and_range_are_recomputed(verify):
    code, output = verify(render_issued(issued("multimeter"), KEY))
    assert code == 0
    assert "9 of 9 give the reported figures" in output


def test_a_certificate_without_budgets_is_intact(verify):
    code, output = verify(render_issued(issued("go-no-go-gauge"), KEY))
    assert code == 0, output


def test_a_certificate_is_trusted_by_any_key_of_the_file(verify):
    code, output = verify(certificate(), generate_key("Newer").public_pem() + KEY.public_pem())
    assert code == 0
    assert "Trusted   yes" in output


def test_another_key_in_the_same_name_is_not_trusted(verify):
    code, output = verify(certificate(), generate_key("Example Laboratory").public_pem())
    assert code == 1
    assert "not made with a key that was given as trusted" in output


@pytest.mark.parametrize(
    "damage",
    [
        lambda pdf: pdf + b"\n",
        lambda pdf: pdf[:-1],
        lambda pdf: pdf[: len(pdf) // 2],
        lambda pdf: pdf[:900] + bytes([pdf[900] ^ 1]) + pdf[901:],
        lambda pdf: pdf.replace(b"00>\n/ByteRange", b"01>\n/ByteRange"),
    ],
    ids=["appended", "last byte gone", "half", "one bit", "padding"],
)
def test_a_damaged_file_fails_and_names_no_signer(verify, damage):
    code, output = verify(damage(certificate()))
    assert code == 1
    assert "FAILED" in output
    assert "Example Laboratory" not in output


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        (b'"-0.45"', b'"-0.46"', "value is reported as −0.46, but the budget gives −0.45"),
        (b'"0.84"', b'"0.48"', "U is reported as 0.48, but the budget gives 0.84"),
        (b'"k": "2"', b'"k": "3"', "k is reported as 3, but the budget gives 2"),
        (b'"fail"', b'"pass"', "reported as “pass”, but the budget gives “fail”"),
        (b'"model"', b'"modle"', "cannot be evaluated"),
        (b'"format": 1', b'"format": 2', "cannot be read"),
    ],
)
def test_a_sealed_figure_that_its_budget_does_not_give_fails(verify, right, wrong, fault):
    budgets = write_budgets(issued(EXAMPLE)).replace(right, wrong, 1)
    file = EmbeddedFile(BUDGETS_FILE, budgets, "Budgets", "Data", ISSUE.signed_at)
    code, output = verify(seal(archival_pdf("", "css/labels.css", [file]), KEY, reason="Test"))
    assert (code, fault in output) == (1, True), output


@pytest.mark.parametrize("content", [b"", b"<html></html>", b"\x89PNG\r\n"])
def test_a_file_that_is_no_pdf_is_refused(verify, content):
    code, output = verify(content)
    assert code == 2
    assert output.endswith("c.pdf: This is not a PDF file.\n")


def test_a_trust_file_without_a_certificate_is_refused(verify):
    code, output = verify(certificate(), b"a fingerprint")
    assert code == 2
    assert "keys.pem: The file holds no X.509 certificate" in output


def test_a_missing_file_is_refused(tmp_path, capsys):
    assert main(["verify", str(tmp_path / "none.pdf")]) == 2
    assert "none.pdf cannot be read: No such file" in capsys.readouterr().err


def test_a_file_of_the_first_format_verifies_without_django_or_a_data_folder(tmp_path):
    script = (
        "import sys; sys.modules['django'] = None; from labcal.cli import main; sys.exit(main())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "verify", FIRST_FORMAT],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[3],
        env={"LABCAL_DATA_DIR": str(tmp_path / "data"), "PYTHONIOENCODING": "ascii"},
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert "3 of 3 give the reported figures" in done.stdout
    assert list(tmp_path.iterdir()) == []
