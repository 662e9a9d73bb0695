"""Settings as an operator types them. A mistake is refused at the start, by the name of its variable."""

import ipaddress
import math
import os
import re
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured
from environ import Env

_HOST = re.compile(r"\*|\.?[a-z0-9_.-]+|\[[a-f0-9:.]+\]")


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def flag(name: str) -> bool:
    return text(name).lower() in Env.BOOLEAN_TRUE_STRINGS


def items(name: str) -> list[str]:
    return [item for each in text(name).split(",") if (item := each.strip())]


def positive(name: str, default: float) -> float:
    typed = text(name) or str(default)
    if not re.fullmatch(r"\d+(\.\d+)?", typed, re.ASCII) or not 0 < float(typed) < math.inf:
        raise ImproperlyConfigured(f"{name} must be a number above zero, such as {default}, not “{typed}”.")
    return float(typed)


def hosts(name: str) -> list[str]:
    for host in (found := items(name)):
        if not _HOST.fullmatch(host.lower()):
            raise ImproperlyConfigured(
                f"{name} takes names and addresses with no http:// and no port, not “{host}”."
            )
    return found


def proxy(name: str) -> str:
    """As the server sees its peer, since it compares the two as text."""
    if (typed := text(name)) in ("", "*"):
        return typed
    try:
        return str(ipaddress.ip_address(typed))
    except ValueError:
        raise ImproperlyConfigured(f"{name} must be the proxy's IP address or *, not “{typed}”.") from None


def url(name: str, *schemes: str) -> str:
    """No message quotes it, since it may hold a password."""
    typed = text(name)
    if typed and typed.partition("://")[0] not in schemes:
        raise ImproperlyConfigured(f"{name} must start with {schemes[0]}://.")
    try:
        parts = urlsplit(typed)
        if parts.port == 0 or (parts.netloc and "@" in parts.path + parts.fragment):
            raise ValueError
    except ValueError:
        raise ImproperlyConfigured(
            f"{name} is not a valid URL. Check its port, and in a password write %2F for /, %3F for ? "
            "and %23 for #."
        ) from None
    return typed


def database(name: str) -> dict[str, Any]:
    typed = url(name, "postgres", "postgresql", "sqlite")
    return Env.db_url_config(typed) if typed else {}


def email(name: str) -> dict[str, Any]:
    typed = url(name, "smtp", *Env.EMAIL_SCHEMES)
    return Env.email_url_config(typed) if typed else {}
