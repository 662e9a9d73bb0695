"""Results as they are reported, which is what sums and specifications are worked from."""

from decimal import Decimal
from typing import Protocol


class Result(Protocol):
    """A `Verdict`, or anything else that has these four."""

    @property
    def status(self) -> str: ...

    @property
    def value(self) -> Decimal | None: ...

    @property
    def error(self) -> Decimal | None: ...

    @property
    def bound(self) -> Decimal | None: ...
