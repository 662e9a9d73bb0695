from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from lims.audit import guards
from lims.audit.seals import parse_seal
from lims.audit.verifying import Check
from lims.core import database
from lims.core.errors import Refused


class Command(BaseCommand):
    help = "Check the audit trail, and the records and stored files against it. It changes nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["verify"])
        parser.add_argument(
            "--seal", default="", help="a seal printed earlier, which the trail must still hold"
        )
        parser.add_argument("--demo", action="store_true", help="check the demo lab")

    def handle(self, seal: str, **options: Any) -> None:
        if guards.TABLE not in connection.introspection.table_names():
            raise CommandError("There is no lab here. Set GCLIMS_DATA or, for the demo lab, add --demo.")
        if database.is_behind():
            raise CommandError("This database is of an earlier release. Run gclims migrate first.")
        try:
            check = Check(parse_seal(seal)).finish()
        except Refused as error:
            raise CommandError(error) from error
        for problem in check.problems:
            self.stdout.write(str(problem))
        self.stdout.write(
            f"Checked {check.entries} entries, {check.records} records and {check.files} files."
        )
        if check.found:
            raise CommandError(f"Problems found: {check.found}. The first: {check.problems[0]}")
        self.stdout.write(f"The trail is intact. Keep this seal outside gclims:\n{check.seal}")
