from django.http import Http404

from lims.injections import processing
from lims.injections.models import Chromatogram, PeakList


def chromatogram_or_404(pk: int) -> Chromatogram:
    try:
        return processing.load(pk)
    except Chromatogram.DoesNotExist:
        raise Http404 from None


def revision_or_404(chromatogram: Chromatogram, number: object) -> PeakList:
    text = str(number)
    found = text.isdecimal() and len(text) < 10 and chromatogram.revisions.filter(number=int(text)).first()
    if not found:
        raise Http404
    return found


def shown_revision(chromatogram: Chromatogram, number: object) -> PeakList | None:
    """The revision that a request names, or else the current one."""
    return revision_or_404(chromatogram, number) if number else chromatogram.current
