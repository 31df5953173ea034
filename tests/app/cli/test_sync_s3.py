import pytest

from tests.app.cli.harness import Cli, outcomes
from tests.app.cli.relay import head, relay_to
from tests.support.s3 import S3Server, aws_env


@pytest.fixture(scope="module")
def s3():
    with S3Server() as running:
        yield running


@pytest.fixture
def link(s3):
    with relay_to(s3.url, keep_host=True) as relay:
        yield relay


@pytest.fixture
def cli(remote_server, remote, link, tmp_path):
    env = {**remote_server.env, **aws_env(link.url), "CITEWELL_WORKSPACE": remote.workspace_id}
    return Cli(env, tmp_path)


def break_off(response):
    yield head(200, "text/plain", f"Content-Length: {len(response.content)}\r\n")
    yield response.content[:5]


def test_a_prefix_is_mirrored_with_no_needless_download(cli, s3, link, remote):
    bucket = s3.new_bucket()
    url = f"s3://{bucket}/docs"

    def put(key, text):
        s3.client.put_object(Bucket=bucket, Key=key, Body=text.encode())

    def downloads():
        paths = [request.url.path for request in link.seen("/docs/")]
        link.requests.clear()
        return sorted(path.removeprefix(f"/{bucket}/docs/") for path in paths)

    for key in ("docs/a b+é.txt", "docs/edited.txt", "docs/gone.txt", "docs/.hidden", "docs-old/x"):
        put(key, "The gate code is 1111.")
    put("docs/folder/", "")
    put("docs/huge.txt", "Over the limit. " * 10_000)
    link.spoil("gone.txt", break_off)
    report = cli.json("sync", url, status=1)
    assert (report["summary"]["added"], len(report["items"])) == (3, 4)
    assert report["failures"] == {"TOO_LARGE": [f"{url}/huge.txt"]}
    assert downloads() == ["a b+é.txt", "edited.txt", "gone.txt", "gone.txt"]

    put("docs/edited.txt", "The gate code is 2222.")
    for key in ("docs/gone.txt", "docs/huge.txt"):
        s3.client.delete_object(Bucket=bucket, Key=key)
    assert outcomes(cli.json("sync", f"{url}/", "--delete")) == {
        f"{url}/a b+é.txt": "UNCHANGED",
        f"{url}/edited.txt": "UPDATED",
        f"{url}/gone.txt": "DELETED",
    }
    assert downloads() == ["edited.txt"]
    assert {hit["text"][-5:] for hit in remote.search("gate code")} == {"1111.", "2222."}

    # The same bytes in parts have another ETag.
    target = {"Bucket": bucket, "Key": "docs/edited.txt"}
    target["UploadId"] = s3.client.create_multipart_upload(**target)["UploadId"]
    etag = s3.client.upload_part(**target, PartNumber=1, Body=b"The gate code is 2222.")["ETag"]
    parts = {"Parts": [{"PartNumber": 1, "ETag": etag}]}
    s3.client.complete_multipart_upload(**target, MultipartUpload=parts)
    for expected in (["edited.txt"], []):
        assert cli("sync", url).stdout == "2 unchanged.\n"
        assert downloads() == expected

    stranger = cli.using(AWS_SECRET_ACCESS_KEY="wrong")
    error = stranger.json("sync", url, "--delete", "--allow-empty", status=1)["error"]
    assert "SignatureDoesNotMatch" in error["message"]
    assert len(remote.items("documents")) == 2
