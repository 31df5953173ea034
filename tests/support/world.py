"""A tenant with one real resource of every kind that a request can name.

A new kind of id needs a function under `@supplies`. An operation whose example cannot work as it
stands needs a line in `World.caller`, `_ADJUSTMENTS` or `_CONFLICTS`. The tests do the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from uuid import uuid4

import psycopg

from policy.roles import Role
from tests.support.api import ok, refusal
from tests.support.calls import Call, id_slots
from tests.support.evaluations import evaluate
from tests.support.images import picture
from tests.support.oidc import Browser, query_of
from tests.support.people import PASSWORD, invite, new_email, new_person, token_of
from tests.support.server import wait_for


@dataclass(frozen=True)
class Kind:
    make: Callable
    seen_with: str | None
    """The action that shows it to a member who is neither its author nor in its project."""


KINDS: dict[str, Kind] = {}


def supplies(*names, seen_with):
    """The function returns the id, or a tuple with one for each name."""

    def register(make):
        def make_all(world):
            made = make(world)
            return dict(zip(names, made if len(names) > 1 else [made], strict=True))

        KINDS.update(dict.fromkeys(names, Kind(make_all, seen_with)))
        return make

    return register


def require_kind(name, user):
    assert name in KINDS, (
        f"{user} takes `{name}`, which the world cannot supply. In tests/support/world.py, add a "
        f'function under @supplies("{name}", seen_with=...) that makes one and returns its id.'
    )


@cache
def _ground_addresses(server):
    """Examples and fuzzing store any URL. None of them may be resolved or dialled."""
    with psycopg.connect(server.owner_database_url) as connection:
        for table, column in {
            "webhooks": "url",
            "chat_providers": "base_url",
            "tool_versions": "url",
        }.items():
            connection.execute(f"""
                CREATE FUNCTION grounded_{table}() RETURNS trigger LANGUAGE plpgsql
                    AS $$ BEGIN NEW.{column} = 'about:blank'; RETURN NEW; END $$;
                CREATE TRIGGER grounded BEFORE INSERT ON {table}
                    FOR EACH ROW EXECUTE FUNCTION grounded_{table}()
            """)


class World:
    """`world["document_id"]` makes the document when it is first asked for.

    The author is a new user who founds the workspace and makes everything in it. Names carry
    `marker`. Content, which other members must not see either, carries `secret`.
    """

    def __init__(self, instance):
        _ground_addresses(instance.server)
        self.instance = instance
        self.marker, self.secret = f"marker{uuid4().hex}", f"secret{uuid4().hex}"
        self._subject = str(uuid4())
        self.author = instance.user(self._subject).new_workspace()
        self.ids = {"workspace_id": self.author.workspace_id}

    def __getitem__(self, name):
        if name not in self.ids:
            require_kind(name, "A test")
            self.ids.update(KINDS[name].make(self))
        return self.ids[name]

    def populated(self):
        for name in KINDS:
            self[name]
        return self

    def create(self, path, **body):
        return ok(self.author.post(path, body))["id"]

    def new_browser(self):
        """The author again, with a session cookie."""
        browser = Browser(self.author.url, self["workspace_id"])
        browser.sign_in(self.instance.issuer, self._subject)
        return browser

    @cached_property
    def person(self):
        """A member with a local account."""
        return new_person(self.author, "VIEWER")

    def change_author(self, **changes):
        """Change the author's membership. Ask for the ids that you need first."""
        other_owner = self.author.new_key("OWNER", "RESTRICTED")
        ok(other_owner.patch(f"members/{self.author.principal_id}", changes))

    @cached_property
    def oidc_flow(self):
        """A browser that the provider is sending back, and the query that it carries."""
        browser = Browser(self.author.url)
        return browser, query_of(self.instance.issuer.authorize(browser.start(), self._subject))

    def caller(self, operation):
        """Someone for whom the operation's example works."""
        if operation.id == "finishOidc":
            return self.oidc_flow[0]
        if operation.public:
            return self.instance.client()
        if operation.definition.get("x-action") == "INSTANCE_MANAGE":
            return self.instance.administrator
        if operation.id in ("setPassword", "acceptInvitation"):
            return self.person
        return self.author

    def example(self, operation):
        """The contract's example, with this world's ids and tokens."""
        call = Call.example(operation, {name: self[name] for name in operation.names("path")})
        for slot in id_slots(operation):
            if slot.is_uuid and call.holds(slot):
                call = call.with_id(slot, self[slot.name])
        for place, fields in self.adjustments(operation).items():
            call = replace(call, **{place: {**getattr(call, place), **fields}})
        return call

    def adjustments(self, operation):
        return _ADJUSTMENTS.get(operation.id, lambda _: {})(self)


# A world is at rest, with no mail server and no PDF. Handlers say so after every check of access.
_CONFLICTS = {
    "cancelIngestionJob": "JOB_ENDED",
    "fireMailbox": "MAILBOX_EMPTY",
    "getPageImage": "NO_PAGES",
    "getTextBoxes": "NO_PAGES",
    "postToolResult": "NOT_AWAITING_RESULT",
    "requestMagicLink": "MAIL_NOT_CONFIGURED",
    "steerRun": "RUN_ENDED",
}


def assert_let_through(operation, response):
    """For the response to an operation's example."""
    if operation.id in _CONFLICTS:
        assert refusal(response) == (409, _CONFLICTS[operation.id])
    else:
        assert response.status_code < 400, response.text


def _invitation_token(inviter, email):
    return token_of(invite(inviter, email)["url"])


def _link_token(world):
    path = f"/v1/instance/users/{world['user_id']}/sign-in-links"
    return token_of(ok(world.instance.administrator.post(path))["url"])


_ADJUSTMENTS = {
    # Without a run, the stream never ends.
    "streamEvents": lambda w: {"query": {"run_id": w["run_id"]}},
    "retrieveForDify": lambda w: {"body": {"knowledge_id": w["workspace_id"]}},
    "createChatCompletion": lambda _: {"body": {"model": "default"}},
    "getTextBoxes": lambda _: {"query": {"start": 0, "end": 9}},
    "addMember": lambda w: {"body": {"principal_id": w.instance.user().principal_id}},
    "signIn": lambda w: {"body": {"email": w.person.email, "password": PASSWORD}},
    "signUp": lambda w: {"body": {"token": _invitation_token(w.author, new_email())}},
    "redeemSignInLink": lambda w: {"body": {"token": _link_token(w)}},
    "finishOidc": lambda w: {"query": w.oidc_flow[1]},
    "acceptInvitation": lambda w: {
        "body": {"token": _invitation_token(w.author.new_workspace(), w.person.email)}
    },
}


@supplies("workspace_id", seen_with="WORKSPACE_READ")
@supplies("managed_workspace_id", seen_with=None)
def _workspace(world):
    return world.author.workspace_id


@supplies("project_id", seen_with="PROJECT_MANAGE")
def _project(world):
    return world.create("projects", name=world.marker, visibility="MEMBERS")


@supplies("project_group_id", seen_with="PROJECT_MANAGE")
def _project_group(world):
    return world.create(f"projects/{world['project_id']}/groups", group=world.marker, role="VIEWER")


@supplies("api_key_id", seen_with="API_KEY_MANAGE")
def _api_key(world):
    return world.create("api-keys", name=world.marker, role="VIEWER")


@supplies("principal_id", seen_with="MEMBER_READ")
def _member(world):
    key = ok(world.author.post("api-keys", {"name": world.marker, "role": "VIEWER"}))
    path = f"projects/{world['project_id']}/members"
    ok(world.author.post(path, {"principal_id": key["principal_id"], "role": "VIEWER"}))
    return key["principal_id"]


@supplies("group_grant_id", seen_with="MEMBER_READ")
def _group_grant(world):
    return world.create("group-grants", group=world.marker, role="VIEWER")


@supplies("invitation_id", seen_with="MEMBER_MANAGE")
def _invitation(world):
    return world.create("invitations", email=f"{world.marker}@example.com", role="VIEWER")


@supplies("document_id", "resource_id", "version_id", "job_id", "external_id", seen_with=None)
def _document(world):
    """It answers the question in the contract's examples."""
    external_id = str(uuid4())
    job = world.author.submit(
        f"You get 25 days of paid leave with the code {world.secret}.",
        title=world.secret,
        project_id=world["project_id"],
        external_id=external_id,
    )["job"]
    assert world.author.finished(job)["status"] == "SUCCEEDED"
    return job["document_id"], job["document_id"], job["version_id"], job["id"], external_id


@supplies("upload_id", "grant", seen_with=None)
def _upload(world):
    upload = ok(world.author.post("uploads", {"filename": f"{world.secret}.txt", "size_bytes": 5}))
    ok(world.author.request("PUT", upload["target"]["url"], content=b"Hello"))
    return upload["id"], upload["target"]["url"].rpartition("/")[2]


@supplies("conversation_id", seen_with=None)
def _conversation(world):
    said = [{"role": "USER", "content": world.secret}, {"role": "ASSISTANT", "content": "Noted."}]
    return world.create("conversations", title=world.secret, messages=said)


@supplies("attachment_id", seen_with=None)
def _attachment(world):
    return world.author.attach(world["conversation_id"], f"{world.secret}.png", picture())


@supplies("run_id", "trace_id", "message_id", seen_with=None)
def _run(world):
    world["document_id"]
    answer = world.author.ask("How much paid leave do I get?", world["conversation_id"])
    assert answer["citations"]
    return answer["run_id"], answer["trace_id"], answer["message_id"]


@supplies("feedback_id", seen_with=None)
def _feedback(world):
    """The answer drew on a document of the project, so no colleague sees it."""
    path = f"messages/{world['message_id']}/feedback"
    return world.create(path, rating="UP", comment=world.secret)


@supplies("saved_search_id", seen_with=None)
def _saved_search(world):
    search = ok(world.author.post("saved-searches", {"text": f"What is {world.secret}?"}))
    world.author.ended_run(search["run"]["id"])
    return search["id"]


@supplies("candidate_id", seen_with=None)
def _candidate(world):
    return world.create("memory-candidates", content=f"I might like {world.secret[:20]}.")


@supplies("memory_id", seen_with=None)
def _memory(world):
    return world.author.remember(f"The plant on the desk is called {world.secret[:20]}.")


@supplies("source_message_id", seen_with=None)
def _own_message(world):
    return world.author.items(f"conversations/{world['conversation_id']}/messages")[0]["id"]


@supplies("tool_id", seen_with="TOOL_USE")
def _tool(world):
    fields = {
        "roles": list(Role),
        "description": world.marker,
        "credentials": {"Key": world.secret},
    }
    return world.author.new_tool("https://tools.example.com", "WRITE", **fields)


def _awaiting_approval(world):
    world["tool_id"]
    given = {"title": world.secret}
    return world.author.call_tool(given=given, conversation_id=world["conversation_id"])


@supplies("tool_run_id", "approval_id", seen_with=None)
def _tool_run(world):
    call = _awaiting_approval(world)
    return call["id"], call["approval_id"]


@supplies("standing_approval_id", seen_with=None)
def _standing_approval(world):
    call = _awaiting_approval(world)
    ok(world.author.decide(call["approval_id"], remember="CONVERSATION"))
    world.author.ended_call(call)
    return world.author.items("standing-approvals")[0]["id"]


@supplies("preset_id", "model", "delegate", seen_with="CONVERSATION_USE")
def _preset(world):
    return [world.create("presets", name=world.marker)] * 3


@supplies("knowledge_id", seen_with="PROJECT_MANAGE")
def _knowledge(world):
    return world["project_id"]


_PROVIDER = {"kind": "OPENAI", "own_keys": "ALLOWED", "models": [{"name": "model"}]}


@supplies("provider_id", seen_with="PROVIDER_CALL")
def _provider(world):
    provider_id = world.create("providers", name=world.marker, api_key=world.secret, **_PROVIDER)
    put = partial(world.author.request, "PUT")
    ok(put(f"providers/{provider_id}/own-key", {"api_key": world.secret}))
    ok(put(f"providers/{provider_id}/access", {"rules": []}))
    return provider_id


@supplies("instance_provider_id", seen_with=None)
def _instance_provider(world):
    body = {"name": "Shared", **_PROVIDER}
    return ok(world.instance.administrator.post("/v1/instance/providers", body))["id"]


@supplies("dataset_id", seen_with="EVALUATION_READ")
def _dataset(world):
    case = {
        "id": "leave",
        "query": f"How much paid leave do I get with the code {world.secret}?",
        "relevant": {world["external_id"]: 1},
        "answers": [world.secret],
    }
    return world.create("evaluation-datasets", name=world.marker, cases=[case])


@supplies("evaluation_run_id", "baseline_run_id", seen_with="EVALUATION_READ")
def _evaluation_run(world):
    filters = {"document_ids": [world["document_id"]]}
    run = evaluate(world.author, kind="ANSWER", dataset_id=world["dataset_id"], filters=filters)
    assert run["metrics"]["mrr"] == 1
    return run["id"], run["id"]


@supplies("webhook_id", seen_with="WEBHOOK_MANAGE")
def _webhook(world):
    """It has one ended delivery. It hears only of failures, so that other documents add none."""
    author = world.author
    webhook_id = world.create(
        "webhooks", url="https://hooks.example.com", event_types=["ingestion_job.failed"]
    )
    author.upload(f"{world.secret}.pdf", b"%PDF-1.7 broken", project_id=world["project_id"])
    path = f"webhooks/{webhook_id}/deliveries"
    wait_for(lambda: not author.items(path, status="PENDING"), "the delivery to end")
    return webhook_id


@supplies("session_id", seen_with=None)
def _session(world):
    sessions = world.new_browser().items("/v1/me/sessions")
    return next(session["id"] for session in sessions if session["current"])


@supplies("user_id", seen_with=None)
def _user(world):
    return world.person.principal_id


@supplies("request_id", seen_with="AUDIT_READ")
def _audited_request(world):
    return world.author.items("audit-events", action="WORKSPACE_CREATE")[0]["request_id"]


@supplies("lane", seen_with="AUDIT_READ")
def _audit_lane(world):
    return ok(world.author.post("audit-events/verify", {}))["checkpoint"][0]["lane"]
