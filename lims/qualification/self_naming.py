"""For a method that itself confirms the names which nothing competes for (`confirm_unrivalled`)."""

from django.db.models import QuerySet

from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.holds import Hold
from lims.injections import naming, processing
from lims.injections.models import Chromatogram, Injection, PeakList
from lims.qualification import suggestions
from lims.qualification.indices import indexed
from methods.definition import Method
from methods.indices import Suggestion
from methods.text import Text

UNFOUNDED = "unfounded_name"


def applies_to(chromatogram: Chromatogram) -> bool:
    is_sample = chromatogram.injection.purpose == Injection.Purpose.SAMPLE
    return is_sample and _confirms(chromatogram.method.definition)


def samples() -> QuerySet[Chromatogram]:
    """Under any method or version, since a ladder and the library serve them all."""
    versions = [version for version in MethodVersion.objects.all() if _confirms(version.definition)]
    every = Chromatogram.objects.filter(in_use=True, injection__purpose=Injection.Purpose.SAMPLE)
    return every.filter(method__in=versions)


def _confirms(method: Method) -> bool:
    return bool(method.indices and method.indices.confirm_unrivalled)


def bring_up_to_date(chromatogram_id: int) -> None:
    """Take back the names that the indices no longer bear out. That queues the next call, which gives new."""
    with trail.writing(), trail.acting(None, "confirmed by the method: no rival index"):
        chromatogram = processing.load(chromatogram_id)
        if (shown := chromatogram.current) is None or processing.refusal(chromatogram):
            return
        offered = _offered(shown)
        if unfounded := _unfounded(shown, offered):
            with trail.acting(None, "taken back by the method: the index no longer fits"):
                _choose(
                    chromatogram,
                    shown,
                    {key: times for key, times in shown.chosen.items() if key not in unfounded},
                )
        elif new := _unrivalled(shown, offered):
            _choose(chromatogram, shown, shown.chosen | naming.times_of(new, shown.peaks))


def holds(shown: PeakList) -> list[Hold]:
    """For names that the method cannot take back, since their sample is under review or signed."""
    if not (given_by_the_method(shown) and (unfounded := _unfounded(shown, _offered(shown)))):
        return []
    text = Text(
        "In {injection}, the method named {names} by indices that no longer fit. "
        "It takes these names back once the sample is open again.",
        injection=shown.chromatogram.injection,
        names=sorted(unfounded),
    )
    return [Hold(UNFOUNDED, text, shown.chromatogram.get_absolute_url())]


def _offered(shown: PeakList) -> list[Suggestion]:
    found = indexed(shown.chromatogram)
    return suggestions.by_library(shown, found.ladder, found.values) if found.ladder else []


def _unrivalled(shown: PeakList, offered: list[Suggestion]) -> dict[str, list[int]]:
    free = ((place, each.key) for place, each in enumerate(offered) if each.key and not each.chosen)
    return {key: [place] for place, key in free if key not in shown.chosen}


def _unfounded(shown: PeakList, offered: list[Suggestion]) -> set[str]:
    places = naming.indices_of(shown.chosen, shown.peaks)
    fitting = {
        candidate.key
        for place, each in enumerate(offered)
        for candidate in each.candidates
        if places.get(candidate.key) == [place]
    }
    doubtful = shown.chosen.keys() - fitting
    return doubtful and doubtful & given_by_the_method(shown)


def given_by_the_method(shown: PeakList) -> set[str]:
    """The names that came in a revision without an author, and that no person has moved since."""
    chromatogram = shown.chromatogram
    if not (shown.chosen and applies_to(chromatogram)):
        return set()
    own: set[str] = set()
    before: naming.Times = {}
    for author, chosen in chromatogram.revisions.order_by("number").values_list("author", "chosen"):
        if author is None:
            own |= chosen.keys() - before.keys()
        else:
            own = {key for key in own if key in chosen and chosen[key] == before.get(key)}
        before = chosen
    return own & shown.chosen.keys()


def _choose(chromatogram: Chromatogram, shown: PeakList, chosen: naming.Times) -> None:
    data = processing.Data(shown.channel, shown.origin, shown.data_sha256)
    revision = processing.draft(chromatogram, data)
    revision.chosen = chosen
    processing.store(revision)
