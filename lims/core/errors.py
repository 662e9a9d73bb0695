"""How a service says no."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self, TypeVar

from methods.text import MethodError

R = TypeVar("R")


class Refused(MethodError):
    """A request that the lab's rules do not allow. Pages and the API show the message as it is."""

    field: str | None = None

    def on(self, field: str) -> Self:
        """Name the input at fault, so that a form can show the message beside it."""
        self.field = field
        return self


def attempt(service: Callable[..., R], *arguments: Any) -> R | Refused:
    """For one of a batch, whose refusal must not stop the others."""
    try:
        return service(*arguments)
    except Refused as refusal:
        return refusal


@contextmanager
def about(field: str) -> Iterator[None]:
    """A refusal inside is shown beside this input."""
    try:
        yield
    except MethodError as error:
        raise Refused(error.text.template, **error.text.values).on(field) from None
