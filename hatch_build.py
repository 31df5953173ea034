"""Builds the web app into every wheel, editable ones too. No bundle is committed."""

import subprocess
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WebAppHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        subprocess.run([sys.executable, "-B", "-m", "app.web.build"], cwd=self.root, check=True)
