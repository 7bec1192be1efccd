import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import requests

from tests.support.processes import own_lab, running

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        yield archive


def files_under(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(ROOT).as_posix() for path in files if "__pycache__" not in path.parts}


def test_a_wheel_holds_every_package_with_its_data_files(wheel):
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests", "benchmarks"}
    wanted = {name for package in packages for name in files_under(ROOT / package)}

    assert "demo/lab.py" in wanted
    assert wanted - set(wheel.namelist()) == set()


@pytest.mark.parametrize("folder", ["templates", "static"])
def test_a_wheel_holds_the_assets_inside_its_package(wheel, folder):
    assert {f"labcal/{name}" for name in files_under(ROOT / folder)} <= set(wheel.namelist())


def test_a_wheel_serves_pages_and_styles_outside_the_checkout(wheel, tmp_path):
    site = tmp_path / "site"
    wheel.extractall(site)
    (site / "labcal/static/css/base.css").write_text("/* from the wheel */")
    env = own_lab(tmp_path / "lab", PYTHONPATH=str(site))

    with running("serve", "--port", 0, env=env, cwd=tmp_path, stdout=subprocess.PIPE) as lab:
        link = next(re.search(r"http\S+", line)[0] for line in lab.stdout if "/setup/" in line)
        page = requests.get(link, timeout=120)
        style = requests.get(link.split("/setup/")[0] + "/static/css/base.css", timeout=120)
        lab.terminate()
        lab.wait()

    assert "Create the administrator" in page.text
    assert style.text == "/* from the wheel */"
