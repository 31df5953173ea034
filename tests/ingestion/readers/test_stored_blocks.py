import json

from ingestion.extraction import Block, BlockKind, dump_blocks, load_blocks

BLOCKS = (
    Block(0, 5, BlockKind.HEADING, 1, ("Fees",)),
    Block(7, 9, BlockKind.PARAGRAPH, 1, ("Fees",)),
    Block(10, 20, BlockKind.TABLE_ROW, None, (), ("sku", "price")),
)
# Databases hold this form, so every release has to load it.
STORED = """[[0, 5, "h", {"page": 1, "heading_path": ["Fees"]}], [7, 9, "p"],
    [10, 20, "tr", {"page": null, "heading_path": [], "columns": ["sku", "price"]}]]"""


def test_the_stored_form_is_stable():
    assert dump_blocks(BLOCKS) == json.loads(STORED)
    assert load_blocks(json.loads(STORED)) == BLOCKS


def test_additions_by_a_later_release_are_ignored():
    assert load_blocks([[0, 5, "new", {"page": 2, "new": 1}, "more"]]) == (Block(0, 5, page=2),)
