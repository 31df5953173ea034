"""Reads a folder in the BEIR layout."""

import gzip
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from app.cli.errors import Json
from app.cli.evaluation.questions import read_questions
from app.cli.evaluation.records import bad_file, grade_of, json_lines, name_of, text_of
from app.cli.output import note


def read_cases(folder: Path, split: str) -> list[Json]:
    """The queries that the split judges."""
    only = ["qrels.tsv"] if split == "test" else []
    judged = _judgements(_first(folder, f"qrels/{split}.tsv", f"qrels.{split}.tsv", *only))
    queries = _first(folder, f"queries.{split}.jsonl", "queries.jsonl")
    cases = [
        {**case, "relevant": judged[case["id"]]}
        for case in read_questions(queries, quiet=True)
        if case["id"] in judged
    ]
    if not cases:
        raise bad_file(queries, f'none of its ids is judged in the split "{split}".')
    if absent := len(judged) - len(cases):
        note(f"Warning: {absent} judged queries are not in {queries.name}.")
    return cases


def corpus_file(folder: Path) -> Path:
    return _first(folder, "corpus.jsonl", "corpus.jsonl.gz")


def read_corpus(path: Path, *, titles: bool) -> Iterator[Json]:
    """As the documents of a batch. Those with no text at all are left out."""
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        with opener(path, "rt", encoding="utf-8-sig") as lines:
            for place, record in json_lines(path, lines):
                external_id = name_of(place, record.get("_id", record.get("id")))
                title = name_of(place, record.get("title") or "") if titles else ""
                text = str(record.get("text") or "")
                if text.strip() or title:
                    text = text if text.strip() else title
                    yield {"external_id": external_id, "title": title[:2000] or None, "text": text}
    except (OSError, EOFError, UnicodeError, zlib.error) as error:
        raise bad_file(path, f"cannot read it as UTF-8 JSON Lines ({error}).") from None


def _first(folder: Path, *names: str) -> Path:
    for name in names:
        if (folder / name).is_file():
            return folder / name
    raise bad_file(folder, f"a BEIR folder needs {' or '.join(names)}.")


def _judgements(path: Path) -> dict[str, dict[str, int]]:
    judged: defaultdict[str, dict[str, int]] = defaultdict(dict)
    is_first = True
    for number, line in enumerate(text_of(path).split("\n"), 1):
        if not line.strip():
            continue
        place = f"{path}, line {number}"
        cells = [cell.strip(' "') for cell in line.strip().split("\t" if "\t" in line else None)]
        # TREC's own form has an unused second column.
        if len(cells) not in (3, 4):
            raise bad_file(place, "expected a query's id, a document's id and a grade.")
        if not (is_first and cells[-1][:1].isalpha()):
            judged[cells[0]][cells[-2]] = grade_of(place, cells[-1])
        is_first = False
    return dict(judged)
