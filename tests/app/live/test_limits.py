"""One service with small limits, as it would run behind a proxy and below a path."""

import psycopg

from tests.support.api import Client
from tests.support.people import new_person
from tests.support.server import Server, wait_for
from tests.support.sockets import Socket, refused_handshake

SETTINGS = {
    "CITEWELL_PUBLIC_URL": "https://kb.example.com/knowledge",
    "CITEWELL_RATE_LIMITS": "on",
    "CITEWELL_REQUESTS_PER_MINUTE": "20",
    "CITEWELL_WEBSOCKET_PER_PRINCIPAL": "2",
    "CITEWELL_WEBSOCKET_SUBSCRIPTIONS": "1",
    "CITEWELL_WEBSOCKET_TOKEN_SECONDS": "0.1",
    "CITEWELL_WEBSOCKET_STALL_SECONDS": "0.2",
}
MORE_THAN_ANY_BUFFER = """
    INSERT INTO run_events (workspace_id, conversation_id, sequence, run_id, type, data)
    SELECT workspace_id, conversation_id, sequence, id, 'response.delta',
        jsonb_build_object('text', repeat('x', 100000))
    FROM runs, generate_series(100, 299) sequence WHERE id = %s
"""


def test_limits_a_public_address_and_stopping(tmp_path):
    with Server(tmp_path, SETTINGS) as server:
        owner = Client(server.url, server.token).new_workspace()
        with Socket(owner, {}) as silent:
            assert silent.close_code() == 4401
        check_the_origin(new_person(owner))
        check_the_rate(owner.new_key())
        check_a_slow_reader(server, owner.new_key())
        with Socket(owner) as socket, Socket(owner):
            assert refused_handshake(owner) == (409, "TOO_MANY_SOCKETS")
            socket.subscribe("workspace")
            another = {"channel": f"project:{owner.new_project()}"}
            assert socket.refusal("subscribe", another) == "TOO_MANY_SUBSCRIPTIONS"
            assert server.stop() == 0
            assert socket.close_code() == 1012
        assert '"level":"error"' not in server.log


def check_the_origin(person):
    assert refused_handshake(person) == (403, "ORIGIN_FOREIGN")
    headers = {"Cookie": person.headers["Cookie"], "Origin": "https://kb.example.com"}
    with Socket(person, headers) as socket:
        socket.send_message(person.new_conversation(), "Anything?")


def check_the_rate(key):
    with Socket(key) as socket:
        wait_for(lambda: key.get("").status_code == 429)
        for kind, payload in (
            ("subscribe", {"channel": "project:" + "0" * 32}),
            ("message.cancel", {"run_id": "none"}),
        ):
            # The bucket may have drained by one in between.
            replies = [socket.request(kind, payload) for _ in range(3)]
            assert ("RATE_LIMITED", 3) in [
                (r["error"]["code"], r.get("retry_after")) for r in replies
            ]


def check_a_slow_reader(server, key):
    conversation_id = key.new_conversation()
    run_id = key.ask("Anything?", conversation_id)["run_id"]
    seat, me = "SELECT FROM sockets WHERE principal_id = %s", [key.principal_id]
    with (
        Socket(key, max_queue=1, compression=None) as socket,
        psycopg.connect(server.owner_database_url, autocommit=True) as database,
    ):
        database.execute(MORE_THAN_ANY_BUFFER, [run_id])
        socket.subscribe(f"conversation:{conversation_id}", after=0)
        wait_for(lambda: not database.execute(seat, me).rowcount)
        assert socket.close_code() == 4408
