"""Stands in for Django's command of this name, so that the new user has an audit event."""

import os
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, CommandError

from labcal.accounts.services import create_administrator
from labcal.errors import Refusal


class Command(BaseCommand):
    help = "Create an administrator. DJANGO_SUPERUSER_PASSWORD serves with --noinput."

    def add_arguments(self, parser: ArgumentParser) -> None:
        for name in ("username", "full_name"):
            parser.add_argument(f"--{name}", default=os.getenv(f"DJANGO_SUPERUSER_{name.upper()}"))
        parser.add_argument("--noinput", "--no-input", action="store_false", dest="interactive")
        parser.add_argument("--database", default="default", choices=["default"])

    def handle(self, **options: Any) -> None:
        username, full_name = options["username"] or "", options["full_name"] or ""
        password = os.getenv("DJANGO_SUPERUSER_PASSWORD")
        if options["interactive"]:
            username = username or input("Username: ")
            full_name = full_name or input("Full name: ")
            password = getpass()
            if password != getpass("Password (again): "):
                raise CommandError("The two passwords differ.", returncode=2)
        try:
            create_administrator(username=username, full_name=full_name, password=password)
        except Refusal as refusal:
            raise CommandError(refusal.message, returncode=2) from refusal
