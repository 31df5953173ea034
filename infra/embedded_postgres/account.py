"""Whom Postgres runs as. It refuses to run as root; `None` stands for the current user."""

import grp
import os
import pwd
import sys
from pathlib import Path

from infra.errors import StartupError

# Distributions allot none of these, and they lie within the ids that a rootless container maps.
_SPARE_IDS = range(65400, 65500)


def server_uid() -> int | None:
    """An id that no account has, so that no other process may signal or inspect the server."""
    if os.geteuid() != 0:
        return None
    if sys.platform != "linux":
        raise StartupError("On this system, run Citewell as an ordinary user, not as root.")
    taken = {user.pw_uid for user in pwd.getpwall()} | {group.gr_gid for group in grp.getgrall()}
    return next(uid for uid in _SPARE_IDS if uid not in taken)


def setup_uid() -> int | None:
    """initdb insists on a user with a name, so root borrows one for that step alone."""
    root = os.geteuid() == 0
    try:
        uid = (pwd.getpwnam("nobody") if root else pwd.getpwuid(os.geteuid())).pw_uid
    except KeyError:
        user = "nobody" if root else os.geteuid()
        raise StartupError(
            f"Postgres needs the user {user} to be in /etc/passwd. "
            "Add it, or set CITEWELL_DATABASE_URL to use another server."
        ) from None
    return uid if root else None


def hand_over(folder: Path, uid: int | None) -> None:
    """Give a folder of ours to `uid`. The top changes last, so an interruption is made good."""
    if uid is None or folder.stat().st_uid == uid:
        return
    for parent, folders, files in os.walk(folder):
        for name in folders + files:
            os.chown(Path(parent, name), uid, uid, follow_symlinks=False)
    os.chown(folder, uid, uid, follow_symlinks=False)
