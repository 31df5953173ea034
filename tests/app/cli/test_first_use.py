import json

from tests.app.cli.harness import Cli, finish
from tests.support.api import Client
from tests.support.pdfs import make_pdf
from tests.support.server import Server

PROPOSAL = (
    "The FAA proposes to supersede Airworthiness Directive (AD) 2018-23-51, which applies to all "
    "Model 737-8 and 737-9 airplanes."
)
QUESTION = "Which airworthiness directive does the FAA propose to supersede?"


def test_from_an_empty_instance_to_a_cited_answer(tmp_path):
    with Server(tmp_path / "data") as server:
        cli = Cli(server.env, tmp_path)
        cli.write("rule.pdf", make_pdf(["Comments are due by September 21.", PROPOSAL]))
        cli.write("inbox/note.txt", "The hangar is closed on Sundays.")
        assert cli.json("sync", "inbox", "--dry-run")["summary"]["added"] == 1
        assert "citewell add" in cli("ask", QUESTION, status=1).stderr

        cli("workspaces", "create", "Second")
        assert cli.json("search", "directive")["results"] == []

        racers = [cli.start("add", name, "--json") for name in ("rule.pdf", "inbox")]
        assert [json.loads(finish(racer).stdout)["summary"]["added"] for racer in racers] == [1, 1]
        names = [item["name"] for item in cli.json("workspaces", "list")["items"]]
        assert names == ["Default", "Second"]

        Client(server.url, server.token).new_workspace("Default")
        answer = cli("ask", QUESTION).stdout
        assert f'[1] rule.pdf, page 2\n    "{PROPOSAL}"\n' in answer
        assert "NO_EVIDENCE" in cli("ask", "How do I bake sourdough bread?").stdout

        elsewhere = cli.json("ask", QUESTION, "--workspace", "second")
        assert (elsewhere["outcome"], elsewhere["citations"]) == ("NO_EVIDENCE", [])

    assert "citewell serve" in cli("search", "directive", status=3).stderr
