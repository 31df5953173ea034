import pytest

from app.contract.models import RetrievalFilters
from app.presets.filters import narrowed

EARLY, LATE, NOTHING = "2026-01-01T00:00:00Z", "2026-06-01T00:00:00Z", {"document_ids": []}


@pytest.mark.parametrize(
    ("one", "other", "both"),
    [
        ({"sources": ["a", "b"]}, {"sources": ["b", "c"]}, {"sources": ["b"]}),
        ({"sources": ["a"]}, {"folder": "hr"}, {"sources": ["a"], "folder": "hr"}),
        ({"folder": "/hr/"}, {"folder": "hr/public"}, {"folder": "hr/public"}),
        ({"folder": "/"}, {"folder": "hr"}, {"folder": "hr"}),
        ({"folder": "hr"}, {"folder": "hrx"}, NOTHING),
        ({"metadata": {"a": 1}}, {"metadata": {"b": 2}}, {"metadata": {"a": 1, "b": 2}}),
        ({"metadata": {"a": 1}}, {"metadata": {"a": 2}}, NOTHING),
        ({"created_after": EARLY}, {"created_after": LATE}, {"created_after": LATE}),
        ({"created_before": EARLY}, {"created_before": LATE}, {"created_before": EARLY}),
    ],
)
def test_two_sets_of_filters_leave_what_passes_both(one, other, both):
    one, other, both = (RetrievalFilters(**each) for each in (one, other, both))
    assert narrowed(one, other) == narrowed(other, one) == both
