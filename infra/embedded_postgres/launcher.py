"""Become a command that ends with its parent and, if asked, runs as another user. Linux only.

    launcher.py PARENT_PID DEATH_SIGNAL UID|- COMMAND...

This is a script because `preexec_fn` is unsafe in a process with threads. It runs without
site-packages, so it may import the standard library only.
"""

import ctypes
import os
import sys

_PR_SET_PDEATHSIG = 1
_PR_SET_SECUREBITS = 28
_PR_SET_NO_NEW_PRIVS = 38
_PR_CAP_AMBIENT = 47
_PR_CAP_AMBIENT_RAISE = 2
_SECBIT_NO_SETUID_FIXUP = 4
_CAP_DAC_OVERRIDE = 1
_CAPABILITY_VERSION_3 = 0x20080522


def _call(function: str, *arguments: object) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _prctl(option: int, first: int, second: int = 0) -> None:
    _call("prctl", option, *(ctypes.c_ulong(value) for value in (first, second, 0, 0)))


def _become(uid: int) -> None:
    """Give up root except for passing file permission checks.

    That lets Postgres reach binaries and data below a folder such as /root, which stays closed
    to everyone else. The narrower CAP_DAC_READ_SEARCH is missing from default containers.
    """
    # Without this bit, access(2), with which Postgres finds itself, ignores capabilities.
    _prctl(_PR_SET_SECUREBITS, _SECBIT_NO_SETUID_FIXUP)
    os.setgroups([])
    os.setgid(uid)
    os.setuid(uid)
    kept = 1 << _CAP_DAC_OVERRIDE
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION_3, 0)
    _call("capset", header, (ctypes.c_uint32 * 6)(kept, kept, kept, 0, 0, 0))
    _prctl(_PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE, _CAP_DAC_OVERRIDE)
    _prctl(_PR_SET_NO_NEW_PRIVS, 1)


def main() -> None:
    parent, death_signal, uid, *command = sys.argv[1:]
    if uid != "-":
        try:
            _become(int(uid))
        except OSError as error:
            sys.exit(
                f"Postgres cannot run as root, and this system forbids the switch to user {uid} "
                f"({error.strerror}). Run Citewell as an ordinary user."
            )
    # A change of user clears the death signal, so this comes second.
    _prctl(_PR_SET_PDEATHSIG, int(death_signal))
    if os.getppid() != int(parent):
        sys.exit(1)
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
