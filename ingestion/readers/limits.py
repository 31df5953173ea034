"""How much one document may hold."""

from ingestion.extraction import ReadError

FILE_BYTES = 1024**3
TEXT_BYTES = 50 * 1024**2
TEXT_CHARACTERS = TEXT_BYTES
PAGES = 10_000


def check(amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise ReadError(
            f"The document has more than the limit of {limit:,} {unit}. "
            "Split it and send the parts.",
            code=ReadError.TOO_LARGE,
        )
