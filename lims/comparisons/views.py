from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.accounts.models import Lab
from lims.catalogue.models import MethodVersion
from lims.comparisons import services
from lims.comparisons.forms import ComparisonForm, OtherLabForm
from lims.comparisons.models import Comparison, SampleComparison
from lims.core.views import ActionView, RecordAction, page_of
from lims.core.words import say
from lims.samples.models import Analysis
from lims.samples.presenting import analyte_name
from lims.samples.registration import usual_methods
from methods.comparison import why_no_limit
from methods.text import Text
from methods.working import unit_text

PAGE = 50


def comparison_list(request: HttpRequest) -> HttpResponse:
    comparisons = Comparison.objects.select_related("method", "sample")
    return render(request, "comparisons/list.html", {"page_obj": page_of(request, comparisons, PAGE)})


def pair_page(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "comparisons/pair.html", {"comparison": get_object_or_404(Comparison, pk=pk)})


class ComparePair(ActionView):
    form_class = ComparisonForm
    template_name = "comparisons/pair_form.html"
    title = _("Compare two laboratories")
    intro = _("Give each laboratory's final result, and the number of determinations it was made from.")
    button = _("Compare")

    def get_initial(self) -> dict[str, Any]:
        usual = MethodVersion.approved().filter(key__in=usual_methods())
        return {"method": usual.first(), "first_lab": Lab.current().name, "first_n": 2, "second_n": 2}

    def analytes(self) -> list[str]:
        methods = [each.definition for each in MethodVersion.approved()]
        return sorted({analyte_name(method, each.key) for method in methods for each in method.analytes})

    def act(self, form: ComparisonForm) -> Any:
        return services.compare(self.user, form.instance)


class CompareSample(RecordAction):
    model = Analysis
    template_name = "comparisons/sample_form.html"
    form_class = OtherLabForm
    title = _("Compare with another lab")
    button = _("Compare")

    @property
    def advice(self) -> list[str]:
        """Before a whole table is typed in vain."""
        return [say(why)] if (why := why_no_limit(self.record.definition)) else []

    @property
    def unit(self) -> Text | str:
        return unit_text(self.record.unit)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "analysis": self.record}

    def act(self, form: OtherLabForm) -> SampleComparison:
        whole = services.compare_sample(self.user, self.record, form.cleaned_data["lab"], form.theirs())
        if unused := form.records.unused_columns:
            left_out = gettext("These columns are not understood, and were left out: {names}.")
            messages.warning(self.request, left_out.format(names=", ".join(unused[:20])))
        return whole


def sample_page(request: HttpRequest, pk: int) -> HttpResponse:
    related = SampleComparison.objects.select_related(
        "analysis__sample", "analysis__method", "made_by", "evaluation"
    )
    whole = get_object_or_404(related, pk=pk)
    lines = whole.listed()
    context = {
        "whole": whole,
        "lines": lines,
        "counts": dict(Counter(line.verdict for line in lines)),
        "unit": unit_text(whole.analysis.unit),
    }
    return render(request, "comparisons/sample.html", context)
