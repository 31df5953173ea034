"""What a worker and its parser say to each other: one JSON object a line.

Never pickle: a parser that a file has subverted must not be able to run code in the worker.
"""

import json
from dataclasses import asdict
from typing import Any

from ingestion.extraction import Extraction, ReadWarning, dump_blocks, load_blocks

Message = dict[str, Any]


def encode(message: Message) -> bytes:
    # Escaped, two lone surrogates would arrive as one character and shift every later offset.
    return json.dumps(message, ensure_ascii=False).encode("utf-8", "surrogatepass") + b"\n"


def decode(line: bytes | bytearray) -> Message:
    return dict(json.loads(line.decode("utf-8", "surrogatepass")))


def dump_extraction(extraction: Extraction) -> Message:
    return {
        **{name: getattr(extraction, name) for name in Extraction.__dataclass_fields__},
        "blocks": dump_blocks(extraction.blocks),
        "warnings": [asdict(warning) for warning in extraction.warnings],
    }


def load_extraction(data: Message) -> Extraction:
    parts: Message = {
        "blocks": load_blocks(data["blocks"]),
        "warnings": tuple(ReadWarning(**warning) for warning in data["warnings"]),
    }
    return Extraction(**data | parts)
