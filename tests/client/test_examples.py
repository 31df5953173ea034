import json
import subprocess
import sys
from pathlib import Path

from tests.app.cli.harness import PROGRAM
from tests.support.server import PATIENCE_SECONDS

TOP = Path(__file__).parents[2]
# The client's own source is for `make lint` to check, and its libraries take most of the time.
MYPY = "[mypy]\nstrict = true\nfollow_imports = silent\n[mypy-httpx2.*]\nfollow_imports = skip\n"


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        **options,
    )
    assert not done.stderr
    return done.returncode, done.stdout


def test_a_folder_is_loaded_and_then_gated(server, owner, tmp_path):
    env = {**server.env, "CITEWELL_URL": server.url}
    env["CITEWELL_TOKEN"] = owner.new_key("CURATOR").token

    def example(name, path):
        return python(TOP / "examples" / name, owner.workspace_id, path, env=env)

    def gate(relevant):
        case = {"id": "leave", "query": "How much leave do I get?", "relevant": {relevant: 1}}
        (tmp_path / "cases.jsonl").write_text(json.dumps(case))
        return example("evaluation_gate.py", tmp_path / "cases.jsonl")

    (tmp_path / "leave.md").write_text("Staff get 25 days of paid leave each year.")
    (tmp_path / ".env").write_text("Not for the library.")
    (tmp_path / "program").write_bytes(PROGRAM)
    status, output = example("ingestion_pipeline.py", tmp_path)
    assert status == 1
    assert output.startswith("ready  leave.md\nfailed program: ")

    (tmp_path / "program").unlink()
    assert example("ingestion_pipeline.py", tmp_path) == (0, "ready  leave.md\n")
    [document] = owner.items("documents", status="READY")
    assert len(owner.items(f"documents/{document['id']}/versions")) == 1

    assert gate("leave.md") == (0, "ndcg_at_10 is 1.000, and the floor is 0.8\n")
    assert gate("other.md") == (1, "weak: leave\nndcg_at_10 is 0.000, and the floor is 0.8\n")


def test_the_examples_pass_strict_mypy_and_mistakes_do_not(tmp_path):
    (tmp_path / "mypy.ini").write_text(MYPY)
    options = ["--config-file", tmp_path / "mypy.ini", "--cache-dir", "/dev/null"]
    checked = ["examples", "tests/client/typing_checks.py"]
    status, output = python("-m", "mypy", *options, *checked, cwd=TOP)
    assert status == 0, output
