import pytest

from ingestion.readers import read_text

SOURCE = """\
Guide
=====

## The *first* [step](http://example.com) &amp; `more`

```sh
# not a heading
```

- one
  - two

> # quoted

Fees
----

| sku | price |
|-----|-------|
| A   | 3     |
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_blocks_point_into_the_source(newline):
    source = SOURCE.replace("\n", newline)
    extraction = read_text(source)
    step, fees = ("Guide", "The first step & more"), ("Guide", "Fees")
    assert (extraction.text, extraction.title) == (source, "Guide")
    assert [
        (block.kind, source[block.start : block.end].split()[-1], block.heading_path)
        for block in extraction.blocks
    ] == [
        ("h", "=====", ("Guide",)),
        ("h", "`more`", step),
        ("code", "```", step),
        ("li", "one", step),
        ("li", "two", step),
        ("p", "quoted", step),
        ("h", "----", fees),
        ("th", "|-----|-------|", fees),
        ("tr", "|", fees),
    ]
    assert extraction.blocks[-1].columns == ("sku", "price")


@pytest.mark.parametrize(
    ("front", "title"),
    [
        ("---\ntitle: 1984\ntags: [a]\n---", "1984"),
        ('+++\r\ntitle = "Fees"\r\n+++', "Fees"),
        ('---\ntitle: "a\\0b"\n---', "a\ufffdb"),
        ("---\ntitle: not: valid\n---", None),
    ],
)
def test_front_matter_gives_the_title_and_is_not_a_heading(front, title):
    extraction = read_text(f"{front}\nText.")
    assert extraction.title == title
    assert [(block.kind, block.heading_path) for block in extraction.blocks] == [
        ("margin", ()),
        ("p", ()),
    ]


def test_a_lower_heading_is_not_the_title():
    assert read_text("## Install\n\nRun it.").title is None
