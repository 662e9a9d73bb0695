from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from lims.accounts.models import User
from lims.accounts.services import issue_token
from lims.audit import trail
from lims.core.commands import ExactCommand
from lims.core.errors import Refused


class Command(ExactCommand):
    help = "Print a new API token for a user. It is shown this once."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--demo", action="store_true", help="for a user of the demo lab")

    def handle(self, user: str, **options: Any) -> None:
        holder = User.objects.filter(username=user).first()
        if holder is None:
            raise CommandError(f"This lab has no user {user}. For a user of the demo lab, add --demo.")
        try:
            with trail.acting(None, "gclims token"):
                self.stdout.write(issue_token(holder))
        except Refused as error:
            raise CommandError(error) from error
