"""Writes the table of roles into `docs/security.md`: `make generate`."""

import re
from pathlib import Path

from policy.roles import TABLE, Role

PAGE = Path(__file__).parents[1] / "docs" / "security.md"


def with_table(page: str) -> str:
    rows = [["Action", "Allows", *(role.capitalize() for role in Role)], ["---"] * (len(Role) + 2)]
    for action, (roles, meaning) in TABLE.items():
        rows.append([f"`{action}`", meaning, *("yes" if role in roles else "" for role in Role)])
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return re.sub(r"(?m)^\| Action \|.*\n(?:\|.*\n)*", lambda _: table, page)


if __name__ == "__main__":
    PAGE.write_text(with_table(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
