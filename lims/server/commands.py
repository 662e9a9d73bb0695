"""The base of the commands that run an installation."""

from typing import Any

from django.core.management import CommandError

from lims.core.commands import ExactCommand
from lims.server.archive.layout import ArchiveError
from lims.server.schema import OtherRelease


class ServerCommand(ExactCommand):
    """What an operator can put right is one line, not a traceback."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except (ArchiveError, OtherRelease, OSError) as error:
            raise CommandError(error) from error
