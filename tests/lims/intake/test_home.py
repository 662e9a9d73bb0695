import pytest

from lims.equipment.models import Balance
from lims.intake import first_steps, today
from tests.lims.review import desk


@pytest.mark.parametrize(
    ("asked", "comes_back"),
    [("/mixes/weigh/", True), ("//example.invalid/", False), ("/\\example.invalid", False), ("home", False)],
)
def test_a_form_leads_back_only_to_a_page_of_this_site(analyst, pages, asked, comes_back):
    answer = pages(analyst).post("/equipment/balances/new/", {"code": "B"}, query_params={"next": asked})
    assert answer.url == (asked if comes_back else Balance.objects.get().get_absolute_url())


def test_only_a_qa_manager_is_sent_to_add_users(analyst, qa):
    assert [first_steps.remaining(user)[0].url for user in (analyst, qa)] == ["", "/admin/accounts/user/add/"]


def test_the_home_page_is_sent_again_only_after_a_change(analyst, pages):
    browser = pages(analyst)
    shown = {"X-Shown": browser.get("/").context["state"]}
    assert browser.get("/", headers=shown).status_code == 204
    browser.post("/equipment/balances/new/", {"code": "B"})
    assert browser.get("/", headers=shown).status_code == 200


def test_the_bench_has_the_newest_and_submitting_the_oldest(analyst, reviewer, monkeypatch):
    monkeypatch.setattr(today, "SHOWN", 2)
    desk.sign(reviewer, desk.submitted(analyst, "signed"))
    desk.submitted(analyst, "submitted")
    for number in "123":
        desk.entered(analyst, f"whole-{number}")
        desk.entered(analyst, f"half-{number}", ["10.2"])
    lists = today.lists(analyst)
    assert [sheet.analysis.sample.code for sheet in lists["to_do"]] == ["half-3", "half-2"]
    assert [analysis.sample.code for analysis in lists["complete"]] == ["whole-1", "whole-2"]
    assert (lists["to_do"].paginator.count, lists["complete"].paginator.count) == (3, 3)
    assert lists["counts"] == {"ready": 4, "needs_more": 3}
