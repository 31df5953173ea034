import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.api import Client, refusal
from tests.support.people import new_email, public
from tests.support.server import Server

# So slow to refill that no count below depends on how long the test takes.
PER_MINUTE = 3
LIMITS = {
    "CITEWELL_RATE_LIMITS": "on",
    "CITEWELL_REQUESTS_PER_MINUTE": str(PER_MINUTE),
    "CITEWELL_SIGN_INS_PER_MINUTE": "1",
}


@pytest.fixture(scope="module")
def replicas(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("first"), LIMITS) as first:
        shared = {
            "CITEWELL_DATABASE_URL": first.owner_database_url,
            "CITEWELL_ADMIN_TOKEN": first.token,
            "CITEWELL_SECRET_KEY": (first.data_dir / "secret-key").read_text().strip(),
        }
        with Server(tmp_path_factory.mktemp("second"), {**LIMITS, **shared}) as second:
            yield first, second


def test_a_principals_limit_is_shared_by_replicas_and_spares_others(replicas):
    owner = Client(replicas[0].url, replicas[0].token).new_workspace()
    busy, quiet = owner.new_key(), owner.new_key()
    began = time.monotonic()
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda r: Client(r.url, busy.token).get("/v1/me"), replicas * 4))
    assert sorted(reply.status_code for reply in replies) == [200] * PER_MINUTE + [429] * 5
    limited = busy.get("")
    assert refusal(limited) == (429, "RATE_LIMITED")
    assert 20 - (time.monotonic() - began) <= int(limited.headers["Retry-After"]) <= 20
    assert quiet.get("").status_code == 200

    with psycopg.connect(replicas[0].owner_database_url) as connection:
        connection.execute("UPDATE rate_limits SET idle_at = idle_at - interval '20 seconds'")
    assert busy.get("").status_code == 200


def test_sign_ins_are_limited_by_account_and_by_address(replicas):
    def attempt(replica, email):
        return public(replica, "sign-in", email=email, password="a guess").status_code

    email = new_email()
    assert [attempt(replicas[0], email), attempt(replicas[1], email.upper())] == [401, 429]
    assert [attempt(replicas[0], new_email()) for _ in range(8)][-1] == 429
