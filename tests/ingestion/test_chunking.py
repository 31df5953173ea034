import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from infra.models.local.word_pieces import count_word_pieces
from ingestion.chunking import chunk
from ingestion.extraction import Block, BlockKind
from ingestion.readers import read_text
from retrieval.indexed_text import indexed_text


def count_words(text):
    return len(text.split())


def cut(text, *, blocks=None, title=None, count=count_word_pieces, window=254):
    """Chunk the text, checking what holds for every input."""
    blocks = read_text(text).blocks if blocks is None else blocks
    chunks = chunk(text, blocks, title=title, count_tokens=count, window=window)
    position = 0
    for each in chunks:
        passage = text[each.start : each.end]
        assert position <= each.start < each.end
        assert passage == passage.strip()
        assert not text[position : each.start].strip()
        assert count(indexed_text("", each.context, passage)) <= window
        assert len(passage) <= 8 * window
        position = each.end
    assert not text[position:].strip()
    return [(text[each.start : each.end], each) for each in chunks]


def test_a_text_that_just_fits_stays_whole():
    assert (
        len(cut("One two three four. Five six.\n\nSeven eight.", count=count_words, window=8)) == 1
    )


@pytest.mark.parametrize("sentences", [21, 41, 61, 203])
def test_chunks_are_even_and_end_with_sentences(sentences):
    chunks = cut("The pump runs all day. " * sentences, count=count_words, window=100)
    assert len(chunks) == sentences // 20 + 1
    assert all(text.endswith("day.") and count_words(text) >= 50 for text, _ in chunks)


def test_a_cut_prefers_the_end_of_a_paragraph():
    first, second = "It is red. " * 14, "It is blue. " * 18
    chunks = cut(f"{first}\n\n{second}", count=count_words, window=60)
    assert [text for text, _ in chunks] == [first.strip(), second.strip()]


def test_chunks_stay_on_their_page():
    chunks = cut("One.\n\nTwo.", blocks=[Block(0, 4, page=1), Block(6, 10, page=3)])
    assert [(text, each.page) for text, each in chunks] == [("One.", 1), ("Two.", 3)]


def test_headings_start_chunks_and_give_context():
    text = "# Guide\n\n## Refunds\n\nAsk us.\n\n## Delivery\n\nTwo days.\n\n## Empty"
    assert [(text, each.context) for text, each in cut(text, title="guide")] == [
        ("# Guide\n\n## Refunds\n\nAsk us.", "guide > Refunds"),
        ("## Delivery\n\nTwo days.\n\n## Empty", "guide > Delivery"),
    ]


@pytest.mark.parametrize("words", [85, 95, 97, 99, 500])
def test_a_heading_stays_with_a_long_sentence(words):
    chunks = cut("# Long title\n\n" + "word " * words, count=count_words, window=100)
    assert chunks[0][0].startswith("# Long title\n\nword")


def test_a_cut_table_has_whole_rows_and_its_column_names():
    rows = [f"| SKU-{n}. Boxed. | {n}.50 |" for n in range(200)]
    chunks = cut("# Prices\n\n| sku | **price** |\n|---|---|\n" + "\n".join(rows))
    assert len(chunks) > 3
    assert rows[0] in chunks[0][0]
    for text, each in chunks[1:]:
        assert set(text.splitlines()) <= set(rows)
        assert each.context == "Prices\nsku | price"


def test_a_long_row_gives_up_context_to_stay_whole():
    row = "| " + "Go on. " * 22 + "| x |"
    text = f"| a | b |\n|---|---|\n{row}\n{row}"
    chunks = cut(text, title="A title of five words", count=count_words, window=50)
    assert [text for text, _ in chunks][1:] == [row, row]


def test_context_cannot_crowd_out_the_passage():
    headings = "".join(f"{'#' * level} {f'level{level} ' * 20}\n\n" for level in range(1, 7))
    _, last = cut(headings + "It is so. " * 200, title="Title " * 5000)[-1]
    assert count_word_pieces(last.context) <= 254 / 5
    assert last.context.startswith("Title")
    assert "level6" in last.context


@pytest.mark.parametrize(
    "unit", ["word ", "x", "保修期", "สวัสดีครับ", "a\n", "👩‍👩‍👧", ".", "e\u0301"]
)
def test_text_without_sentences_is_cut_evenly_with_linear_work(unit):
    counted = []

    def count(text):
        counted.append(len(text))
        return count_word_pieces(text)

    text = unit * (30_000 // len(unit))
    lengths = [len(passage) for passage, _ in cut(text, count=count)]
    assert min(lengths) > max(lengths) / 3
    assert sum(counted) < 10 * len(text)


@pytest.mark.parametrize("unit", ["word ", "👩‍👩‍👧", "e\u0301", "let x = 1\n"])
def test_words_lines_and_combined_characters_stay_whole(unit):
    for passage, _ in cut(unit * 2001):
        assert not passage.replace(unit.strip(), "").strip()


FRAGMENTS = ["# Head\n", "\n", "\r\n", "| a | b |\n", "|---|---|\n", "```\n", "- item\n", "> ", " "]
FRAGMENTS += [
    "It is so. ",
    "word " * 30,
    "日本" * 40,
    "===\n",
    "---\n",
    "\u2028",
    "[a]: b\n",
    "\x0c",
]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.sampled_from(FRAGMENTS) | st.text(max_size=5), max_size=30),
    st.none() | st.text(),
    st.sampled_from(
        [len, count_words, lambda text: len(text) // 3, lambda text: len(text) // 4 + 1]
    ),
    st.integers(4, 80),
)
def test_any_text_is_covered_by_chunks_that_fit(parts, title, count, window):
    text = read_text("".join(parts) + "x").text
    cut(text, title=title, count=count, window=window)
    cut(text, blocks=[], title=title, count=count, window=window)


def test_a_document_of_only_margins_keeps_them():
    assert len(cut("Page 1", blocks=[Block(0, 6, BlockKind.MARGIN, page=1)])) == 1


def test_no_chunk_crosses_a_sheet():
    chunks = cut("one\ntwo", blocks=[Block(0, 3, sheet="A"), Block(4, 7, sheet="B")])
    assert [(text, each.sheet) for text, each in chunks] == [("one", "A"), ("two", "B")]
