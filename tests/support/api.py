"""An HTTP client for tests. It checks every JSON response against the contract."""

import json
import re
from functools import cache
from http.cookiejar import CookieJar, DefaultCookiePolicy
from uuid import uuid4

import httpx2
import jsonschema_rs

from app.contract.document import bundled, operations, resolved
from tests.support.server import PATIENCE_SECONDS, wait_for


def _closed(node):
    """The schema, but refusing the fields that it does not declare."""
    if isinstance(node, list):
        return [_closed(item) for item in node]
    if not isinstance(node, dict):
        return node
    closed = {key: _closed(value) for key, value in node.items()}
    if node.get("type") == "object" and "properties" in node:
        closed.setdefault("additionalProperties", False)
    return closed


@cache
def _components():
    return {"schemas": _closed(bundled()["components"]["schemas"])}


@cache
def validator(ref):
    schema = {"$ref": ref, "components": _components()}
    return jsonschema_rs.Draft202012Validator(schema, validate_formats=True)


@cache
def _routes(method):
    return [
        (re.compile(re.sub(r"\{\w+\}", "[^/]+", operation.path)), operation)
        for operation in operations().values()
        if operation.method == method
    ]


def check_against_contract(response):
    assert response.headers["X-Request-ID"]
    path = response.request.url.path
    for pattern, operation in _routes(response.request.method):
        if pattern.fullmatch(path):
            status = str(response.status_code)
            assert status in operation.definition["responses"], (operation.id, response.text)
            declared = resolved(operation.definition["responses"][status])
            content = declared.get("content", {})
            sent_as = response.headers.get("Content-Type", "").partition(";")[0]
            streamed = sent_as == "text/event-stream" and sent_as in content
            if not streamed and (media := content.get("application/json")):
                validator(media["schema"]["$ref"]).validate(response.json())


def ok(response, status=None):
    assert response.status_code == status if status else response.is_success, response.text
    return response.json() if response.content else None


def refusal(response):
    return response.status_code, response.json()["error"]["code"]


def read_events(response):
    assert response.status_code == 200, response.read()
    fields = {}
    for line in response.iter_lines():
        if line and not line.startswith(":"):
            name, _, value = line.partition(": ")
            fields[name] = value
        elif not line and fields:
            event = json.loads(fields["data"])
            validator("#/components/schemas/RunEvent").validate(event)
            assert (fields["event"], fields["id"]) == (event["type"], str(event["sequence"]))
            yield event
            fields = {}


_HTTP = httpx2.Client(
    timeout=PATIENCE_SECONDS,
    trust_env=False,
    cookies=CookieJar(DefaultCookiePolicy(allowed_domains=[])),
)


class Client:
    """Paths that do not start with a slash are inside the client's workspace."""

    def __init__(self, url, token, workspace_id=None, headers=None):
        self.headers = headers or {}
        self.url, self.token, self.workspace_id = url, token, workspace_id

    def _prepared(self, method, path, headers, key):
        if not path.startswith(("/", "http")):
            path = f"/v1/workspaces/{self.workspace_id}/{path}".rstrip("/")
        sent = {"Authorization": f"Bearer {self.token}"} if self.token else dict(self.headers)
        if method != "GET" and key is not None:
            sent["Idempotency-Key"] = key or str(uuid4())
        return (path if path.startswith("http") else self.url + path), {**sent, **(headers or {})}

    def request(self, method, path, body=None, *, headers=None, key="", **options):
        """A write gets a new idempotency key, unless `key` is given or is None."""
        url, headers = self._prepared(method, path, headers, key)
        if body is not None:
            # As ASCII, so that tests can send text that UTF-8 cannot encode.
            options["content"] = json.dumps(body)
            headers.setdefault("Content-Type", "application/json")
        response = _HTTP.request(method, url, headers=headers, **options)
        check_against_contract(response)
        return response

    def get(self, path, **params):
        return self.request("GET", path, params=params or None)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def patch(self, path, body, etag="*", **options):
        return self.request("PATCH", path, body, headers={"If-Match": etag}, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def stream(self, method, path, body=None, *, headers=None, key=""):
        url, headers = self._prepared(method, path, headers, key)
        headers["Accept"] = "text/event-stream"
        return _HTTP.stream(method, url, json=body, headers=headers)

    def items(self, path, **params):
        found, cursor = [], {}
        while True:
            page = ok(self.get(path, **params, **cursor))
            found += page["items"]
            if not page["next_cursor"]:
                return found
            cursor = {"cursor": page["next_cursor"]}

    @property
    def principal_id(self):
        return ok(self.get("/v1/me"))["principal_id"]

    def new_workspace(self, name="Test"):
        return self.within(ok(self.post("/v1/workspaces", {"name": name}))["id"])

    def within(self, workspace_id):
        return Client(self.url, self.token, workspace_id, self.headers)

    def new_key(self, role="MEMBER", clearance="INTERNAL"):
        key = ok(self.post("api-keys", {"name": role, "role": role, "clearance": clearance}))
        client = Client(self.url, key["token"], self.workspace_id)
        client.key_id = key["id"]
        return client

    def new_project(self, visibility="MEMBERS"):
        return ok(self.post("projects", {"name": "Project", "visibility": visibility}))["id"]

    def finished(self, job):
        def ended():
            current = ok(self.get(f"ingestion-jobs/{job['id']}"))
            return current["finished_at"] and current

        return wait_for(ended, "the job to end")

    def submit(self, text, **fields):
        return ok(self.post("document-batches", {"documents": [{"text": text, **fields}]}))[
            "items"
        ][0]

    def add_all(self, documents):
        """Ingest the texts, and return their documents' ids."""
        items = ok(self.post("document-batches", {"documents": documents}), 202)["items"]
        for item in items:
            job = self.finished(item["job"])
            assert job["status"] == "SUCCEEDED", job
        return [item["document"]["id"] for item in items]

    def add(self, text, **fields):
        return self.add_all([{"text": text, **fields}])[0]

    def upload(self, filename, content, **fields):
        """Send a file as a multipart form, and return its document once the job has ended."""
        accepted = ok(self.post("documents", files={"file": (filename, content)}, data=fields), 202)
        self.finished(accepted["job"])
        return ok(self.get(f"documents/{accepted['document']['id']}"))

    def search(self, text, **options):
        return ok(self.post("retrieval/query", {"text": text, **options}))["results"]

    def found(self, text, **options):
        return [passage["document_id"] for passage in self.search(text, **options)]

    def new_conversation(self, **fields):
        return ok(self.post("conversations", fields), 201)["id"]

    def events(self, method, path, body=None, **options):
        with self.stream(method, path, body, **options) as response:
            return list(read_events(response))

    def ask(self, question, conversation_id=None, **more):
        """Return the run's last event."""
        path = f"conversations/{conversation_id or self.new_conversation()}/messages"
        return self.events("POST", path, {"content": question, **more})[-1]

    def new_provider(self, provider, kind="COMPATIBLE", model=(), path="providers", **fields):
        """Add a scripted provider, and return the choice of its one model."""
        spec = {"name": "second", **dict(model)}
        body = {"name": "Second", "kind": kind, "base_url": provider.url, "models": [spec]}
        return {"provider_id": ok(self.post(path, body | fields), 201)["id"], "name": spec["name"]}

    def new_preset(self, **fields):
        return ok(self.post("presets", {"name": "Preset", **fields}), 201)["id"]

    def attach(self, conversation_id, filename, content, **fields):
        path = f"conversations/{conversation_id}/attachments"
        return ok(self.post(path, files={"file": (filename, content)}, data=fields), 201)["id"]

    def remember(self, content, approver=None, **fields):
        candidate = ok(self.post("memory-candidates", {"content": content, **fields}), 201)
        path = f"memory-candidates/{candidate['id']}/approve"
        return ok((approver or self).post(path, headers={"If-Match": "*"}))["memory_id"]

    def new_tool(self, url, risk="READ", name="ticket", **fields):
        schema = {"properties": {"title": {"type": "string"}}, "required": ["title"]}
        body = {"name": name, "kind": "HTTP", "risk": risk, "input_schema": schema}
        http = {"method": "POST", "url": url}
        return ok(self.post("tools", {**body, "http": http, **fields}), 201)["id"]

    def call_tool(self, tool="ticket", given=None, **fields):
        body = {"tool": tool, "input": {"title": "A"} if given is None else given, **fields}
        return ok(self.post("tool-runs", body), 202)

    def decide(self, approval_id, decision="APPROVE", etag="*", **fields):
        path = f"approvals/{approval_id}/decisions"
        return self.post(path, {"decision": decision, **fields}, headers={"If-Match": etag})

    def ended_call(self, call):
        def ended():
            current = ok(self.get(f"tool-runs/{call['id']}"))
            return current["finished_at"] and current

        return wait_for(ended, "the tool run to end")

    def ended_run(self, run_id):
        def ended():
            run = ok(self.get(f"runs/{run_id}"))
            return run["finished_at"] and run

        return wait_for(ended, "the run to end")

    def assert_exact(self, quote, source):
        path = f"documents/{source['document_id']}/text"
        text = ok(self.get(path, version_id=source["version_id"]))["text"]
        assert text[source["locator"]["start"] : source["locator"]["end"]] == quote
