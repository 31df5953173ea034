"""Getting the local models, doing without them, and naming others."""

import json
import shutil
import socket
import subprocess

import pytest

from app import local_models
from app.settings import Settings
from infra.models.local.descriptors import CROSS_ENCODER
from tests.support.api import Client, ok
from tests.support.local_models import write_cross_encoder
from tests.support.server import CITEWELL, Server, wait_for

LEAVE = "Staff get 25 days of paid leave each year."


def offline(tmp_path):
    folders = {"CITEWELL_MODELS_DIR": tmp_path / "models", "HF_HOME": tmp_path / "hub"}
    return {"HF_HUB_OFFLINE": "1", **{name: str(path) for name, path in folders.items()}}


def run(server, *arguments):
    command = [*CITEWELL, *arguments]
    return subprocess.run(command, env=server.env, capture_output=True, text=True, check=False)


def test_with_no_hub_it_goes_by_keywords_until_the_models_are_put_there(tmp_path):
    with Server(tmp_path / "data", offline(tmp_path)) as server:
        assert "citewell models download" in server.log
        client = Client(server.url, server.token).new_workspace()
        document_id, _ = client.add_all([{"text": LEAVE}, {"text": "Visitors park outside."}])
        client.remember("The office cat is called Moss.")

        found = ok(client.post("retrieval/query", {"text": "paid leave"}))
        assert [passage["document_id"] for passage in found["results"]] == [document_id]
        assert "searched_for" not in ok(client.post("retrieval/query", {"text": "pain"}))
        answer = client.ask("How much paid leave do staff get?")
        assert "25 days" in answer["content"]
        for told in (
            found,
            answer,
            ok(client.get("index")),
            ok(client.get(f"documents/{document_id}")),
        ):
            assert "citewell models download" in told["warnings"][0]["message"]
            assert str(tmp_path) not in json.dumps(told)
        other = client.new_workspace()
        ok(other.patch("retrieval/settings", {"multilingual": True}))
        other.add(LEAVE)
        assert ok(other.get("index"))["status"] == "REINDEXING"
        found = ok(other.post("retrieval/query", {"text": "Wie viel Urlaub habe ich?"}))
        assert "MULTILINGUAL_UNAVAILABLE" in [warning["code"] for warning in found["warnings"]]
        refused = run(server, "models", "download")
        assert (refused.returncode, "HF_HUB_OFFLINE is set" in refused.stderr) == (1, True)

        for model in local_models.needed(Settings()):
            shutil.copytree(model.folder, tmp_path / "models" / model.folder.name)
        wait_for(lambda: not ok(client.get(f"documents/{document_id}"))["warnings"])
        assert client.found("paid leave", strategy="SEMANTIC")[0] == document_id
        assert run(server, "models", "download").returncode == 0


def test_a_silent_hub_is_asked_once(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        hub = {"HF_ENDPOINT": f"http://127.0.0.1:{silent.getsockname()[1]}", "HF_HUB_OFFLINE": "0"}
        server = Server(tmp_path, offline(tmp_path) | hub | {"HF_HUB_ETAG_TIMEOUT": "1"})
        assert "could not be reached (ReadTimeout)" in run(server, "models", "download").stderr
        silent.setblocking(False)
        silent.accept()[0].close()
        with pytest.raises(BlockingIOError):
            silent.accept()


def test_another_embedding_model_and_cross_encoder_are_named_in_the_settings(tmp_path):
    write_cross_encoder(tmp_path / "counter")
    env = {
        "CITEWELL_EMBEDDING_MODEL": "intfloat/e5-small-v2",
        "CITEWELL_RERANK_MODEL": str(tmp_path / "counter"),
    }
    with Server(tmp_path / "data", env) as server:
        client = Client(server.url, server.token).new_workspace()
        leave, yes = client.add_all([{"text": LEAVE}, {"text": "Parking: yes yes."}])
        assert ok(client.get("index"))["embedding_model"].startswith("intfloat/e5-small-v2@")
        assert client.found("paid leave") == [yes, leave]
        assert client.found("paid leave", rerank=False) == [leave, yes]
        assert "25 days" in client.ask("How much vacation do staff get?")["content"]
        assert client.ask("How do I bake bread?")["outcome"] == "NO_EVIDENCE"


@pytest.mark.parametrize(
    ("model", "cause"),
    [(CROSS_ENCODER.repository, "not a sentence-transformers model"), ("/no/such/folder", "hold")],
)
def test_a_model_that_cannot_be_run_stops_the_start_by_name(tmp_path, model, cause):
    server = Server(tmp_path, {"CITEWELL_EMBEDDING_MODEL": model})
    refused = run(server, "serve", "--data-dir", str(tmp_path), "--port", "0")
    assert refused.returncode == 1
    assert f"{model} cannot be used as the embedding model" in refused.stderr
    assert cause in refused.stderr
    assert "Traceback" not in refused.stderr
