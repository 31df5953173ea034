"""How often true claims are flagged and false ones caught, on mechanically built cases.

python -m tests.benchmarks.claim_support [--half tune|report] [--no-embed] DATA_FOLDER

True: a sentence of an MTRAG reference answer with its reference passages; a SciFact train claim
with its abstract (which may refute it, or not settle it); an XQuAD answer, alone or after the words
of its question, with its paragraph. False: the same with the most similar other passages, or with
one figure changed, or with a negation put in.
"""

import argparse
import csv
import gzip
import json
import re
import zlib
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np

from infra.models.local.embedding import LocalEmbeddingModel
from retrieval.analysis import index_terms
from retrieval.evidence import verification
from retrieval.evidence.claims import check_claims
from retrieval.evidence.statements import statements
from retrieval.evidence.types import Candidate

SAMPLE = 120
FIGURE = re.compile(r"(?<![A-Za-z\d.,-])\d+")
AUXILIARY = re.compile(r"\b(?:is|are|was|were|can|will|must|should)\b(?! not|'|’)")


def records(path):
    with path.open("rb") if path.exists() else gzip.open(f"{path}.gz") as lines:
        return [json.loads(line) for line in lines]


def reference_sentences(query):
    if query["answerability"] != "ANSWERABLE":
        return []
    return [statement.text for statement in statements(query["answers"][0], (), "en")]


def question_and_answer(query):
    return [f"{query['text'].strip().rstrip('?？')} {query['answers'][0]}"]


def short_answer(query):
    return query["answers"][:1]


SETS = [
    ("mtrag", "mtrag-un-pooled", "mtrag-un-pooled", "", reference_sentences),
    ("scifact", "scifact", "scifact", ".train", lambda query: [query["text"]]),
    ("xquad-en short", "xquad-en", "xquad-en", "", short_answer),
    *(
        (f"xquad-{x}", f"xquad-{x}", f"xquad-{x}", "", question_and_answer)
        for x in ("en", "de", "zh")
    ),
    *((f"{x} on en", f"xquad-{x}", "xquad-en", "", question_and_answer) for x in ("de", "zh")),
]


def cases(data, half, asked, source, split, claims_of):
    """Yield (kind, claim, passages). Claims on one passage stay in one half."""
    language = source[-2:] if source.startswith("xquad") else "en"
    relevant = defaultdict(list)
    with (data / asked / f"qrels{split}.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            relevant[row["query-id"]].append(row["corpus-id"])
    judged = {key for keys in relevant.values() for key in keys}
    corpus = {
        d["_id"]: Candidate(d["text"], d["title"], language, None)
        for d in records(data / source / "corpus.jsonl")
        if d["_id"] in judged
    }
    terms = {key: set(index_terms(passage.text, language)) for key, passage in corpus.items()}
    queries = [
        query
        for query in records(data / asked / f"queries{split}.jsonl")
        if relevant[query["_id"]]
        and zlib.crc32(min(relevant[query["_id"]]).encode()) % 2 == (half == "report")
    ]
    for query in sorted(queries, key=lambda q: zlib.crc32(q["_id"].encode()))[:SAMPLE]:
        own = relevant[query["_id"]]
        words = set().union(*(terms[key] for key in own))
        likeness = {k: len(words & t) / len(words | t) for k, t in terms.items() if k not in own}
        # Overlapping chunks and copies of a page would support the claim as well.
        near = sorted(
            (
                k
                for k in likeness
                if likeness[k] < 0.3 and len(words & terms[k]) < 0.6 * len(terms[k])
            ),
            key=likeness.get,
        )[-len(own) :]
        passages = [corpus[key] for key in own]
        for claim in claims_of(query):
            yield "true", claim, passages
            yield "near miss", claim, [corpus[key] for key in near]
            if FIGURE.search(claim):
                yield "figure", FIGURE.sub(lambda n: str(int(n[0]) + 3), claim, 1), passages
            if AUXILIARY.search(claim) and claims_of is not question_and_answer:
                yield "negation", AUXILIARY.sub(r"\g<0> not", claim, 1), passages


def measure(all_cases, embed):
    flagged, lengths = defaultdict(list), []
    for kind, text, passages in all_cases:
        evidence = dict(enumerate(passages, 1))
        claims = check_claims(text + " " + "".join(f"[{n}]" for n in evidence), evidence, embed)
        flagged[kind].append(any(not claim.support for claim in claims))
        support = [part for claim in claims for part in claim.support]
        if kind == "true" and support:
            whole = sum(len(evidence[marker].text) for marker in {s.marker for s in support})
            lengths.append(sum(s.end - s.start for s in support) / whole)
    rates = [f"{kind} {np.mean(flags):.0%} of {len(flags)}" for kind, flags in flagged.items()]
    return f"flagged: {', '.join(rates)}; median quote {np.median(lengths):.0%}"


def cached_embedder():
    model = LocalEmbeddingModel()
    vector = cache(lambda text: model.embed([text])[0])
    return lambda texts: np.stack([vector(text) for text in texts])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--half", choices=("tune", "report"), default="report")
    parser.add_argument("--no-embed", action="store_true")
    options = parser.parse_args()
    verification.Source = cache(verification.Source)
    embed = None if options.no_embed else cached_embedder()
    for name, *layout in SETS:
        print(f"{name:15}", measure(cases(options.data, options.half, *layout), embed), flush=True)


if __name__ == "__main__":
    main()
