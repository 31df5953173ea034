import gzip
import json

import pytest

from app.cli.errors import CliError
from app.cli.evaluation.questions import read_questions

CORPUS = [
    {"_id": "leave", "title": "Holidays", "text": "Staff get 25 days of paid leave."},
    {"_id": "7", "title": "", "text": "Parking is free in the north garage."},
]
QUERIES = [{"_id": "a", "text": "holidays"}, {"_id": "b", "text": "garage"}]
CSV = 'id,query,relevant,answers\n1,"Café, when?",a|b,25\n'
CASE = {"id": "1", "query": "Café, when?", "relevant": {"a": 1, "b": 1}, "answers": ["25"]}


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def test_a_beir_folder_is_loaded_once_into_its_own_workspace(cli, owner):
    cli = cli.using(CITEWELL_WORKSPACE="")
    cli.write("set/corpus.jsonl.gz", gzip.compress(lines(CORPUS).encode()))
    cli.write("set/queries.jsonl", lines([*QUERIES, {"_id": "c", "text": "unjudged"}]))
    cli.write("set/qrels/test.tsv", "query-id\tcorpus-id\tscore\na\tleave\t1\nb\t7\t2\n")
    run = cli.json("eval", "set", "--fail-under", "1")
    assert (run["metrics"]["ndcg_at_10"], run["case_count"]) == (1, 2)

    again = cli("eval", "set", "--strategy", "keyword", "--compare", run["id"])
    assert "of which 0 were sent" in again.stderr
    assert "Changed: strategy." in again.stdout

    options = "--no-titles", "--strategy", "keyword", "--fail-under", "recall@10=0.9"
    bare = cli.json("eval", "set", *options, "-w", run["workspace_id"], status=1)
    assert bare["failures"] == ["recall_at_10 is 0.5000, under 0.9."]


def test_a_forbidden_document_fails_the_command(cli, owner):
    owner.add(CORPUS[0]["text"], external_id="leave")
    cli.write("q.csv", "Question;Answer;Forbidden\nHow many days of paid leave?;25 days;leave\n")
    shown = cli("eval", "q.csv", "--kind", "answer", status=1)
    assert "answer_present" in shown.stdout
    assert "Forbidden documents in: 1" in shown.stdout
    assert "FORBIDDEN_DOCUMENT" in shown.stderr


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("q.csv", CSV.encode("utf-8-sig")),
        ("q.csv", CSV.replace("\n", "\r\n").encode("utf-16")),
        (
            "q.csv",
            "Export\n\nID; Question ;Relevant;Answer;\n;;;\n1;Café, when?;a | b;25;".encode(),
        ),
        ("q.jsonl", lines([{**CASE, "id": 1, "relevant": ["a", "b"], "answers": 25}]).encode()),
        ("q.csv", f"```csv\n{CSV}```\n".encode()),
        ("q.jsonl", f"# Exported\n{lines([CASE])}".encode()),
        ("q.json", json.dumps([CASE], indent=2).encode()),
    ],
)
def test_questions_read_the_same_however_they_were_saved(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert read_questions(tmp_path / name) == [CASE]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("id,query\n1,Well, when?\n", "line 2: there are more cells"),
        ('id,query\n1,"Open\n2,Next\n', "line 2: .* quotation marks"),
        ("id,query\n1,One\n1,Two\n", "line 3: an earlier question"),
        ("id,prompt\n1,One\n", "no header row"),
        ('{"query": "a"}\n{"query": \n', "line 2: this is not valid JSON"),
        ('{"query": "a", "relevant": {"d": 0.5}}', "whole number"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(tmp_path, content, problem):
    (tmp_path / "q").write_text(content)
    with pytest.raises(CliError, match=problem):
        read_questions(tmp_path / "q")
