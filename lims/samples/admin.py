from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from lims.audit.admin_bases import ReadOnlyAdmin
from lims.samples.models import Sample


@admin.register(Sample)
class SampleAdmin(ReadOnlyAdmin):
    list_display = ("code", "name", "product", "customer", "received_on", "state")
    list_filter = ("state", "received_on")
    search_fields = ("code", "name", "product", "batch", "customer")
    exclude = ("folded_code", "searched")

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [(_("Results"), record.get_absolute_url())] if record else []
