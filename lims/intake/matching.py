"""Whose injection it is, by its name. Where that is not certain, a person decides."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from django.db.models import QuerySet

from lims.calibration.models import Mix
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.prepared import first, prepared
from lims.equipment.history import History
from lims.injections.models import Injection
from lims.samples.models import Analysis, Sample

# How sequences number the repeats of a vial. "B-17-2" is not among them: it is as likely another sample.
REPEAT = re.compile(r"(?P<code>.+?)(?P<mark> ?[_#(])\d{1,3}\)?")
SUGGESTED_AMONG = 500

Owner = Analysis | Mix | MethodVersion  # a method owns its blanks


def owner_of(injection: Injection) -> Owner:
    """Raises Refused with the reason why the injection has to wait."""
    if not injection.folded_name:
        raise Refused("The file gives no sample name.")
    named = by_name(injection.folded_name)
    if isinstance(named, Sample):
        return analysis_for(named, injection)
    if owner := named or _blank_method(injection):
        return owner
    raise Refused("No sample or mix has the code {name}.", name=injection.name)


def by_name(name: str) -> Sample | Mix | None:
    # A sequence list guards a code that a spreadsheet would take for a formula with an apostrophe.
    for spelling in dict.fromkeys((name, name.removeprefix("'"))):
        if owner := _by_code(spelling) or _by_repeat(spelling):
            return owner
    return None


def _by_code(code: str) -> Sample | Mix | None:
    return first(_coded(Sample, code) or _coded(Mix, code))


@prepared
def _coded(kind: type[Sample | Mix], code: str) -> QuerySet[Any]:
    return kind.objects.filter(folded_code=code)


def _by_repeat(name: str) -> Sample | Mix | None:
    """B-17_2 is a repeat of B-17, unless the lab has codes like B-17_1 too."""
    if not (repeat := REPEAT.fullmatch(name)) or not (owner := _by_code(repeat["code"])):
        return None
    alike = {"folded_code__startswith": repeat["code"] + repeat["mark"]}
    return None if Sample.objects.filter(**alike).exists() or Mix.objects.filter(**alike).exists() else owner


def codes_in(name: str) -> Iterator[str]:
    """Every code that `by_name` could take this name for."""
    for spelling in (name, name.removeprefix("'")):
        yield spelling
        if repeat := REPEAT.fullmatch(spelling):
            yield repeat["code"]


@prepared
def _analyses(sample_id: int) -> QuerySet[Analysis]:
    return Analysis.objects.filter(sample=sample_id, withdrawn="").select_related("sample", "method")


def analysis_for(sample: Sample, injection: Injection) -> Analysis:
    analyses = _analyses(sample.pk)
    if len(analyses) > 1:
        run_here = History(injection.instrument).method_keys
        analyses = [analysis for analysis in analyses if analysis.method.key in run_here]
    if len(analyses) != 1:
        raise Refused(
            "Sample {code} has several methods. Choose the one that this injection is for.", code=sample
        )
    return analyses[0]


def methods_of(injection: Injection) -> list[MethodVersion]:
    approved = MethodVersion.approved()
    return list(approved.filter(key__in=History(injection.instrument).method_keys))


def _blank_method(injection: Injection) -> MethodVersion | None:
    versions = [each for each in methods_of(injection) if each.definition.blank.matches(injection.name)]
    if len(versions) > 1:
        raise Refused(
            "This is a blank, but the instrument runs several methods. Choose the one that it is for."
        )
    return versions[0] if versions else None


def candidates() -> dict[str, Sample]:
    return {each.folded_code: each for each in Sample.objects.filter(state__in=Sample.OPEN)[:SUGGESTED_AMONG]}


def suggestions(injection: Injection, among: dict[str, Sample]) -> list[Sample]:
    """Open samples with a code like the injection's name, Cyrillic and Latin look-alikes included."""
    name, skeletons = (
        _skeleton(injection.folded_name),
        {_skeleton(code): each for code, each in among.items()},
    )
    within = [code for code in skeletons if len(code) > 2 and code in name]
    close = get_close_matches(name, skeletons, n=3, cutoff=0.75)
    return [skeletons[code] for code in dict.fromkeys([*sorted(within, key=len, reverse=True), *close])][:3]


def _skeleton(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name).translate(str.maketrans("авекмнорстух", "abekmhopctyx"))
