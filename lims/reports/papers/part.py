"""One method's part of a test report."""

from decimal import Decimal
from functools import cached_property

from lims.injections.models import PeakList
from lims.review import describing
from lims.review.dossier import Dossier, Testing
from lims.samples.outcome import Measured


class Part:
    def __init__(self, testing: Testing, dossier: Dossier) -> None:
        self.setups, self.sheet = testing.setups, describing.sheet_of(testing)
        self.quantitation = describing.quantitation(testing, self.sheet)
        self.version = self.sheet.analysis.method
        self.dilution = Decimal(dossier.details["dilution"] or 1)
        used = {number for result in self.sheet.outcome.results for number in result.used}
        self.counted = [
            each for each in self.sheet.outcome.determinations if each.number in used or self.is_alone(each)
        ]

    def is_alone(self, measured: Measured) -> bool:
        """A run of the sample alone gives no values of its own, but the others rest on it."""
        return self.sheet.analysis.has_additions and not (
            measured.values or measured.problem or measured.excluded
        )

    @cached_property
    def peak_lists(self) -> dict[int, PeakList]:
        """By the number of the determination."""
        stored = PeakList.objects.select_related("channel", "chromatogram__method")
        by_id = stored.in_bulk([each.peak_list for each in self.counted if each.peak_list])
        return {each.number: by_id[each.peak_list] for each in self.counted if each.peak_list}
