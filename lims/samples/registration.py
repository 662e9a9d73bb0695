"""Registering samples, and saying which methods they are tested by."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from lims.accounts.models import User
from lims.audit import trail
from lims.calibration.models import Calibration, Mix
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused, about
from lims.core.prepared import prepared
from lims.core.roles import STAFF
from lims.core.signals import codes_registered
from lims.core.words import fold
from lims.samples import jobs
from lims.samples.models import Analysis, Sample
from methods.text import MethodError, Text

MAX_AT_ONCE = 1000
DETAILS = (
    "code",
    "name",
    "product",
    "batch",
    "customer",
    "sampled_on",
    "received_on",
    "dilution",
    "preparation",
    "notes",
)


@trail.service(STAFF)
def register(user: User, sample: Sample, methods: Sequence[str]) -> Sample:
    """A sample without a code gets the year's next."""
    _register(user, sample, _versions(methods), _free_codes())
    codes_registered.send(Sample, codes=[sample.code])
    return sample


@trail.service(STAFF)
def register_many(user: User, rows: Sequence[tuple[int, Sample]], methods: Sequence[str]) -> list[Sample]:
    """All or none. Each sample comes with its line in the table, for the message."""
    if len(rows) > MAX_AT_ONCE:
        raise _too_many()
    versions = _versions(methods)
    codes = _free_codes()
    for line, sample in rows:
        if sample.code.strip():  # it may be a later one of the year's
            codes = _free_codes()
        try:
            _register(user, sample, versions, codes)
        except (MethodError, ValidationError) as error:
            raise _in_line(line, error) from error
    codes_registered.send(Sample, codes=[sample.code for _, sample in rows])
    return [sample for _, sample in rows]


def faults(rows: Sequence[tuple[int, Sample]]) -> Iterator[Refused]:
    """What `register_many` would refuse, line by line, so that a table is put right in one go."""
    if len(rows) > MAX_AT_ONCE:
        yield _too_many()
        return
    lines: dict[str, int] = {}
    for line, sample in rows:
        code = fold(sample.code)
        try:
            if code and lines.setdefault(code, line) != line:
                raise Refused("The code {code} is in line {line} too.", code=sample.code, line=lines[code])
            _check(sample)
        except (MethodError, ValidationError) as error:
            yield _in_line(line, error)


def _too_many() -> Refused:
    return Refused("At most {limit} samples can be registered at once.", limit=MAX_AT_ONCE)


def _in_line(line: int, error: MethodError | ValidationError) -> Refused:
    if isinstance(error, MethodError):
        return Refused("Line {line}: {problem}", line=line, problem=error.text)
    name, (message, *_) = next(iter(error.message_dict.items()))
    field = str(Sample._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
    problem = Text("{field}: {problem}", field=field, problem=message)
    return Refused("Line {line}: {problem}", line=line, problem=problem)


def usual_methods() -> list[str]:
    """Those of the last sample: most labs run one or two methods all day."""
    last = Analysis.objects.filter(sample__in=Sample.objects.values("pk")[:1], withdrawn="")
    return list(last.values_list("method__key", flat=True))


def _versions(keys: Sequence[str]) -> list[MethodVersion]:
    if not keys:
        raise Refused("Choose at least one method.").on("methods")
    with about("methods"):
        return [MethodVersion.in_force(key) for key in dict.fromkeys(keys)]


def _register(user: User, sample: Sample, versions: list[MethodVersion], codes: Iterator[str]) -> None:
    sample.code, sample.registered_by = sample.code.strip() or next(codes), user
    _save(sample)
    for version in versions:
        Analysis(sample=sample, method=version, quantitation=version.definition.quantitation).save()


def _check(sample: Sample) -> None:
    unset = () if sample.code.strip() or sample.pk else ("code",)  # in a preview; it will get the next
    sample.full_clean(exclude=["registered_by", *unset], validate_unique=False)
    if _taken(sample.code, sample):
        raise Refused("The code {code} is in use already.", code=sample.code).on("code")


def _save(sample: Sample) -> None:
    _check(sample)
    sample.save()


def _taken(code: str, by_other_than: Sample | None = None) -> bool:
    """Injections find samples and mixes by their codes, so no two of either may share one."""
    own = by_other_than.pk if by_other_than else None
    return any(pk != own for pk in _coded(Sample, fold(code))) or bool(_coded(Mix, fold(code)))


@prepared
def _coded(kind: type[Sample | Mix], folded_code: str) -> QuerySet[Any, int]:
    return kind.objects.filter(folded_code=folded_code).values_list("pk", flat=True)


def _free_codes() -> Iterator[str]:
    """The year's next codes. Each must be saved before another is asked for."""
    year = timezone.localdate().year
    # The range lets the index find them, where a prefix match would read every sample. A collation may
    # let other codes into it, which the pattern drops; those that remain differ in digits alone.
    own = Sample.objects.filter(
        folded_code__range=(f"{year}-00000", f"{year}-99999"), folded_code__regex=rf"^{year}-[0-9]{{5}}$"
    )
    last = own.order_by("-folded_code").values_list("folded_code", flat=True).first()
    codes = (f"{year}-{number:05}" for number in count(int(last[5:]) + 1 if last else 1))
    yield from (code for code in codes if not _taken(code))


@trail.service(STAFF)
def correct(user: User, sample: Sample, changes: dict[str, object], *, reason: str) -> Sample:
    trail.require_reason(reason)
    sample.require_open()
    before = sample.code
    for name in changes.keys() & DETAILS:
        setattr(sample, name, changes[name])
    _save(sample)
    jobs.evaluate.enqueue(*sample.analyses.values_list("pk", flat=True))
    if sample.code != before:
        codes_registered.send(Sample, codes=[sample.code])
    return sample


@trail.service(STAFF)
def add_method(user: User, sample: Sample, key: str) -> Analysis:
    sample.require_open()
    (version,) = _versions([key])
    if sample.analyses.filter(method__key=key, withdrawn="").exists():
        raise Refused("The sample is tested by this method already.").on("methods")
    return Analysis(
        sample=sample, method=version, quantitation=version.definition.quantitation
    ).checked_save()


@trail.service(STAFF)
def drop_method(user: User, analysis: Analysis, *, reason: str) -> Analysis:
    analysis.sample.require_open()
    if not analysis.sample.analyses.filter(withdrawn="").exclude(pk=analysis.pk).exists():
        raise Refused("This is the sample's only method. Add another first, or cancel the sample.")
    analysis.withdraw(reason)
    return analysis


def open_analysis(analysis: Analysis) -> Analysis:
    """Refresh it, and refuse if it cannot be changed. Call under the writer's lock."""
    analysis.refresh_from_db()
    analysis.sample.require_open()
    if analysis.withdrawn:
        raise Refused("This method has been dropped from the sample.")
    return analysis


@trail.service(STAFF)
def choose_analytes(user: User, analysis: Analysis, names: Sequence[str], *, reason: str = "") -> Analysis:
    """Report only these, or with none given all that are measured."""
    if open_analysis(analysis).determinations.exists():
        trail.require_reason(reason)
    analysis.analytes = list(dict.fromkeys(analyte_key(analysis, name, "analytes") for name in names))
    analysis.save()
    jobs.evaluate.enqueue(analysis.pk)
    return analysis


@trail.service(STAFF)
def choose_calibration(
    user: User, analysis: Analysis, calibration: Calibration | None, *, reason: str
) -> None:
    """None leaves the choice to the time of each injection again."""
    trail.require_reason(reason)
    open_analysis(analysis).calibration = calibration
    analysis.save()
    jobs.evaluate.enqueue(analysis.pk)


def analyte_key(analysis: Analysis, name: str, field: str) -> str:
    method = analysis.definition
    if key := method.match_analyte(name):
        return key
    if method.open_analytes:
        raise Refused("“{name}” cannot be the name of an analyte of this method.", name=name[:100]).on(field)
    keys = [analyte.key for analyte in method.analytes]
    raise Refused("The method has no analyte “{name}”. It has: {keys}.", name=name[:100], keys=keys).on(field)
