from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ComparisonsConfig(AppConfig):
    name = "lims.comparisons"
    verbose_name = _("Between labs")
