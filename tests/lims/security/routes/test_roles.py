"""Every role against every route and admin action. A route that is not listed here is for staff alone."""

import io
from fnmatch import fnmatchcase
from types import SimpleNamespace

import pytest
from django.contrib import admin
from django.core.files.storage import default_storage
from django.urls import reverse

from lims.accounts.models import User
from lims.audit.models import Entry
from lims.injections.models import RawFile
from lims.intake.models import Upload
from lims.samples.models import Sample
from tests.lab import BEER
from tests.lims.security.routes.walking import ROUTES, call

pytestmark = pytest.mark.django_db

NOBODY = set()
QA = {"qa"}
REVIEWERS = {"reviewer", *QA}
STAFF = {"analyst", *REVIEWERS}
WITH_AGENT = {"agent", *STAFF}

# The first pattern that fits "method route-name" decides.
ALLOWED = {
    "* accounts:login": {"anonymous", *WITH_AGENT},
    "* set_language": {"anonymous", *WITH_AGENT},  # of the login page
    "get api-schema": WITH_AGENT,
    "get api:me": WITH_AGENT,
    "get api:agent": {"agent"},
    "* api:upload-list": WITH_AGENT,
    "get api:upload-detail": WITH_AGENT,
    "* admin:logout": STAFF,
    "* admin:*_delete": NOBODY,
    "* admin:autocomplete": NOBODY,  # no form uses it
    "* admin:*": QA,
    "* audit:history": STAFF,
    "* audit:entry": STAFF,
    "* audit:*": QA,
    "* api:audit-entry-*": QA,
    "* catalogue:method*": STAFF,
    "* catalogue:compare": STAFF,
    "* catalogue:export": STAFF,
    "* catalogue:*": QA,
    "p* api:method-*": QA,
    "* specifications:list": STAFF,
    "* specifications:detail": STAFF,
    "* specifications:*": QA,
    "post api:specification-*": QA,
    "* quality:fix_limits": QA,
    "* quality:withdraw_*": QA,
    "* quality:close": QA,
    "* quality:add_material": QA,
    "post api:limits-*": QA,
    "post api:signal-*": QA,
    "post api:controlmaterial-*": QA,
    "* samples:accept_holds": REVIEWERS,
    "post api:sample-deviations": REVIEWERS,
    "* samples:withdraw_deviation": QA,
    "post review:one": REVIEWERS,
    "post review:many": REVIEWERS,
    "post review:return": REVIEWERS,  # someone else has submitted the sample
    "post review:cancel": REVIEWERS,  # it has results
    "* review:reopen": REVIEWERS,
    "* review:invalidate": QA,
    "post api:review-submit": STAFF,
    "post api:review-invalidate": QA,
    "post api:review-*": REVIEWERS,
    "*": STAFF,
}
# Enough for a request to pass validation, where the role is checked after it.
WHY = {"reason": "To test the roles"}
SIGNATURE = {"password": "not the password", "sha256": "0" * 64}
BODY = WHY | SIGNATURE
QUERIES = {"equipment:add_conditions": f"?method={BEER}"}
BODIES = {
    "qualification:names": {"revision": 1},
    "injections:candidate": {"key": "methanol"},
    "api:sample-deviations": {"holds": ["any"], **WHY},
    "api:review-approve": SIGNATURE,
    "api:specification-list": {"product": "Ale", "method": BEER, "limits": [{"of": "methanol", "max": "9"}]},
}
FROM_QA = SimpleNamespace(user=User(role="qa"))


def allowed(method, route):
    roles = next(
        roles for pattern, roles in ALLOWED.items() if fnmatchcase(f"{method} {route.name}", pattern)
    )
    desk = getattr(route.view, "model_admin", None)
    if desk and route.name.endswith("_add") and not desk.has_add_permission(FROM_QA):
        return NOBODY
    if (
        desk
        and route.name.endswith("_change")
        and method == "post"
        and not desk.has_change_permission(FROM_QA)
    ):
        return NOBODY
    return roles


def outcome(response):
    if response.status_code == 404 or response.status_code >= 500:
        return response.status_code
    to_login = response.get("Location", "").startswith(
        (reverse("accounts:login") + "?", reverse("admin:login"))
    )
    return "refused" if response.status_code in (401, 403) or to_login else "let in"


def send(client, method, route, url):
    if route.name == "review:many":
        url += f"?sample={Sample.objects.get(code='S-1').pk}"
    url += QUERIES.get(route.name, "")
    if method == "get":
        return call(client, method, url)
    as_json = route.is_api and route.name not in ("api:upload-list", "api:method-import")
    options = {"content_type": "application/json"} if as_json else {}
    body = BODIES.get(route.name, WHY) if route.is_api else BODY | BODIES.get(route.name, {})
    return call(client, method, url, body, **options)


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)
def test_a_route_lets_in_its_roles_and_no_others(callers, route):
    url, found, expected = route.url(), {}, {}
    for method in route.methods:
        for role, (browser, program) in callers.items():
            response = send(program if route.is_api else browser, method, route, url)
            if response.status_code == 405 and not route.is_api:
                continue
            found[method, role] = outcome(response)
            expected[method, role] = "let in" if role in allowed(method, route) else "refused"
    assert found == expected


def test_every_listed_pattern_fits_a_route():
    requests = [f"{method} {route.name}" for route in ROUTES for method in route.methods]
    assert [pattern for pattern in ALLOWED if not any(fnmatchcase(each, pattern) for each in requests)] == []


ACTIONS = [
    pytest.param(model, name, id=f"{model._meta.label}-{name}")
    for model, desk in admin.site._registry.items()
    for name in (*(action.name for action in desk.service_actions), *desk.actions)
]


@pytest.mark.parametrize(("model", "action"), ACTIONS)
def test_an_admin_action_is_for_qa_alone(callers, model, action):
    url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
    chosen = {"action": action, "_selected_action": model._base_manager.earliest("pk").pk}
    asked = call(callers["qa"][0], "post", url, chosen)
    assert ("action", action) in asked.context["hidden"]

    entries = Entry.objects.count()
    for role in callers.keys() - QA:
        response = callers[role][0].post(url, chosen | BODY | {"confirmed": "yes"})
        assert (role, outcome(response), Entry.objects.count()) == (role, "refused", entries)


def test_an_agent_sees_only_its_own_instruments_uploads(callers):
    agent, others = callers["agent"][1], Upload.objects.exclude(instrument__code="GC-1")
    assert {each["instrument"] for each in agent.get("/api/v1/uploads/").json()["results"]} == {"GC-1"}
    url = f"/api/v1/uploads/{others[0].pk}/"
    assert [callers[role][1].get(url).status_code for role in ("agent", "analyst")] == [404, 200]
    body = {"file": io.BytesIO(b"a run"), "instrument": others[0].instrument.code}
    assert agent.post("/api/v1/uploads/", body).status_code == 403


@pytest.mark.parametrize("folder", ["", "files/", "media/", "static/", "static/../files/"])
def test_a_stored_file_has_no_address_of_its_own(callers, folder):
    (name,) = RawFile.objects.earliest("pk").stored_files()
    assert default_storage.exists(name)
    assert callers["qa"][0].get(f"/{folder}{name}").status_code == 404
