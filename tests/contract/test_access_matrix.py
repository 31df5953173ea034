"""Every operation of the contract, as every kind of caller.

A new operation is covered by being in the contract. `tests/support/world.py` supplies its ids.
"""

import json
import re
from functools import cache
from uuid import uuid4

import psycopg
import pytest

from app.contract.document import operations
from policy.roles import ACTIONS, TABLE, Role
from tests.support.api import Client, ok, refusal
from tests.support.calls import id_slots, writes
from tests.support.people import public, session_of, token_of
from tests.support.server import wait_for
from tests.support.world import KINDS, World, assert_let_through, require_kind

PUBLIC = {
    "checkLive",
    "checkReady",
    "putObject",
    "getSignInMethods",
    "signIn",
    "signUp",
    "requestMagicLink",
    "redeemSignInLink",
    "startOidc",
    "finishOidc",
}
FOR_ANY_PRINCIPAL = {"getMe", "listWorkspaces"}
FOR_ANY_USER = {"ACCOUNT_MANAGE", "WORKSPACE_CREATE"}
# These are not GET, yet a viewer or an auditor may call them.
OPEN_TO_READERS = {
    *("queryRetrieval", "verifyAuditEvents", "setOwnKey", "deleteOwnKey", "giveFeedback"),
    *("createConversation", "updateConversation", "deleteConversation", "forkConversation"),
    *("sendMessage", "retryMessage", "cancelRun", "steerRun", "suggestTitle", "setSharing"),
    *("fireMailbox", "postToolResult"),
    *("createToolRun", "decideApproval", "revokeStandingApproval", "deleteMemory"),
    *("createAttachment", "deleteAttachment"),
    *("createSavedSearch", "runSavedSearch", "continueSavedSearch", "deleteSavedSearch"),
    *("createChatCompletion", "callMcp", "retrieveForDify"),
}

GUARDED = [operation for operation in operations().values() if operation.id not in PUBLIC]
INSIDE = [operation for operation in GUARDED if "workspace_id" in operation.names("path")]
OUTSIDE = [operation for operation in GUARDED if operation not in INSIDE]


def each(some):
    return pytest.mark.parametrize("operation", some, ids=lambda operation: operation.id)


def action_of(operation):
    return operation.definition.get("x-action")


def inner_ids(operation):
    return [name for name in operation.names("path") if name != "workspace_id"]


@pytest.fixture(scope="module")
def victim(instance):
    """No test is allowed to change it."""
    return World(instance).populated()


@pytest.fixture(scope="module")
def intruder(instance):
    return World(instance).populated()


@pytest.fixture(scope="module")
def colleagues(victim):
    """Fully cleared members of the victim's workspace, who are not in its project."""
    return {role: victim.author.new_key(role, "RESTRICTED") for role in Role}


@pytest.fixture(scope="module")
def world_of(instance):
    """A world whose author's membership changed after it had made everything."""

    @cache
    def changed(**changes):
        world = World(instance).populated()
        world.change_author(**changes)
        return world

    return changed


@pytest.fixture(scope="module")
def stored(instance):
    """Reads all that the database holds for a world, but for the log, which records denials."""
    with psycopg.connect(instance.server.owner_database_url, autocommit=True) as database:
        columns = database.execute(
            "SELECT table_name, bool_or(column_name = 'workspace_id')"
            " FROM information_schema.columns"
            " WHERE table_schema = 'public' AND column_name IN ('workspace_id', 'principal_id')"
            " AND table_name NOT IN ('audit_events', 'audit_heads') GROUP BY 1"
        ).fetchall()
        people = "IN (SELECT principal_id FROM members WHERE workspace_id = %(id)s)"
        conditions = {"workspaces": "id = %(id)s", "principals": f"id {people}"} | {
            table: "workspace_id = %(id)s" if inside else f"principal_id {people}"
            for table, inside in columns
        }
        rows = " UNION ALL ".join(
            f"SELECT '{table}', t::text FROM {table} t WHERE {condition}"
            for table, condition in conditions.items()
        )
        busy = (
            "SELECT FROM jobs WHERE workspace_id = %(id)s"
            " AND (status = 'RUNNING' OR due_at <= now())"
        )

        def read(world):
            key = {"id": world["workspace_id"]}
            wait_for(lambda: not database.execute(busy, key).rowcount, "the jobs to end")
            return set(database.execute(rows, key))

        yield read


@pytest.fixture
def untouched(victim, colleagues, stored):
    before = stored(victim)
    yield
    assert stored(victim) == before


def without_restatement(body):
    """Less what OpenAI's and Dify's errors add to every 404."""
    said = {"error_code": 2001, "error_msg": body["error"]["message"]}
    said |= {"type": "not_found_error", "param": None}

    def rest(node):
        return {name: value for name, value in node.items() if (name, value) not in said.items()}

    return {**rest(body), "error": rest(body["error"])}


def essence(response):
    """All that a response tells, but for what differs between any two."""
    varying = ("date", "x-request-id", "content-length")
    headers = {k: v for k, v in response.headers.items() if k not in varying}
    text = response.text.replace(response.headers["X-Request-ID"], "")
    if response.status_code == 404:
        text = json.dumps(without_restatement(json.loads(text)))
    return response.status_code, headers, text


@pytest.fixture(scope="module")
def not_found(instance):
    response = instance.administrator.get(f"/v1/workspaces/{uuid4()}")
    assert refusal(response) == (404, "NOT_FOUND")
    return essence(response)


@pytest.fixture(scope="module")
def assert_hidden(not_found):
    def check(call, client, who=""):
        assert essence(call.send(client)) == not_found, who
        # A valid request alone would not show that the refusal comes before validation.
        if call.operation.method != "GET" or call.operation.names("query"):
            assert essence(call.send_malformed(client)) == not_found, who

    return check


def assert_forbidden(response, reason):
    assert refusal(response) == (403, "FORBIDDEN"), response.text
    assert response.json()["error"]["details"]["reason"] == reason


def assert_nothing_of(world, response, sent=None):
    """A response may repeat the id that was `sent`."""
    told = f"{response.headers.multi_items()} {response.text}"
    # Memories hold only the start of the secret, as the whole would be refused as one.
    traces = {"marker": world.marker, "secret": world.secret[:20], **world.ids}
    traces.pop("instance_provider_id", None)  # Every workspace has it.
    assert not [name for name, value in traces.items() if value != sent and value in told]


def test_the_public_operations_are_those_listed():
    assert {operation.id for operation in operations().values() if operation.public} == PUBLIC


def test_every_other_operation_names_an_action_that_fits_it():
    assert {o.id for o in GUARDED if not action_of(o)} == FOR_ANY_PRINCIPAL
    assert {action_of(o) for o in INSIDE} <= TABLE.keys()
    assert {action_of(o) for o in OUTSIDE} <= {None, "INSTANCE_MANAGE", *FOR_ANY_USER}
    for_instance = {o.id for o in GUARDED if o.path.startswith("/v1/instance/")}
    assert {o.id for o in GUARDED if action_of(o) == "INSTANCE_MANAGE"} == for_instance
    reading = ACTIONS[Role.VIEWER] | ACTIONS[Role.AUDITOR]
    open_to_readers = {o.id for o in INSIDE if o.method != "GET" and action_of(o) in reading}
    assert open_to_readers == OPEN_TO_READERS


def test_the_world_supplies_every_id_that_the_contract_takes():
    taken = set()
    for operation in operations().values():
        for name in [*operation.names("path"), *(slot.name for slot in id_slots(operation))]:
            taken.add(name)
            require_kind(name, operation.id)
    assert taken == KINDS.keys()


def test_the_markers_show_to_those_who_may_see_them(victim):
    searches = ("queryRetrieval", "listTracePassages", "callMcp", "retrieveForDify")
    for name in ("listDocuments", *searches, "listConversations", "listMessages"):
        assert victim.secret in victim.example(operations()[name]).send(victim.author).text
    for name in ("listProjects", "listMembers", "listApiKeys", "listInvitations"):
        assert victim.marker in victim.example(operations()[name]).send(victim.author).text


@pytest.fixture(scope="module")
def unauthenticated(instance, victim):
    revoked, browser = victim.author.new_key("OWNER"), victim.new_browser()
    ok(victim.author.delete(f"api-keys/{revoked.key_id}"))
    signed_out = Client(browser.url, None, headers=cookie_of(browser))
    ok(browser.post("/v1/auth/sign-out"))
    suspended = instance.user()
    user_id = suspended.principal_id
    ok(victim.author.post("members", {"principal_id": user_id, "role": "OWNER"}))
    ok(instance.administrator.patch(f"/v1/instance/users/{user_id}", {"status": "SUSPENDED"}))
    return {"revoked key": revoked, "ended session": signed_out, "suspended user": suspended}


def cookie_of(browser, **more):
    return {"Cookie": browser.get("/health/live").request.headers["Cookie"], **more}


@pytest.fixture(scope="module")
def examples(victim):
    """The victim's call of each operation. Making one can add rows, so all are made at once."""
    return {operation.id: victim.example(operation) for operation in GUARDED}


@each(GUARDED)
@pytest.mark.usefixtures("untouched")
def test_without_a_live_credential(instance, victim, examples, unauthenticated, operation):
    call, anonymous = examples[operation.id], instance.client()
    missing = call.with_path(**{name: uuid4() for name in call.path})
    assert essence(call.send(anonymous)) == essence(missing.send_malformed(anonymous))
    for who, client in {"anonymous": anonymous, **unauthenticated}.items():
        response = call.send(client)
        assert response.status_code == 401, who
        assert_nothing_of(victim, response)


@pytest.fixture(scope="module")
def forged(instance, victim, intruder):
    """For a user and for the administrator: a cookie alone, and one with another's CSRF token."""
    administrator = instance.administrator
    link = ok(administrator.post(f"/v1/instance/users/{administrator.principal_id}/sign-in-links"))
    signed_in = public(administrator, "links/redeem", token=token_of(link["url"]))
    other = {"X-CSRF-Token": intruder.new_browser().csrf_token}
    return [
        [Client(browser.url, None, headers=cookie_of(browser, **more)) for more in ({}, other)]
        for browser in (victim.new_browser(), session_of(signed_in, administrator))
    ]


@each([operation for operation in GUARDED if operation.method != "GET"])
@pytest.mark.usefixtures("untouched")
def test_a_cookie_without_its_csrf_token(examples, forged, operation):
    for client in forged[action_of(operation) == "INSTANCE_MANAGE"]:
        assert_forbidden(examples[operation.id].send(client), "CSRF_TOKEN_WRONG")


@pytest.fixture(scope="module")
def intruders_key(intruder):
    return intruder.author.new_key("OWNER", "RESTRICTED")


@each(INSIDE)
@pytest.mark.usefixtures("untouched")
def test_outsiders_find_no_workspace(
    instance, examples, intruder, intruders_key, assert_hidden, not_found, operation
):
    call = examples[operation.id]
    assert_hidden(call, intruder.author, "another tenant")
    assert essence(call.send(intruders_key)) == not_found
    assert essence(call.send(instance.administrator)) == not_found
    assert essence(call.with_path(workspace_id=uuid4()).send(intruder.author)) == not_found
    if inner_ids(operation):
        own = call.with_path(**{name: intruder[name] for name in inner_ids(operation)})
        assert essence(own.send(intruder.author)) == not_found


@each(INSIDE)
def test_a_suspended_author_finds_no_workspace(world_of, stored, not_found, operation):
    world = world_of(status="SUSPENDED")
    call, before = world.example(operation), stored(world)
    assert essence(call.send(world.author)) == not_found
    assert stored(world) == before


@each([o for o in GUARDED if inner_ids(o) and action_of(o) != "INSTANCE_MANAGE"])
@pytest.mark.usefixtures("untouched")
def test_foreign_and_missing_ids_in_the_path(victim, intruder, assert_hidden, not_found, operation):
    own, names = intruder.example(operation), inner_ids(operation)
    for name in names:
        assert_hidden(own.with_path(**{name: victim[name]}), intruder.author, f"foreign {name}")
        assert_hidden(own.with_path(**{name: uuid4()}), intruder.author, f"missing {name}")
        assert essence(own.with_path(**{name: "not-an-id"}).send(intruder.author)) == not_found
    if len(names) > 1:
        assert_hidden(own.with_path(**{name: victim[name] for name in names}), intruder.author)


def shape(node):
    """What is left of JSON without its ids, times, counts and texts."""
    if isinstance(node, dict):
        return {name: shape(value) for name, value in node.items()}
    if isinstance(node, list):
        return [shape(item) for item in node]
    return node if re.fullmatch(r"[A-Z_]+|True|False|None", str(node)) else type(node)


def outcome(response):
    if response.is_success and response.headers.get("Content-Type") == "application/json":
        # The audit log may begin a new lane between two calls.
        steady = {name: value for name, value in response.json().items() if name != "checkpoint"}
        return response.status_code, shape(steady)
    return essence(response)


@each([o for o in GUARDED if id_slots(o) and action_of(o) != "INSTANCE_MANAGE"])
@pytest.mark.usefixtures("untouched")
def test_foreign_ids_in_the_query_and_body_act_like_missing_ones(instance, victim, operation):
    # A new world, whose log holds none of the victim's ids from other tests.
    reader = None if writes(operation) else World(instance)

    def send(slot, value):
        world = reader or World(instance)
        return world.example(operation).with_id(slot, value).send(world.caller(operation))

    for slot in id_slots(operation):
        missing = send(slot, str(uuid4()))
        if not missing.is_success:
            assert refusal(missing) == (404, "NOT_FOUND"), (str(slot), missing.text)
        foreign = send(slot, victim[slot.name])
        assert outcome(foreign) == outcome(missing), str(slot)
        assert_nothing_of(victim, foreign, sent=victim[slot.name])


@each(INSIDE)
def test_each_role_on_what_a_colleague_made(
    victim, examples, colleagues, stored, assert_hidden, operation
):
    call, before, allowed = examples[operation.id], stored(victim), []
    for role, colleague in colleagues.items():
        if any(KINDS[name].seen_with not in ACTIONS[role] for name in call.path):
            assert_hidden(call, colleague, role)
        elif action_of(operation) not in ACTIONS[role]:
            assert_forbidden(call.send(colleague), "ROLE_LACKS_ACTION")
            assert_forbidden(call.send_malformed(colleague), "ROLE_LACKS_ACTION")
        elif not writes(operation):
            allowed.append(colleague)
    assert stored(victim) == before
    for colleague in allowed:
        response = call.send(colleague)
        assert response.is_success, response.text
        assert victim.secret[:20] not in response.text


def telling_roles(operation):
    """A write costs a new world, so it is left out for a role if a lesser one may do it too."""
    allowed = [role for role in Role if action_of(operation) in ACTIONS[role]]
    implied = [r for r in allowed if any(ACTIONS[other] < ACTIONS[r] for other in allowed)]
    return [role for role in Role if not (writes(operation) and role in implied)]


@pytest.mark.parametrize(
    ("operation", "role"),
    [pytest.param(o, role, id=f"{o.id}-{role}") for o in INSIDE for role in telling_roles(o)],
)
def test_each_role_on_what_it_made_itself(
    instance, victim, world_of, stored, not_found, role, operation
):
    allowed = action_of(operation) in ACTIONS[role]
    if allowed and writes(operation):
        world = World(instance)
        call = world.example(operation)
        if role is not Role.OWNER:
            world.change_author(role=role)
    else:
        world = world_of(role=role)
        call = world.example(operation)

    if allowed:
        response = call.send(world.author)
        assert_let_through(operation, response)
    else:
        before, response = stored(world), call.send(world.author)
        if not inner_ids(operation) or essence(response) != not_found:
            assert_forbidden(response, "ROLE_LACKS_ACTION")
        assert stored(world) == before
    assert_nothing_of(victim, response)
    assert role is not Role.AUDITOR or world.secret not in response.text


@each([operation for operation in OUTSIDE if action_of(operation)])
@pytest.mark.usefixtures("untouched")
def test_no_role_gives_a_right_outside_the_workspace(
    instance, victim, examples, colleagues, intruder, assert_hidden, operation
):
    call = examples[operation.id]
    refused = [(key, "SERVICE_BOUND_TO_WORKSPACE") for key in colleagues.values()]
    if action_of(operation) not in FOR_ANY_USER:
        refused += [(user, "NOT_ADMINISTRATOR") for user in (victim.author, intruder.author)]
    elif call.path:
        assert_hidden(call, instance.administrator)
    for client, reason in refused:
        if call.path:
            assert_hidden(call, client)
        else:
            assert_forbidden(call.send(client), reason)


@each(OUTSIDE)
def test_those_entitled_outside_a_workspace_see_into_none(
    instance, victim, intruders_key, operation
):
    world = World(instance)
    caller, call = world.caller(operation), world.example(operation)
    if caller is world.author:
        caller = world.new_browser()
    for client in [caller, intruders_key] if operation.id in FOR_ANY_PRINCIPAL else [caller]:
        response = call.send(client)
        assert response.is_success, response.text
        if action_of(operation) == "INSTANCE_MANAGE":
            # The administrator sees which users and workspaces there are.
            assert victim.secret not in response.text
            assert victim.marker not in response.text
        else:
            assert_nothing_of(victim, response)
