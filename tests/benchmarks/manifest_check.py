"""Reads every file that a folder's manifest.json lists, and checks what the manifest expects.

python tests/benchmarks/manifest_check.py FOLDER
"""

import argparse
import json
import re
import sys
import time
import unicodedata
from pathlib import Path

from ingestion.extraction import ReadError
from ingestion.readers import read

BIDI_MARKS = re.compile(r"[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")


def comparable(text):
    return " ".join(BIDI_MARKS.sub("", unicodedata.normalize("NFKC", text)).split())


def check(path, entry):
    """Return what the file gave, and how that differs from its entry. No name helps detection."""
    refusal = entry["expect"].startswith("refuse")
    try:
        found = read(path, filename=None, content_type=None)
    except ReadError as error:
        right = refusal and ("password" in entry["expect"]) == (error.code == "PASSWORD_REQUIRED")
        return error.code, [] if right else [error.message]
    text = comparable(found.text)
    faults = ["was not refused"] if refusal else []
    for phrase in entry["must_contain"]:
        wanted, where = comparable(phrase["text"]), phrase.get("where", "")
        if wanted not in text:
            faults.append(f"lacks {wanted!r}")
        elif "appear once" in where and text.count(wanted) > 1:
            faults.append(f"repeats {wanted!r}")
        elif place := re.match(r"(?:page|slide) (\d+)", where):
            blocks = [block for block in found.blocks if block.page == int(place[1])]
            if not blocks or wanted not in comparable(found.text[blocks[0].start : blocks[-1].end]):
                faults.append(f"has {wanted!r} elsewhere than {place[0]}")
    faults += [f"has {p!r}" for p in entry.get("must_not_contain", []) if comparable(p) in text]
    return f"{len(found.text):,} characters", faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    entries = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["files"]
    print("| File | Gave | Seconds | Result |\n|---|---|---|---|")
    passed = 0
    for entry in entries:
        started = time.perf_counter()
        gave, faults = check(folder / entry["file"], entry)
        seconds = time.perf_counter() - started
        print(f"| {entry['file']} | {gave} | {seconds:.2f} | {'; '.join(faults) or 'ok'} |")
        passed += not faults
    print(f"\n{passed} of {len(entries)} files gave what the manifest expects.")
    return 0 if passed == len(entries) else 1


if __name__ == "__main__":
    sys.exit(main())
