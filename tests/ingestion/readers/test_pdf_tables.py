import pytest

from ingestion.chunking import chunk
from tests.support.pdfs import new_pdf

LEFT = ["The agency has found that a final", "action is needed in order to make"]
LEFT += ["each of the affected airplanes safe", "again, and that the work should be"]
RIGHT = ["done before the next flight of any", "airplane that is listed in the table"]
RIGHT += ["at the end of this notice, as well", "as of those that are built later on."]


@pytest.fixture
def pdf():
    pdf = new_pdf()
    pdf.add_page()
    return pdf


def draw(pdf, rows, top=100):
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            pdf.text(50 + 130 * column, top + 14 * number, cell)


def rows_of(extraction):
    return {extraction.text[b.start : b.end]: b.columns for b in extraction.blocks}


@pytest.mark.parametrize("drop", [0, 7])
@pytest.mark.parametrize("order", ["right first", "interleaved"])
def test_columns_are_read_in_order_however_they_are_drawn(read_bytes, pdf, order, drop):
    lines = [(50, 100 + 14 * n, text) for n, text in enumerate(LEFT)]
    lines += [(250, 100 + drop + 14 * n, text) for n, text in enumerate(RIGHT)]
    for line in sorted(lines, key=lambda at: at[1] if order == "interleaved" else -at[0]):
        pdf.text(*line)
    assert read_bytes(pdf.output()).text == " ".join(LEFT + RIGHT)


def test_a_footnote_follows_the_body_and_its_number_stands_apart(read_bytes, pdf):
    for x, y, size, text in [(50, 697, 5, "8"), (53, 700, 8, "MCAS is a function.")]:
        pdf.set_font(size=size)
        pdf.text(x, y, text)
    pdf.set_font(size=11)
    pdf.text(50, 100, "The 3M part is new.")
    assert read_bytes(pdf.output()).text == "The 3M part is new.\n\n8 MCAS is a function."


def test_year_headers_reach_past_the_labels_of_groups(read_bytes, pdf):
    rows = [("", "2022", "2021"), ("Revenue", "$ 860", "$ 790"), ("Costs:",)]
    draw(pdf, [*rows, ("Interest", "(35)", "(25)")])
    assert rows_of(read_bytes(pdf.output()))["Interest (35) (25)"] == ("2022", "2021")


def test_wrapped_names_are_carried_over_pages_and_dates_are_not_names(read_bytes, pdf):
    rows = [(f"07/0{n}/2015", "08/01/2015", f"Shop {n} closed") for n in range(1, 9)]
    draw(pdf, [("Notice", "Effective", "Name of"), ("date", "date", "company"), *rows[:4]])
    pdf.add_page()
    draw(pdf, rows[4:])
    found = rows_of(read_bytes(pdf.output()))
    assert "Notice date Effective date Name of company" in found
    names = ("Notice date", "Effective date", "Name of company")
    assert {found[" ".join(row)] for row in rows} == {names}


def test_a_table_drawn_wholly_by_column_keeps_its_rows(read_bytes, pdf):
    rows = [("Item", "Price"), ("Bolt", "12"), ("Nut", "7"), ("Washer", "3")]
    for column in (1, 0):
        draw(pdf, [("",) * column + (row[column],) for row in rows])
    assert read_bytes(pdf.output()).text == "Item Price\nBolt 12\nNut 7\nWasher 3"


def test_running_footers_leave_the_passages_and_invoice_numbers_stay(read_bytes):
    pdf = new_pdf()
    for number in range(1, 5):
        pdf.add_page()
        draw(pdf, [(f"Invoice {1040 + number}",), *((line,) for line in LEFT)])
        pdf.text(50, 820, f"Acme Ltd, page {number}")
    found = read_bytes(pdf.output())
    chunks = chunk(found.text, found.blocks, title=None, count_tokens=len, window=500)
    passages = " ".join(found.text[each.start : each.end] for each in chunks)
    assert "Acme" in found.text
    assert "Acme" not in passages
    assert "Invoice 1043" in passages
