"""The pages that show methods."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header

from lims.catalogue.changes import changes_in_words
from lims.catalogue.editor import outline
from lims.catalogue.editor.shape import Kind, shape
from lims.catalogue.models import MethodVersion
from methods import loading
from methods.definition import Band, Method

Status = MethodVersion.Status


def methods(request: HttpRequest) -> HttpResponse:
    versions = list(MethodVersion.objects.exclude(status=Status.DISCARDED))
    in_force = {version.key: version for version in versions if version.status == Status.APPROVED}
    last = {version.key: version for version in reversed(versions) if version.status == Status.RETIRED}
    context = {
        "in_force": list(in_force.values()),
        "drafts": [version for version in versions if version.status == Status.DRAFT],
        "retired": [version for key, version in sorted(last.items()) if key not in in_force],
    }
    return render(request, "catalogue/methods.html", context)


def method(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(MethodVersion, pk=pk)
    definition, tree = version.definition, shape(Method)
    data = loading.to_json(definition)
    head = tree.without(
        "title", "designation", *(c.name for c in tree.children if c.kind in (Kind.GROUP, Kind.ROWS))
    )
    versions = list(MethodVersion.objects.filter(key=version.key).select_related("approved_by"))
    context = {
        "version": version,
        "method": definition,
        "editable": version.status == Status.DRAFT and request.user.is_qa,  # type: ignore[union-attr]
        "facts": list(outline.lines(head, data)),
        "analytes": [
            (analyte, _times(analyte.retention_min), _times([analyte.window_min]))
            for analyte in definition.analytes
        ],
        "sections": _sections(definition, data),
        "versions": versions,
        "successor": next(
            (other for other in versions if other.status == Status.APPROVED and other != version), None
        ),
        **_precision(definition),
    }
    return render(request, "catalogue/method.html", context)


def _times(minutes: Any) -> str:
    return "; ".join(outline.figure(time) for time in minutes if time)


def _precision(definition: Method) -> dict[str, Any]:
    """One table of all bands, with a column for each figure that any of them gives."""
    owners = [(analyte.name, analyte.bands) for analyte in definition.analytes if analyte.bands]
    rows = [(name, band) for name, bands in [*owners, (None, definition.bands)] for band in bands]
    figures = shape(Band).without("low", "high", "high_inclusive", "basis").children
    given = [figure for figure in figures if any(getattr(band, figure.name) for _, band in rows)]
    return {
        "figures": given,
        "own_bands": bool(owners),
        "bands": [(name, band, [getattr(band, figure.name) for figure in given]) for name, band in rows],
    }


def _sections(definition: Method, data: dict[str, Any]) -> list[tuple[Any, list[outline.Line]]]:
    idle = [] if "internal_standard" in definition.quantitations else ["internal_standard"]
    parts = shape(Method).without("analytes", "bands", *idle).parts(data)
    groups = ((group, value) for group, value in parts if value and group.kind in (Kind.GROUP, Kind.ROWS))
    sections = ((group.label, list(outline.lines(group, value))) for group, value in groups)
    return [(label, lines) for label, lines in sections if lines]


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(MethodVersion, pk=pk)
    others = MethodVersion.objects.exclude(pk=pk)
    if asked := request.GET.get("with"):
        if not asked.isdecimal() or len(asked) > 18:
            raise Http404
        base: MethodVersion | None = get_object_or_404(others, pk=int(asked))
    else:
        base = version.predecessor()
    changes = changes_in_words(base.definition, version.definition) if base else []
    return render(
        request,
        "catalogue/compare.html",
        {"version": version, "base": base, "others": others, "changes": changes},
    )


def export(request: HttpRequest, pk: int) -> HttpResponse:
    return as_toml(get_object_or_404(MethodVersion, pk=pk))


def as_toml(version: MethodVersion) -> HttpResponse:
    name = content_disposition_header(True, f"{version.key}-v{version.number}.toml") or ""
    text = loading.dump_toml(version.definition)
    return HttpResponse(text, "application/toml; charset=utf-8", headers={"Content-Disposition": name})
