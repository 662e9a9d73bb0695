from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.core.management.commands import migrate
from django.utils import timezone

from lims.core import database
from lims.server import schema
from lims.server.archive import reading, writing
from lims.server.commands import ServerCommand


class Command(ServerCommand, migrate.Command):
    help = "Bring the database to this release, after a backup if it holds a lab."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--no-backup", action="store_true", help="migrate without backing up first")

    def handle(self, *args: Any, no_backup: bool, **options: Any) -> None:
        only_asks = options["plan"] or options["check_unapplied"]
        with schema.alone():
            schema.refuse_later_release()
            if not (no_backup or only_asks) and database.is_behind() and reading.holds_a_lab():
                self._back_up()
            super().handle(*args, **options)

    def _back_up(self) -> None:
        target = settings.DATA / "backups" / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.zip"
        target.parent.mkdir(exist_ok=True)
        self.stdout.write(f"This release changes the database. Backing up to {target} first.")
        self.stdout.flush()
        writing.back_up(target)
