"""The sample list's filters, for the page and the API alike."""

from typing import Any

import django_filters
from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext_lazy as _

from lims.core.words import fold
from lims.samples.models import Analysis, Sample

MAX_WORDS = 10


def listed() -> QuerySet[Sample]:
    analyses = Analysis.objects.filter(withdrawn="").prefetch_related("method")
    own: Any = Prefetch("analyses", analyses)
    return Sample.objects.prefetch_related(own)


class SampleFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label=_("Code, name, product, batch or customer"))
    code = django_filters.CharFilter(method="by_code", label=_("Code"))
    state = django_filters.ChoiceFilter(choices=Sample.State.choices, empty_label=_("Any state"))
    standing = django_filters.ChoiceFilter(
        choices=Analysis.Standing.choices,
        method="by_standing",
        label=_("Results"),
        empty_label=_("Any results"),
    )
    conformity = django_filters.CharFilter(method="by_conformity", label=_("Conformity"))
    in_doubt = django_filters.BooleanFilter(method="by_doubt", label=_("Signed results in doubt"))
    method = django_filters.CharFilter(method="by_method", label=_("Method"))
    received_from = django_filters.DateFilter("received_on", "gte", label=_("Received from"))
    received_to = django_filters.DateFilter("received_on", "lte", label=_("Received until"))

    def search(self, samples: QuerySet[Sample], name: str, value: str) -> QuerySet[Sample]:
        for word in fold(value).split()[:MAX_WORDS]:
            samples = samples.filter(searched__contains=word)
        return samples

    def by_code(self, samples: QuerySet[Sample], name: str, value: str) -> QuerySet[Sample]:
        return samples.filter(folded_code=fold(value))

    def by_standing(self, samples: QuerySet[Sample], name: str, value: str) -> QuerySet[Sample]:
        # Picked by id. Asked for those that are complete, SQLite would else read every signed one too.
        live = Analysis.objects.filter(withdrawn="", sample__state__in=Sample.LIVE).values("pk")
        return samples.filter(pk__in=Analysis.objects.filter(pk__in=live, standing=value).values("sample"))

    def by_conformity(self, samples: QuerySet[Sample], name: str, value: str) -> QuerySet[Sample]:
        return samples.filter(pk__in=Analysis.objects.filter(conformity=value, withdrawn="").values("sample"))

    def by_doubt(self, samples: QuerySet[Sample], name: str, value: bool) -> QuerySet[Sample]:
        doubted = Analysis.objects.filter(newer__isnull=False).values("sample")
        return samples.filter(pk__in=doubted) if value else samples.exclude(pk__in=doubted)

    def by_method(self, samples: QuerySet[Sample], name: str, value: str) -> QuerySet[Sample]:
        return samples.filter(
            pk__in=Analysis.objects.filter(method__key=value, withdrawn="").values("sample")
        )
