import sys
from contextlib import suppress
from typing import Any

from celery.signals import celeryd_after_setup
from django.apps import AppConfig
from django.db import OperationalError, connection

from lims.server import schema


class ServerConfig(AppConfig):
    name = "lims.server"

    def ready(self) -> None:
        celeryd_after_setup.connect(_require_this_release)


def _require_this_release(**_: Any) -> None:
    """A worker outlasts an outage of the database, so it also starts during one."""
    try:
        with suppress(OperationalError):
            schema.require_this_release()
    except schema.OtherRelease as error:
        sys.exit(str(error))  # Celery would only log an exception
    finally:
        connection.close()  # before the pool forks
