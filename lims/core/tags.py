"""Template tags and filters that every page has without loading them."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import get_language

from lims.core import words
from lims.core.translations.examples import example_name
from methods.working import unit_text

register = template.Library()
register.filter("say", words.say)
register.filter("cited", words.cited)
register.filter("label", words.label)
register.filter("gas", words.gas)
register.filter("figures", words.figures)
register.filter("named", words.expression)
register.filter(example_name)

# A state is told by its word and its sign as well as by its colour.
SIGNS = {"good": "✓", "warn": "!", "bad": "✕", "busy": "…", "plain": "–"}


@register.filter
def local(names: Any) -> str:
    """A method's own name for something, in the reader's language."""
    return str(names.get(get_language()))


@register.filter
def unit(written: str) -> str:
    return words.say(unit_text(written))


@register.filter
def item(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key)


@register.simple_tag
def badge(tone: str, label: Any) -> str:
    html = '<span class="badge {}"><span aria-hidden="true">{}</span> {}</span>'
    return format_html(html, tone, SIGNS[tone], label)


@register.simple_tag
def link(record: Any) -> str:
    return (
        format_html('<a href="{}">{}</a>', record.get_absolute_url(), words.label(record)) if record else "–"
    )


@register.simple_tag(takes_context=True)
def menu_item(context: template.Context, route: str, label: str) -> str:
    """A section's pages all lie under its own path."""
    url, here = reverse(route), context["request"].path
    current = here == url or (url != "/" and here.startswith(url))
    html = '<a href="{}" aria-current="page">{}</a>' if current else '<a href="{}">{}</a>'
    return format_html(html, url, label)


@register.simple_block_tag  # type: ignore[attr-defined, untyped-decorator, unused-ignore]
def menu_group(content: str, label: str) -> str:
    """One group is open at a time: at first, that of the present page."""
    html = '<details name="menu"{}><summary>{}</summary><div>{}</div></details>'
    return format_html(html, " open" if "aria-current" in content else "", label, content)
