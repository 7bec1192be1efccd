"""The compose file's own commands and settings, run as processes instead of containers."""

import re
import subprocess
import sys
from contextlib import ExitStack

import pytest
import yaml
from django.contrib.auth.hashers import make_password

from certificates.verification.report import verify
from labcal.accounts.tokens import issue_token
from labcal.cli import main
from tests.support.docs import ROOT, code_blocks, page
from tests.support.people import PASSWORD
from tests.support.processes import (
    LABCAL,
    environment,
    free_port,
    is_listening,
    running,
    wait_for,
)
from tests.support.runs import empty_run
from tests.support.served import Api

COMPOSE_FILE = (ROOT / "docker-compose.yml").read_text(encoding="utf-8")


def services(variables):
    def value(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name, default)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([?-])(.*?)\}", value, COMPOSE_FILE))["services"]


class Compose:
    """Only addresses differ from the file: this machine's stand in for the containers'."""

    def __init__(self, folder, postgres_url, redis_url):
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        self.services = services({"POSTGRES_PASSWORD": "example", "LABCAL_SITE_URL": self.address})
        self.stand_ins = {
            "postgres://labcal:example@postgres:5432/labcal": postgres_url,
            "redis://redis:6379/0": redis_url,
            "0.0.0.0": "127.0.0.1",
            "8000": str(self.port),
        }
        self.folder = folder

    def local(self, text):
        pattern = "|".join(map(re.escape, self.stand_ins))
        return text if text == self.address else re.sub(pattern, self._stand_in, str(text))

    def _stand_in(self, match):
        return self.stand_ins[match[0]]

    def environment(self, service):
        own = self.services[service]["environment"]
        changes = {name: self.local(value or "") for name, value in own.items()}
        return environment(LABCAL_DATA_DIR=str(self.folder), **changes)

    def run(self, service, command=None):
        program, *arguments = map(self.local, command or self.services[service]["command"])
        start = {"labcal": LABCAL, "python": [sys.executable]}[program]
        env = self.environment(service)
        answer = subprocess.run([*start, *arguments], env=env, capture_output=True, text=True)
        assert answer.returncode == 0, answer.stdout + answer.stderr
        return answer.stdout

    def up(self, service):
        _, *arguments = map(self.local, self.services[service]["command"])
        return running(*arguments, env=self.environment(service))


def test_a_lab_moves_in_and_the_example_client_takes_a_run_to_a_certificate(
    transactional_db, admin, technician, manager, postgres_url, redis_server, tmp_path
):
    # The tests' quick password hash is unknown to the product's own settings.
    manager.password = make_password(PASSWORD, hasher="pbkdf2_sha256")
    manager.save()
    empty_run(technician, manager)
    tokens = {user: issue_token(user, user, "Example")[1] for user in (admin, technician, manager)}
    main(["backup", str(tmp_path / "backup")])
    compose = Compose(tmp_path / "data", postgres_url, redis_server.url)
    system = Api(compose.address, tokens[admin])
    [client] = code_blocks("rest.md", "python")
    client_settings = environment(
        LABCAL_URL=compose.address,
        TECHNICIAN_TOKEN=tokens[technician],
        MANAGER_TOKEN=tokens[manager],
        MANAGER_PASSWORD=PASSWORD,
    )

    compose.run("migrate", ["labcal", "restore", tmp_path / "backup"])
    compose.run("migrate")
    with ExitStack() as stack:
        for service in ("web", "worker", "scheduler"):
            stack.enter_context(compose.up(service))
        wait_for(
            lambda: is_listening(compose.port) and len(system.get("system/")["processes"]) == 2
        )
        for service in ("web", "worker"):
            compose.run(service, compose.services[service]["healthcheck"]["test"][1:])
        answer = subprocess.run(
            [sys.executable, "-c", client],
            env=client_settings,
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert re.fullmatch(r"\S+-0001 issued pass\n", answer.stdout), answer.stderr
        assert verify((tmp_path / "certificate.pdf").read_bytes()).intact
        check = system.post("audit-checks/")
        wait_for(lambda: not system.get("system/")["pending_count"])
        check, status = system.get(f"audit-checks/{check['id']}/"), system.get("system/")

    assert (check["outcome"], check["faults"], check["heads"]) == ("intact", [], 1)
    assert (status["database"], status["failed_jobs"]) == ("PostgreSQL", [])
    assert redis_server.client.info("commandstats")["cmdstat_lpush"]["calls"] >= 3


@pytest.mark.parametrize("missing", ["POSTGRES_PASSWORD", "LABCAL_SITE_URL"])
def test_there_is_no_default_for_a_secret_or_the_address(missing):
    given = {"POSTGRES_PASSWORD": "example", "LABCAL_SITE_URL": "https://lab.example"}
    del given[missing]

    with pytest.raises(KeyError, match=missing):
        services(given)


def test_only_the_web_port_is_published_and_nothing_runs_as_root():
    listed = services({"POSTGRES_PASSWORD": "example", "LABCAL_SITE_URL": "https://lab.example"})

    assert [s["ports"] for s in listed.values() if "ports" in s] == [["127.0.0.1:8000:8000"]]
    assert [name for name, s in listed.items() if "healthcheck" not in s] == ["migrate"]
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]


def test_djangos_deployment_check_is_clean_with_an_https_address(tmp_path):
    env = environment(LABCAL_DATA_DIR=str(tmp_path), LABCAL_SITE_URL="https://lab.example")
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy"]

    answer = subprocess.run(command, env=env, capture_output=True, text=True)

    assert answer.stdout == "System check identified no issues (0 silenced).\n", answer.stderr


def test_the_manual_names_every_setting():
    modules = ("settings", "installation/environment", "installation/folder")
    source = "".join((ROOT / f"labcal/{module}.py").read_text() for module in modules)
    read = set(re.findall(r'"(LABCAL_[A-Z_]+|[A-Z_]+_URL)"', source))

    assert read == set(re.findall(r"^\| `([A-Z_]+)`", page("deployment.md"), re.MULTILINE))


def test_every_documented_setting_reaches_the_containers():
    documented = set(re.findall(r"^\| `([A-Z_]+)`", page("deployment.md"), re.MULTILINE))
    given = dict.fromkeys(documented - {"DATABASE_URL", "LABCAL_DATA_DIR"}, "given")

    listed = services(given | {"POSTGRES_PASSWORD": "example"})

    for service in ("migrate", "web", "worker", "scheduler"):
        assert given.items() <= listed[service]["environment"].items()


def test_only_a_proxy_on_the_host_is_trusted():
    listed = services({"POSTGRES_PASSWORD": "example", "LABCAL_SITE_URL": "https://lab.example"})

    [network] = yaml.safe_load(COMPOSE_FILE)["networks"]["default"]["ipam"]["config"]
    assert listed["web"]["environment"]["LABCAL_TRUSTED_PROXY"] == network["gateway"]
