from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from lims.audit.admin_bases import ReadOnlyAdmin
from lims.comparisons.models import Comparison, SampleComparison


@admin.register(Comparison)
class ComparisonAdmin(ReadOnlyAdmin):
    list_display = ("name", "method", "sample", "second_lab", "agree", "made_at")
    list_filter = ("agree",)
    list_select_related = ("method", "sample")
    search_fields = ("analyte", "second_lab", "sample__code")
    exclude = ("steps", "text", "warning")

    @admin.display(description=_("analyte"), ordering="analyte")
    def name(self, comparison: Comparison) -> str:
        return comparison.name

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [(_("Working"), record.get_absolute_url())] if record else []


@admin.register(SampleComparison)
class SampleComparisonAdmin(ReadOnlyAdmin):
    list_display = ("analysis", "lab", "made_by", "made_at")
    list_select_related = ("analysis__sample", "analysis__method", "made_by")
    search_fields = ("lab", "analysis__sample__code")

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [(_("Open its page"), record.get_absolute_url())] if record else []
