"""Who gets a socket, for how long, and who is shown as present."""

from contextlib import ExitStack
from socket import create_connection
from uuid import uuid4

import pytest

from tests.support.api import ok, refusal
from tests.support.people import new_person
from tests.support.server import wait_for
from tests.support.sockets import Socket, refused_handshake


def test_the_handshake_checks_the_credential_the_origin_and_the_address(owner, admin, server):
    person, key = new_person(owner), owner.new_key()
    cookie, bearer = {"Cookie": person.headers["Cookie"]}, {"Authorization": f"Bearer {key.token}"}
    for origin in ("http://127.0.0.1:1", owner.url.replace("http", "https"), "null", "http://["):
        for credential in (cookie, bearer, {}):
            headers = {**credential, "Origin": origin}
            assert refused_handshake(owner, headers) == (403, "ORIGIN_FOREIGN")
    assert refused_handshake(owner, cookie) == (403, "ORIGIN_MISSING")
    with Socket(
        owner, {**cookie, "Origin": owner.url, "Authorization": "Basic a"}
    ) as behind_a_proxy:
        assert behind_a_proxy.ok("ping")["pong"]
    with Socket(owner, {}) as talkative:
        talkative.connection.send(" " * 50_000)
        assert talkative.close_code() == 4401
    assert refused_handshake(key, suffix=f"?token={key.token}") == (400, "BAD_REQUEST")
    assert key.token not in server.log
    for workspace_id in (admin.new_workspace().workspace_id, uuid4(), "none"):
        assert refused_handshake(key.within(workspace_id)) == (404, "NOT_FOUND")
    assert refusal(owner.get("ws")) == (426, "UPGRADE_REQUIRED")


def test_a_token_can_come_as_the_first_message(owner):
    key = owner.new_key()
    with Socket(owner, {}) as socket:
        assert socket.ok("authenticate", {"token": key.token}) == {"principal_id": key.principal_id}
        assert socket.refusal("authenticate", {"token": owner.token}) == "ALREADY_AUTHENTICATED"
        socket.send_message(key.new_conversation(), "Anything?")
    for kind, payload in (("ping", None), ("authenticate", {"token": "wrong"})):
        with Socket(owner, {}) as socket:
            assert socket.refusal(kind, payload) == "UNAUTHENTICATED"
            assert socket.close_code() == 4401


def test_idle_sockets_lose_what_their_callers_lose(owner, admin, database):
    """Together, as each waits for the same few seconds."""
    revoked, outsider, doomed = owner.new_key(), owner.new_key(), admin.new_workspace()
    signed_out, removed, project = new_person(owner), new_person(owner), owner.new_project()
    joined = {"principal_id": outsider.principal_id, "role": "MEMBER"}
    ok(owner.post(f"projects/{project}/members", joined))
    conversation = outsider.new_conversation()
    lost = {f"project:{project}", f"conversation:{conversation}"}
    with ExitStack() as stack:
        clients = revoked, signed_out, removed, doomed, outsider, owner
        *dropped, kept, watcher = (stack.enter_context(Socket(client)) for client in clients)
        for socket in dropped[2:]:
            socket.subscribe("workspace")
        for channel in lost:
            kept.subscribe(channel)
        # As a replica that was killed leaves it.
        ghost = revoked.principal_id
        database.execute(
            "INSERT INTO sockets VALUES (%s, %s, %s, %s, now() + '1 hour')",
            [owner.workspace_id, row := uuid4(), ghost, [f"project:{project}"]],
        )
        assert len(watcher.subscribe(f"project:{project}")["present"]) == 3
        database.execute("UPDATE sockets SET expires_at = now() WHERE id = %s", [row])

        ok(owner.delete(f"api-keys/{revoked.key_id}"))
        ok(signed_out.post("/v1/auth/sign-out"))
        ok(owner.delete(f"members/{removed.principal_id}"))
        ok(doomed.delete(""))
        ok(owner.delete(f"projects/{project}/members/{joined['principal_id']}"))
        ok(outsider.delete(f"conversations/{conversation}"))

        assert [socket.close_code() for socket in dropped] == [4401, 4401, 4404, 4404]
        ended = [kept.until("subscription.ended")[-1] for _ in lost]
        assert {event["channel"] for event in ended} == lost
        kept.ok("ping")
        left = {watcher.until("presence.left")[-1]["payload"]["principal_id"] for _ in range(2)}
        assert left == {ghost, joined["principal_id"]}
    rows = "SELECT FROM changes WHERE workspace_id = %s"
    wait_for(lambda: not database.execute(rows, [doomed.workspace_id]).rowcount)


def test_someone_is_present_once_and_only_to_those_on_the_channel(owner):
    person, key, project = new_person(owner), owner.new_key(), owner.new_project("WORKSPACE")
    channel, shown = (
        f"project:{project}",
        {"principal_id": person.principal_id, "name": "Test user"},
    )
    with Socket(owner) as watcher, Socket(owner) as elsewhere, Socket(key) as unseen:
        elsewhere.subscribe("workspace")
        assert "present" not in unseen.subscribe(channel, presence=False)
        [me] = watcher.subscribe(channel)["present"]
        with Socket(person) as first:
            assert first.subscribe(channel)["present"] == [me, shown]
            assert [e["payload"] for e in watcher.until("presence.joined")] == [shown]
            with Socket(person) as second:
                assert second.subscribe(channel)["present"] == [me, shown]
                first.ok("unsubscribe", {"channel": channel})
                with Socket(key) as third:
                    assert shown in third.subscribe(channel)["present"]
                    assert len(watcher.until("presence.joined", name="MEMBER")) == 1
                assert len(watcher.until("presence.left", name="MEMBER")) == 1
            assert [e["payload"] for e in watcher.until("presence.left")] == [shown]
        for socket in (elsewhere, unseen):
            socket.ok("ping")
            assert socket.pushed == []


def test_a_shared_conversation_is_watched_together_until_it_is_not_shared(owner):
    owner.add("The bridge opened in 1932.")
    author, reader = new_person(owner), new_person(owner, "VIEWER")
    conversation = author.new_conversation()
    channel, sharing = f"conversation:{conversation}", f"conversations/{conversation}/sharing"
    with Socket(author) as writing, Socket(reader) as reading:
        writing.subscribe(channel)
        assert reading.refusal("subscribe", {"channel": channel}) == "NOT_FOUND"
        ok(author.request("PUT", sharing, {"project_id": owner.new_project("WORKSPACE")}))
        assert len(reading.subscribe(channel)["present"]) == 2
        writing.until("presence.joined", principal_id=reader.principal_id)
        run = writing.send_message(conversation, "When did the bridge open?")
        assert reading.until("response.completed") == writing.until("response.completed")
        assert reading.refusal("message.cancel", {"run_id": run["id"]}) == "FORBIDDEN"

        ok(author.request("PUT", sharing, {"project_id": None}))
        writing.send_message(conversation, "And who built it?")
        assert len(reading.until("subscription.ended")) == 1
        writing.until("presence.left", principal_id=reader.principal_id)


def test_a_client_that_pings_and_never_reads_is_cut_off(owner, server):
    handshake = (
        f"GET /v1/workspaces/{owner.workspace_id}/ws HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"Authorization: Bearer {owner.token}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        f"Sec-WebSocket-Key: {'A' * 22}==\r\nSec-WebSocket-Version: 13\r\n\r\n"
    )
    pings = (b"\x89\xfd\0\0\0\0" + b"a" * 125) * 1000
    with create_connection(("127.0.0.1", server.port)) as raw:
        raw.sendall(handshake.encode())
        assert b" 101 " in raw.recv(999)
        with pytest.raises(ConnectionError):
            raw.sendall(pings * 400)
