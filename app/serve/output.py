"""What the supervisor tells the operator. A closed terminal or pipe must not bring it down."""

import sys
from contextlib import suppress

from app.instance import ADMIN_TOKEN_FILE
from app.settings import Settings


def report(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def welcome(settings: Settings, url: str) -> None:
    kept = settings.data_dir / ADMIN_TOKEN_FILE
    text = (
        f"\nCitewell is ready at {url}\n"
        f"  API reference  {url}/docs\n"
        f"  Data folder    {settings.data_dir}\n"
        f"  Admin token    in {'CITEWELL_ADMIN_TOKEN' if settings.admin_token else kept}\n"
        "In another terminal, try: citewell add FILE_OR_FOLDER\n"
    )
    encoding = sys.stdout.encoding
    with suppress(OSError):
        print(text.encode(encoding, "replace").decode(encoding), flush=True)
