import os
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from lims.server.archive import writing
from lims.server.commands import ServerCommand


class Command(ServerCommand):
    help = "Write the database and the stored files to one archive. The lab can go on working."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the archive to make, such as lab.zip")
        parser.add_argument("--demo", action="store_true", help="back up the demo lab")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not file.parent.is_dir():
            raise CommandError(f"There is no folder {file.parent}.")
        if not os.access(file.parent, os.W_OK):
            raise CommandError(f"The folder {file.parent} cannot be written to.")
        manifest = writing.back_up(file)
        self.stdout.write(f"Wrote {manifest} to {file}.")
        if faults := list(writing.faults(file, manifest)):
            raise CommandError(
                f"Files missing or damaged in the store, and so in this backup: {len(faults)}. "
                f"{faults[0]}. Keep your earlier backups, and check that the store is mounted. "
                "gclims audit verify names them all."
            )
