"""Finds the programs that tests run beside the service, such as nginx and Chromium."""

import os
import shutil
import sysconfig

import pytest


def require_program(*names, package):
    """Return the path of the first of `names` that is installed.

    With none, skip the test and name the Debian `package` to install. In CI, fail it.
    """
    # Debian keeps servers off an ordinary user's PATH, and a wheel may bring one into the venv.
    folders = os.pathsep.join([*os.get_exec_path(), "/usr/sbin", sysconfig.get_path("scripts")])
    for name in names:
        if path := shutil.which(name, path=folders):
            return path
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    return give_up(f"{names[0]} is not installed. On Debian: apt-get install {package}")
