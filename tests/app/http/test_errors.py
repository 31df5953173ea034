import pytest

from tests.support.api import Client, ok, refusal, validator

JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("method", "path", "expected"),
    [
        ("GET", "/no/such/route", (404, "NOT_FOUND")),
        ("GET", "/docs/no-such-asset.js", (404, "NOT_FOUND")),
        ("PUT", "/v1/workspaces", (405, "METHOD_NOT_ALLOWED")),
        ("GET", "/v1/workspaces/not-a-uuid", (404, "NOT_FOUND")),
        ("GET", "/v1/workspaces?limit=201", (422, "VALIDATION_FAILED")),
        ("GET", "/v1/workspaces?cursor=nonsense", (422, "VALIDATION_FAILED")),
        ("GET", "/v1/workspaces?limt=5", (422, "VALIDATION_FAILED")),
        ("GET", "documents?source=a%00b", (422, "VALIDATION_FAILED")),
    ],
)
def test_every_failure_has_the_envelope(owner, method, path, expected):
    response = owner.request(method, path)
    assert refusal(response) == expected
    validator("#/components/schemas/ErrorEnvelope").validate(response.json())
    assert response.json()["error"]["request_id"] == response.headers["X-Request-ID"]


def test_a_wrong_method_names_the_right_ones(admin):
    assert admin.request("PUT", "/v1/workspaces").headers["Allow"] == "GET, POST"


@pytest.mark.parametrize("token", [None, "wrong", f"cw_{'0' * 32}_{'0' * 64}"])
def test_there_is_no_open_mode(server, token):
    response = Client(server.url, token).post("/v1/workspaces", content=b"{", headers=JSON)
    assert refusal(response) == (401, "UNAUTHENTICATED")
    assert response.headers["WWW-Authenticate"] == "Bearer"


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b'{"title": "A", "colour": "red"}', "colour"),
        (b'{"title": 5}', "title"),
        (b'{"title": "a\\u0000b"}', "title"),
        (b'{"title": "x\\ud835y"}', "title"),
        (b'{"metadata": {"n": NaN}}', "metadata.n"),
        (b'{"metadata": {"n": 1e999}}', "metadata.n"),
        (b'{"metadata": {"a\\u0000": 1}}', "metadata"),
        (b'{"metadata": {"big": "%s"}}' % (b"x" * 20_000), "metadata"),
        (b'{"metadata": {"deep": %s%s}}' % (b"[" * 100, b"]" * 100), "nested"),
        (b"[" * 100_000, "not valid JSON"),
        (b'{"title": ', "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_a_bad_body_is_refused_with_its_cause(owner, content, named):
    response = owner.post("conversations", content=content, headers=JSON)
    assert refusal(response) == (422, "VALIDATION_FAILED")
    assert named in response.json()["error"]["message"]


def test_a_body_that_is_not_declared_as_json_says_so(owner):
    response = owner.post("projects", data={"name": "A"})
    assert "Content-Type" in response.json()["error"]["message"]


@pytest.mark.parametrize("declared", [True, False])
def test_a_body_past_the_limit_is_refused(owner, declared):
    body = b'{"name": "%s"}' % (b"x" * 2**20)
    response = owner.post("projects", content=body if declared else iter([body]), headers=JSON)
    assert refusal(response) == (413, "TOO_LARGE")
    assert response.json()["error"]["details"] == {"limit_bytes": 2**20}


def test_the_request_id_is_echoed_when_it_is_usable(admin):
    def echoed(sent):
        headers = {"X-Request-ID": sent}
        return admin.request("GET", "/health/live", headers=headers).headers["X-Request-ID"]

    assert echoed("job-42") == "job-42"
    assert len(echoed("<b>" * 100)) == 36


def test_a_crash_gives_the_envelope_and_no_internals(server, owner, database):
    project_id = owner.new_project()
    change = "UPDATE projects SET visibility = %s WHERE id = %s"
    database.execute(change, ["BROKEN", project_id])
    try:
        # `stream` skips the check against the contract, which promises no 500.
        with owner.stream("GET", f"projects/{project_id}") as response:
            response.read()
    finally:
        database.execute(change, ["MEMBERS", project_id])
    assert refusal(response) == (500, "INTERNAL")
    assert "BROKEN" not in response.text
    assert response.headers["X-Request-ID"] in server.log
    assert ok(owner.get("/health/ready")) == {"status": "OK"}
