"""Fails a build when search gets worse than a floor, and names the questions that fall short.

    python examples/evaluation_gate.py WORKSPACE_ID CASES.jsonl --floor 0.8

Each line is a case: {"id": "leave", "query": "How much leave?", "relevant": {"leave.md": 1}}
"""

import argparse
import json
import sys
from pathlib import Path

from citewell import Client, WorkspaceClient
from citewell.types import EvaluationCase

METRIC = "ndcg_at_10"


def read_cases(path: Path) -> list[EvaluationCase]:
    cases = []
    for number, line in enumerate(path.read_text("utf-8-sig").split("\n"), 1):
        try:
            cases += [json.loads(line)] if line.strip() else []
        except ValueError as error:
            sys.exit(f"{path}, line {number}: {error}")
    return cases


def passes(workspace: WorkspaceClient, cases: list[EvaluationCase], floor: float) -> bool:
    started = workspace.create_evaluation_run(kind="RETRIEVAL", cases=cases)
    run = workspace.wait_for_evaluation(started["id"], timeout=1800)
    # A run also fails when it finds a document that a case forbids.
    if run["status"] != "SUCCEEDED":
        print(run["error"]["message"] if run["error"] else run["status"])
        return False
    if (score := (run["metrics"] or {}).get(METRIC)) is None:
        print("No case names a relevant document.")
        return False

    for result in workspace.iter_evaluation_results(run["id"]):
        if result["metrics"].get(METRIC, floor) < floor:
            print(f"weak: {result['case_id']}")
    print(f"{METRIC} is {score:.3f}, and the floor is {floor}")
    return score >= floor


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Fail if search scores under a floor.")
    parser.add_argument("workspace_id")
    parser.add_argument("cases", type=Path)
    parser.add_argument("--floor", type=float, default=0.8)
    arguments = parser.parse_args()
    cases = read_cases(arguments.cases)
    with Client() as client:
        workspace = client.workspace(arguments.workspace_id)
        sys.exit(0 if passes(workspace, cases, arguments.floor) else 1)
