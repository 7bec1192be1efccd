from argparse import ArgumentParser, Namespace

from django.urls import reverse

from labcal.installation.folder import data_dir
from labcal.processes.lab import prepare, run_lab


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 serves the whole network")
    parser.add_argument("--port", type=int, default=8000)


def run(arguments: Namespace) -> int:
    listener, address = prepare(arguments.host, arguments.port)
    print(f"LabCal is at {address}/ with its data in {data_dir()}")
    announce_setup(address)
    run_lab(listener)
    return 0


def announce_setup(address: str) -> None:
    from labcal.accounts.services import setup_token
    from labcal.models import User

    if not User.objects.exists():
        link = address + reverse("setup", args=[setup_token()])
        print(f"Create the administrator with this one-time link:\n    {link}", flush=True)
