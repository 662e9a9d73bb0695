from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from lims.audit.seals import parse_seal
from lims.audit.verifying import Check
from lims.core.commands import ExactCommand
from lims.core.errors import Refused


class Command(ExactCommand):
    help = "Check the audit trail, and the records and stored files against it. It changes nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("action", choices=["verify"])
        parser.add_argument(
            "--seal", default="", help="a seal printed earlier, which the trail must still hold"
        )
        parser.add_argument("--demo", action="store_true", help="check the demo lab")

    def handle(self, seal: str, **options: Any) -> None:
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
