"""A sample laid out for the person who is to sign it."""

from functools import cached_property

from lims.accounts.models import User
from lims.review import describing, services
from lims.review.authors import authors
from lims.review.describing import Fact
from lims.review.gathering import gather
from lims.samples import deviations
from lims.samples.models import Sample
from lims.samples.presenting import Sheet, sheets


class Reading:
    """The page and its hash come from the same sheets, so that the signature is of what was shown."""

    def __init__(self, user: User, sample: Sample) -> None:
        self.user, self.sample = user, sample
        self.sheets = list(sheets(sample))
        self.dossier = gather(sample, self.sheets)
        self.obstacle = services.obstacle(user, sample)

    @property
    def details(self) -> list[Fact]:
        return describing.details(self.dossier)

    @property
    def parts(self) -> list[tuple[Sheet, str, list[list[Fact]]]]:
        pairs = zip(self.sheets, self.dossier.testings, strict=True)
        return [
            (sheet, describing.quantitation(testing, sheet), list(map(describing.apparatus, testing.setups)))
            for sheet, testing in pairs
        ]

    @cached_property
    def authors(self) -> list[User]:
        return authors(self.sample)

    @property
    def may_accept(self) -> bool:
        holds = (hold for sheet in self.sheets for hold in sheet.holds)
        return self.sample.state in Sample.LIVE and any(deviations.may_accept(self.user, h) for h in holds)
