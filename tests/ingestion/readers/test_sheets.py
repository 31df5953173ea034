from datetime import date, datetime

import pytest

from ingestion.extraction import ReadError
from ingestion.readers.sheets import read_workbook
from ingestion.readers.sheets.values import show
from tests.support.workbooks import make_ods, make_xls, make_xlsx, ods_row

both = pytest.mark.parametrize("make", [make_xlsx, make_xls])


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "book").write_bytes(data)
        return read_workbook(tmp_path / "book")

    return read


def rows_of(found):
    return [(found.text[b.start : b.end], b.columns) for b in found.blocks if b.kind == "tr"]


@both
def test_a_merged_value_is_carried_down(read, make):
    found = read(make([["City", "Sold"], ["Taiyuan", 480], [None, 350]], merges=[(1, 0, 2, 0)]))
    assert found.text == "Sales\n\nCity | Sold\nTaiyuan | 480\nTaiyuan | 350"
    assert {block.sheet for block in found.blocks} == {"Sales"}
    (warning,) = found.warnings
    assert (warning.code, "Salaries" in warning.message) == ("HIDDEN_SHEETS", True)


@both
def test_values_read_as_they_are_shown(read, make):
    row = [
        (date(2018, 9, 20), "d/m/yy"),
        (datetime.fromisoformat("2020-01-02 03:04"), "d/m/yy h:mm"),
    ]
    row += [(0.155, "0.0%"), (1234.5, '"$"#,##0.00'), (501, "00000"), 0.1 + 0.2, True]
    expected = "2018-09-20 | 2020-01-02 03:04:00 | 15.5% | $1,234.50 | 00501 | 0.3 | TRUE"
    assert rows_of(read(make([row]))) == [(expected, ())]


@pytest.mark.parametrize(
    ("value", "code", "expected"),
    [
        (-1200, "#,##0_);[Red](#,##0)", "(1,200)"),
        (-5, "0;[Red]0", "-5"),
        (2.5, "0", "3"),
        (9.9, "#,##0.00\\ [$€-407]", "9.90 €"),
        (1500000, '0.0,,"M"', "1500000"),
        (12345, "0.00E+00", "12345"),
        (1e300, "0.00", "1e+300"),
    ],
)
def test_number_formats(value, code, expected):
    assert show(value, code) == expected


@both
def test_titles_gaps_and_several_tables(read, make):
    rows = [["Stock"], [], ["sku", "price"], [], ["a", 1], [], ["b", 2], ["c", 3], []]
    found = read(make([*rows, ["Staff"], ["name", "age"], ["Ada", 36]], merges=[(0, 0, 0, 1)]))
    stock = [(row, ("sku", "price")) for row in ("a | 1", "b | 2", "c | 3")]
    assert rows_of(found) == [*stock, ("Ada | 36", ("name", "age"))]
    assert found.blocks[-1].heading_path == ("Sales", "Staff")


def test_tables_side_by_side_are_parted_and_a_spacer_parts_nothing(read):
    rows = [["a", "b", None, "c", "d"], [1, 2, None, 3, 4]]
    assert rows_of(read(make_xlsx(rows))) == [("1 | 2 | 3 | 4", tuple("abcd"))]
    assert rows_of(read(make_xlsx([*rows, [5, 6]])))[-1] == ("3 | 4", ("c", "d"))


def test_a_far_table_is_read_and_a_vast_range_is_refused(read):
    assert read(make_xlsx([["far", 1]], origin=(1_000_000, 16_000))).text.endswith("far | 1")
    for data in (
        make_xlsx([["near"]], extra=[(1_000_000, 16_000, "far", "General")]),
        make_ods(ods_row(("x", 'table:number-columns-repeated="16000"'), repeat=1_000_000)),
    ):
        with pytest.raises(ReadError) as caught:
            read(data)
        assert caught.value.code == "TOO_LARGE"


def test_an_open_document_sheet(read):
    rows = ods_row("City", "Day") + ods_row(
        ("Taiyuan", 'table:number-rows-spanned="2"'), ("20/9/18", 'office:date-value="2018-09-20"')
    )
    rows += ods_row("", "15%") + ods_row(("", 'table:number-columns-repeated="999"'), repeat=10**6)
    assert read(make_ods(rows)).text == "Sales\n\nCity | Day\nTaiyuan | 2018-09-20\nTaiyuan | 15%"
