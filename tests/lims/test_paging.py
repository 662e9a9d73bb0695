import pytest

from lims.core.views import page_of
from lims.jobs.models import Job


@pytest.mark.parametrize(
    ("rows", "asked", "shown", "pages", "queries"),
    [
        (0, "", [], 1, 1),
        (2, "", [0, 1], 1, 1),
        (3, "", [0, 1, 2], 1, 2),
        (4, "", [0, 1, 2], 2, 2),
        (4, "9", [3], 2, 2),
        (4, "first", [0, 1, 2], 2, 2),
    ],
)
def test_a_list_is_counted_only_if_it_fills_a_page(
    db, rf, django_assert_num_queries, rows, asked, shown, pages, queries
):
    Job.objects.bulk_create(Job(kind="read", target=number) for number in range(rows))
    with django_assert_num_queries(queries):
        page = page_of(rf.get("/", {"page": asked}), Job.objects.values_list("target", flat=True), 3)
        assert (list(page), page.paginator.count, page.paginator.num_pages) == (shown, rows, pages)
