"""What one document may cost, and what its sender is told when it costs more."""

from dataclasses import dataclass

from ingestion.extraction import ReadError

PARSER_CRASHED = "PARSER_CRASHED"


@dataclass(frozen=True)
class Limits:
    memory_bytes: int
    stall_seconds: float
    max_seconds: float

    def out_of_memory(self) -> ReadError:
        return _too_large(f"needs more than the limit of {self.memory_bytes >> 20:,} MiB of memory")

    def out_of_time(self) -> ReadError:
        return _too_large(f"takes longer than the limit of {self.max_seconds:g} s")

    def stalled(self) -> ReadError:
        return ReadError(
            f"Reading the document made no progress for {self.stall_seconds:g} s. It may be "
            "damaged or too complex. Save it again or split it, and send that.",
            code=ReadError.TOO_LARGE,
        )


def crashed(cause: str) -> ReadError:
    return ReadError(
        f"The parser crashed on this document ({cause}). It may be damaged. "
        "Save it again, or in another format, and send that.",
        code=PARSER_CRASHED,
    )


def _too_large(problem: str) -> ReadError:
    message = f"Reading the document {problem}. Split it and send the parts."
    return ReadError(message, code=ReadError.TOO_LARGE)
