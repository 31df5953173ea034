"""The whole service on S3 and Redis."""

import hashlib

import httpx2
import pytest

from tests.support.api import Client, ok, refusal
from tests.support.pdfs import make_pdf
from tests.support.redis import RedisServer
from tests.support.s3 import Link, S3Server, aws_env
from tests.support.server import Server, wait_for

NAME = "报告 é+#1.pdf"


@pytest.fixture(scope="module")
def s3():
    with S3Server() as running:
        running.bucket = running.new_bucket()
        yield running


@pytest.fixture(scope="module")
def link(s3):
    """The service's way to S3. Clients have their own."""
    with Link(s3.port) as opened:
        yield opened


@pytest.fixture(scope="module")
def redis():
    with RedisServer() as running:
        yield running


@pytest.fixture(scope="module")
def service(tmp_path_factory, s3, link, redis):
    env = {
        **aws_env(link.url),
        "CITEWELL_STORAGE_URL": f"s3://{s3.bucket}/citewell?public_endpoint={s3.url}",
        "CITEWELL_BROKER_URL": redis.url,
    }
    with Server(tmp_path_factory.mktemp("backends"), env) as running:
        yield running


@pytest.fixture
def client(service, link):
    link.up = True
    return Client(service.url, service.token).new_workspace()


@pytest.fixture
def objects(s3, client):
    return lambda: s3.keys(s3.bucket, f"citewell/{client.workspace_id}/")


def start(client, content, **fields):
    return ok(client.post("uploads", {"filename": "a.txt", "size_bytes": len(content), **fields}))


def send(upload, content):
    target = upload["target"]
    return httpx2.request(
        target["method"],
        target["url"],
        headers=target["headers"],
        content=content,
        trust_env=False,
        timeout=60,
    )


def complete(client, upload):
    return client.post(f"uploads/{upload['id']}/complete")


def indexed(client, accepted):
    job = client.finished(accepted["job"])
    assert job["status"] == "SUCCEEDED", job
    return accepted["document"]["id"]


def download(client, document_id):
    return client.get(f"documents/{document_id}/content")


def test_a_file_goes_straight_to_the_bucket_and_comes_back(service, s3, client, objects):
    pdf = make_pdf(["The warranty lasts two years."])
    upload = start(client, pdf, filename=NAME, sha256=hashlib.sha256(pdf).hexdigest())
    assert upload["target"]["url"].startswith(s3.url)
    assert send(upload, pdf).is_success
    document_id = indexed(client, ok(complete(client, upload), 202))
    assert client.found("warranty") == [document_id]
    assert download(client, document_id).content == pdf
    assert len(objects()) == 1
    assert not (service.data_dir / "objects").exists()


def test_a_multipart_upload_comes_back_and_its_deletion_leaves_no_object(client, objects):
    document = client.upload("a.txt", b"The zebra is striped.")
    assert download(client, document["id"]).content == b"The zebra is striped."
    assert objects()
    ok(client.delete(f"documents/{document['id']}"))
    wait_for(lambda: not objects())


def test_deleting_a_workspace_leaves_no_object(client, objects):
    client.upload("a.txt", b"The zebra is striped.")
    assert send(start(client, b"Staged"), b"Staged").is_success
    assert len(objects()) == 2
    ok(client.delete(""))
    wait_for(lambda: not objects())


def test_a_wrong_size_or_checksum_is_refused_and_can_be_put_right(client, objects):
    upload = start(client, b"Right", sha256=hashlib.sha256(b"Right").hexdigest())
    assert send(upload, b"Too long").status_code == 403
    assert send(upload, b"Few").status_code == 403
    assert refusal(complete(client, upload)) == (409, "UPLOAD_INCOMPLETE")
    assert send(upload, b"Wrong").is_success
    assert "sha256" in complete(client, upload).json()["error"]["message"]
    assert len(objects()) == 1
    assert send(upload, b"Right").is_success
    ok(complete(client, upload), 202)


def test_a_wrong_size_is_refused_even_if_the_store_took_it(s3, client):
    upload = start(client, b"Right")
    key = f"citewell/{client.workspace_id}/uploads/{upload['id']}"
    s3.client.put_object(Bucket=s3.bucket, Key=key, Body=b"Too long")
    assert refusal(complete(client, upload)) == (422, "VALIDATION_FAILED")


def test_reusing_an_upload_address_after_completion_changes_nothing(client):
    upload = start(client, b"First")
    send(upload, b"First")
    accepted = ok(complete(client, upload))
    assert send(upload, b"Other").is_success
    assert ok(complete(client, upload))["document"]["id"] == indexed(client, accepted)
    assert download(client, accepted["document"]["id"]).content == b"First"
    assert ok(client.get(f"documents/{accepted['document']['id']}/text"))["text"] == "First"


def test_the_service_takes_no_bytes_at_its_own_upload_address(client):
    assert refusal(client.request("PUT", "/v1/objects/a.1.1.a", content=b"x")) == (404, "NOT_FOUND")


def test_wiping_redis_loses_nothing(redis, client):
    documents = [{"text": f"Note number {number}."} for number in range(10)]
    items = ok(client.post("document-batches", {"documents": documents}))["items"]
    assert redis.client.keys("citewell:*")
    redis.client.flushall()
    assert len({indexed(client, item) for item in items}) == 10


def test_work_accepted_while_redis_and_s3_are_away_is_done_on_their_return(redis, link, client):
    waiting = start(client, b"Waiting")
    send(waiting, b"Waiting")
    redis.stop()
    try:
        accepted = ok(client.post("documents", files={"file": ("a.txt", b"A zebra.")}), 202)
        link.up = False
        assert refusal(complete(client, waiting)) == (503, "UNAVAILABLE")
        assert refusal(download(client, accepted["document"]["id"])) == (503, "UNAVAILABLE")
    finally:
        redis.start()
    job = f"ingestion-jobs/{accepted['job']['id']}"
    wait_for(lambda: (now := ok(client.get(job)))["error"] or now["finished_at"], "an attempt")
    link.up = True
    document_id = indexed(client, accepted)
    assert client.found("zebra") == [document_id]
    indexed(client, ok(complete(client, waiting), 202))
