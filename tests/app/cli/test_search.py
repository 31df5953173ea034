from tests.support.api import ok

LEAVE = "Staff get [bold]25[/bold] days of paid leave :smile: " + "and much more " * 8 + "a year."


def test_passages_are_shown_as_they_are_written(cli, owner):
    ok(owner.post("projects", {"name": "Empty"}))
    cli.write("报告.md", f"# Handbook\n\n## Leave\n\n{LEAVE}\n")
    cli.write("parking.txt", "Parking is free for staff.")
    cli("add", ".")

    shown = cli("search", "paid", "leave", "--limit", "1").stdout
    assert shown.startswith("[1] 报告.md, Handbook > Leave\n")
    assert LEAVE in shown
    assert "[2]" not in shown
    assert "\\u62a5\\u544a.md" in cli.using(PYTHONIOENCODING="latin-1")("search", "leave").stdout

    found = cli.json("search", "parking", "--strategy", "keyword")
    assert [passage["filename"] for passage in found["results"]] == ["parking.txt"]
    assert cli("search", "parking", "--project", "Empty").stdout == ""


def test_an_unknown_name_lists_the_known_ones(cli, owner):
    ok(owner.post("projects", {"name": "Payroll"}))
    assert "Payroll" in cli("search", "pay", "--project", "Pay", status=1).stderr
    error = cli.json("search", "pay", "--workspace", "No such place", status=1)["error"]
    assert "citewell workspaces create" in error["message"]
