from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _

from lims.core import database


class CatalogueConfig(AppConfig):
    name = "lims.catalogue"
    verbose_name = _("Methods")

    def ready(self) -> None:
        post_migrate.connect(_install_shipped, sender=self)


def _install_shipped(**kwargs: Any) -> None:
    from lims.catalogue.services import install_shipped

    if not database.is_behind():  # the tables match today's models
        install_shipped()
