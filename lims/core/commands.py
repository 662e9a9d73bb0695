"""The base of gclims's own commands."""

from typing import Any

from django.core.management import BaseCommand, CommandParser


class ExactCommand(BaseCommand):
    """No abbreviations: the folder is chosen before options are parsed, so `--dem` would fill a real lab."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)
