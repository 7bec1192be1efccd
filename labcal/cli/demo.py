import os
from argparse import ArgumentParser, Namespace

from django.utils.module_loading import import_string
from platformdirs import user_data_path

from labcal.installation.folder import data_dir
from labcal.processes.lab import prepare, run_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000)


def run(arguments: Namespace) -> int:
    if not os.environ.get("LABCAL_DATA_DIR"):
        os.environ["LABCAL_DATA_DIR"] = str(user_data_path("labcal-demo"))
    listener, address = prepare("127.0.0.1", arguments.port)
    print("Preparing the example lab …", flush=True)
    passwords: dict[str, str] = import_string("demo.lab.open_demo")()
    print(f"LabCal's example lab is at {address}/ with its data in {data_dir()}")
    for username, password in passwords.items():
        print(f"    {username:<12}{password}")
    run_lab(listener)
    return 0
