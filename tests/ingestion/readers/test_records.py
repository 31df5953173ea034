import pytest

from ingestion.chunking import chunk
from ingestion.extraction import ReadError
from ingestion.readers.delimited import looks_delimited, read_delimited
from ingestion.readers.json_records import looks_like_json, read_json

CLEAN = 'name,city,price\nMüller,"Köln, Süd","1,5"\nRenée,Orléans,2\n'
TEXT = "name | city | price\nMüller | Köln, Süd | 1,5\nRenée | Orléans | 2"


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "file").write_bytes(text.encode(encoding))
        return tmp_path / "file"

    return saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\r\n,,\r\n\r\n"),
        *(TEXT.replace(" | ", separator) for separator in ";\t|"),
        "sep=^\r\n" + TEXT.replace(" | ", "^"),
    ],
)
def test_every_way_of_saving_a_table_reads_the_same(saved, text, encoding):
    assert read_delimited(saved(text, encoding)).text == TEXT
    assert looks_delimited(text)


@pytest.mark.parametrize("title", ["Prices", "Prices,,", "Prices, March"])
def test_a_title_does_not_become_the_header(saved, title):
    found = read_delimited(saved(f"{title}\n\n{CLEAN}"))
    assert found.text.startswith("Prices")
    assert found.text.endswith(f"\n\n{TEXT}")
    assert found.blocks[-1].columns == ("name", "city", "price")


def test_ragged_rows_and_an_open_quote_lose_nothing(saved):
    found = read_delimited(saved('a,b\n1\n2,3,4\n"5,6\n7,8\n9,10\n'))
    assert found.text == 'a | b\n1\n2 | 3 | 4\n"5 | 6\n7 | 8\n9 | 10'


def test_a_late_chunk_has_whole_rows_and_the_column_names(saved):
    found = read_delimited(saved("sku,price\n" + "".join(f"S-{n},{n}.50\n" for n in range(200))))
    chunks = chunk(found.text, found.blocks, title=None, count_tokens=len, window=250)
    (late,) = (each for each in chunks if "S-180 " in found.text[each.start : each.end])
    assert late.context == "sku | price"
    assert set(found.text[late.start : late.end].split("\n")) <= set(found.text.split("\n"))


@pytest.mark.parametrize(
    "text",
    ["Well, yes.\nNo, thanks.\nOh, dear.", "a = 1;\nb = 2;\nc = 3;", "|a|b|\n|-|-|\n|1|2|", "Hi"],
)
def test_other_text_is_not_a_table(text):
    assert not looks_delimited(text)


def test_json_keeps_keys_and_exact_values(saved):
    text = '{"shop": "K\\u00f6ln", "items": [{"price": 1.10, "id": 12345678901234567890123, '
    text += '"tags": ["a", null], "parts": [{"n": 1e3}]}, {"sold": true, "sold": false}]}'
    assert read_json(saved(text)).text == (
        "shop: Köln\n\nitems.price: 1.10\nitems.id: 12345678901234567890123\n"
        "items.tags: a, null\nitems.parts[0].n: 1e3\n\nitems.sold: true\nitems.sold: false"
    )
    assert all(looks_like_json(text[:length]) for length in range(10, len(text) + 1))
    assert not any(map(looks_like_json, ["[link](url)", "[1, 2] are cited", "{name} is here"]))


def test_a_bad_line_of_json_lines_is_kept_with_a_warning(saved):
    found = read_json(saved('{"a": 1}\n{"a": oops\n{"a": "x\\u0000\\ud835"}\n'))
    assert found.text == 'a: 1\n\n{"a": oops\n\na: x\ufffd\ufffd'
    assert [warning.code for warning in found.warnings] == ["INVALID_JSON", "CHARACTERS_REPLACED"]


@pytest.mark.parametrize("depth", [150, 100_000])
def test_deep_json_is_refused(saved, depth):
    with pytest.raises(ReadError) as caught:
        read_json(saved("[" * depth + "1" + "]" * depth))
    assert caught.value.code == "TOO_LARGE"


def test_json_with_comments_and_trailing_commas(saved):
    text = '// Exported today\n[{"a": "x // y,]",},]'
    assert looks_like_json(text)
    assert read_json(saved(text)).text == "// Exported today\n\na: x // y,]"
