from concurrent.futures import ThreadPoolExecutor

from tests.support.api import ok, refusal


def test_pages_hold_still_while_rows_are_added(owner):
    made = [owner.new_project() for _ in range(5)]
    first = ok(owner.get("projects", limit=2))
    owner.new_project()
    rest = ok(owner.get("projects", limit=3, cursor=first["next_cursor"]))
    assert [item["id"] for item in first["items"] + rest["items"]] == made[::-1]
    assert rest["next_cursor"] is None


def test_a_change_needs_the_current_etag(owner):
    path = f"documents/{owner.add('Some text.')}"
    etag = owner.get(path).headers["ETag"]
    assert refusal(owner.request("PATCH", path, {"source": "A"})) == (428, "VERSION_REQUIRED")
    changed = owner.patch(path, {"source": "A"}, etag)
    assert ok(changed)["source"] == "A"
    assert changed.headers["ETag"] == owner.get(path).headers["ETag"] != etag
    assert refusal(owner.patch(path, {"source": "B"}, etag)) == (412, "VERSION_MISMATCH")


def test_one_of_many_racing_changes_wins(owner):
    path = f"documents/{owner.add('Some text.')}"
    etag = owner.get(path).headers["ETag"]
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda n: owner.patch(path, {"source": f"s{n}"}, etag), range(8))
    assert sorted(reply.status_code for reply in replies) == [200] + [412] * 7
