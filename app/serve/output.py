"""What the supervisor tells the operator. A closed terminal or pipe must not bring it down."""

import sys
from contextlib import suppress

import httpx2

from app.instance import admin_token
from app.settings import Settings
from citewell.local import ADMIN_TOKEN_FILE
from policy.principals import ADMINISTRATOR_ID


def report(message: str) -> None:
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


def _sign_in_line(settings: Settings, url: str) -> str:
    """A link is only for a terminal: a log file must not hold a credential."""
    if not sys.stdout.isatty():
        return "  Sign in        with the link that `citewell link` prints\n"
    try:
        response = httpx2.post(
            f"{url}/v1/instance/users/{ADMINISTRATOR_ID}/sign-in-links",
            headers={"Authorization": f"Bearer {admin_token(settings)}"},
            trust_env=False,
        )
        link = response.raise_for_status().json()["url"]
    except httpx2.HTTPError:
        return ""
    terms = "works once, within 15 minutes; `citewell link` prints another"
    return f"  Sign in        {link}\n                 ({terms})\n"


def welcome(settings: Settings, url: str) -> None:
    kept = settings.data_dir / ADMIN_TOKEN_FILE
    text = (
        f"\nCitewell is ready at {url}\n"
        f"  API reference  {url}/docs\n"
        f"  Data folder    {settings.data_dir}\n"
        f"  Admin token    in {'CITEWELL_ADMIN_TOKEN' if settings.admin_token else kept}\n"
        f"{_sign_in_line(settings, url)}"
        "In another terminal, try: citewell add FILE_OR_FOLDER\n"
    )
    encoding = sys.stdout.encoding
    with suppress(OSError):
        print(text.encode(encoding, "replace").decode(encoding), flush=True)
