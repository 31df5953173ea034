"""The tools that every workspace starts with."""

from app.tools.definitions import LIMIT, built_in, text
from app.tools.document_definitions import DOCUMENT_TOOLS
from app.tools.remote_definitions import REMOTE_TOOLS

_DOMAINS = {"type": "array", "maxItems": 100, "items": text(253)}

BUILT_IN = [
    *DOCUMENT_TOOLS,
    built_in(
        205, "fetch_url", "Fetch a web page or file as text.", ["url"], web=True, url=text(2000)
    ),
    built_in(
        206,
        "web_search",
        "Search the web.",
        ["query"],
        web=True,
        query=text(2000),
        limit=LIMIT,
        include_domains=_DOMAINS,
        exclude_domains=_DOMAINS,
    ),
    *REMOTE_TOOLS,
]
