"""Names that a program or a script written for release 1 may use. The lists only grow."""

import re
from pkgutil import resolve_name

import pytest

from labcal.cli import parse

ENGINE = [
    "ENGINE_VERSION",
    "Budget",
    "CoverageCheck",
    "Result",
    "check_coverage",
    "evaluate",
    "parse_budget",
    "result_from_json",
    "result_to_json",
]
IN_THE_MANUAL = [
    "budgets.engine.decision.decide",
    "budgets.engine.risk_document.assess_risk",
    "budgets.engine.rules.DecisionRule",
    "labcal.audit.trail",
    "labcal.errors.Refusal",
    "labcal.files",
    "labcal.lab.clock",
    "labcal.numbers",
    "labcal.pdf",
    "labcal.plots",
    "labcal.rest",
    "labcal.service.writing",
    "labcal.units",
    "labcal.web",
]
COMMANDS = {
    "demo": "--port",
    "serve": "--host --port",
    "token": "",
    "password": "",
    "budget": "--json",
    "selfcheck": "--json --pdf",
    "readings": "--json --across --encoding --separator --decimal --sheet",
    "import": (
        "--user --kind --preview --map --existing --accept --sheet --encoding --separator "
        "--decimal --date-order --interval --interval-unit --percent-of --k"
    ),
    "verify": "--trust",
    "audit": "verify --head --backup",
    "backup": "",
    "restore": "",
    "process": "migrate web worker scheduler check",
}


@pytest.mark.parametrize("name", [*IN_THE_MANUAL, *(f"budgets.engine.{name}" for name in ENGINE)])
def test_a_released_name_can_be_imported(name):
    assert resolve_name(name)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_released_command_has_its_options(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        parse([command, "--help"])

    words = re.findall(r"[\w-]+", capsys.readouterr().out)
    assert set(COMMANDS[command].split()) <= set(words)
