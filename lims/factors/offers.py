"""What the form for a set's runs offers: the injections that may be of its mix, and the substances in it."""

from collections.abc import Iterable, Iterator

from django.db.models import Q, QuerySet

from lims.factors.models import FactorSet
from lims.injections.models import Injection, RetentionTable
from lims.injections.naming import Times, vendor_names

MOST_INJECTIONS = 40


def injections(factor_set: FactorSet) -> QuerySet[Injection]:
    standard = Q(chromatograms__in_use=True, chromatograms__method__key=factor_set.method.key)
    standard &= ~Q(purpose__in=(Injection.Purpose.SAMPLE, Injection.Purpose.BLANK))
    own = factor_set.runs.filter(chromatogram__isnull=False).values("chromatogram__injection")
    usable = Injection.objects.filter(Q(purpose=Injection.Purpose.WAITING) | standard).exclude(pk__in=own)
    latest = usable.order_by("-pk").values_list("pk", flat=True)[:MOST_INJECTIONS]
    return Injection.objects.filter(pk__in=list(latest))


def substances(factor_set: FactorSet, offered: Iterable[Injection]) -> list[str]:
    """In order of elution. An oil's peaks are no guide, since its mix has only a few of them."""
    method = factor_set.method.definition
    for times in _named_peaks(factor_set, offered) if method.fatty_acids else ():
        if len(esters := [key for key in times if method.match_analyte(key)]) > 1:
            return sorted(esters, key=times.__getitem__)
    return [analyte.key for analyte in method.analytes]


def _named_peaks(factor_set: FactorSet, offered: Iterable[Injection]) -> Iterator[Times]:
    """The names in the files of the inbox, the latest first, and then those last confirmed on a column."""
    for injection in offered:
        for channel in injection.channels.all() if injection.purpose == Injection.Purpose.WAITING else ():
            yield vendor_names(factor_set.method.definition, channel.table or [])
    for table in RetentionTable.objects.filter(method_key=factor_set.method.key)[:1]:
        yield table.times
