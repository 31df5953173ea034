"""Finds the blocks of code in the README and the docs."""

import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

TOP = Path(__file__).parents[2]
# Any other block, even one that names no language, counts as something that a reader would run.
_NOT_COMMANDS = ("csv", "json", "jsonl", "mermaid", "nginx", "promql", "text", "toml", "yaml")


@dataclass(frozen=True)
class Command:
    text: str
    shown: str
    """What the page says that it prints, if anything."""


@dataclass(frozen=True)
class Block:
    page: str
    language: str
    text: str

    def is_named_by(self, page: str, start: str) -> bool:
        return self.page == page and self.text.removeprefix("$ ").startswith(start)

    def commands(self) -> list[Command]:
        """A line goes on after a backslash. In a console block, lines with no `$` are output."""
        lines = re.findall(r"(?:.*\\\n)*.*\n", self.text)
        if self.language != "console":
            return [Command(line.strip(), "") for line in lines if line.strip()]
        assert lines[0].startswith("$ "), f"a console block of {self.page} starts with no command"
        found: list[Command] = []
        for line in lines:
            if line.startswith("$ "):
                found.append(Command(line[2:].strip(), ""))
            else:
                found[-1] = Command(found[-1].text, found[-1].shown + line)
        return found


def blocks_in(page: str, markdown: str) -> list[Block]:
    return [
        Block(page, token.info.strip(), token.content)
        for token in MarkdownIt().parse(markdown)
        if token.type in ("fence", "code_block") and token.info.strip() not in _NOT_COMMANDS
    ]


def all_blocks() -> list[Block]:
    pages = [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))]
    return [
        block
        for page in pages
        for block in blocks_in(str(page.relative_to(TOP)), page.read_text(encoding="utf-8"))
    ]
