from itertools import product

import pytest

from ingestion.readers.pdf.joining import LineJoiner
from ingestion.readers.pdf.lines import Line
from tests.support.pdfs import make_pdf, new_pdf

PROSE = "The Federal Aviation Administration wrote to Ada King in New York about the Model 7. " * 4
PROSE += "That was all."


@pytest.fixture
def pdf():
    pdf = new_pdf()
    pdf.add_page()
    return pdf


def blocks(extraction):
    return [(block.kind, extraction.text[block.start : block.end]) for block in extraction.blocks]


def write(pdf, text, size=11, style=""):
    pdf.set_font(size=size, style=style)
    pdf.multi_cell(0, size * 1.25, text, align="L", new_x="LMARGIN", new_y="NEXT")


@pytest.mark.parametrize("separator", ["\n", "\n\n"])
def test_lines_are_reflowed_into_paragraphs(read_bytes, separator):
    assert read_bytes(make_pdf([PROSE + separator + PROSE])).text == f"{PROSE}\n\n{PROSE}"


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_rotated_text_is_reflowed(read_bytes, pdf, angle):
    with pdf.rotation(angle, 300, 300):
        write(pdf, PROSE)
    assert read_bytes(pdf.output()).text == PROSE


def test_a_sentence_runs_on_into_the_next_column(read_bytes, pdf):
    pdf.text(50, 686, "The agency has found that a final")
    pdf.text(50, 700, "action is needed in order to address")
    pdf.text(320, 50, "the unsafe condition.")
    assert len(read_bytes(pdf.output()).blocks) == 1


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("It follows a disci-\nplined process.", "a disciplined process"),
        ("It was made for stay-at-\nhome parents.", "stay-at-home"),
        ("Each co-owner may tell a co-\nowner so.", "a co-owner so"),
        ("It applies to all of the non-\nEuropean states.", "non-European"),
        ("It covers both the short-\nand long-term debt.", "short- and long-term"),
        ("It replaces the older AD 2018–\n23–51 in full.", "AD 2018-23-51 in"),
        ("It replaces the older part PPR-\n9087 in full.", "PPR-9087"),
        ("It is on the web at https://\nwww.example.com now.", "https://www.example.com now"),
        ("It is at https://example.com/\nand in print.", "com/ and"),
        ("It was late – very late –\nand it was cold.", "late – very late – and"),
    ],
)
def test_line_endings(read_bytes, lines, expected):
    assert expected in read_bytes(make_pdf([lines])).text


def test_unspaced_scripts_are_joined_without_a_space():
    lines = [Line("本产品保修"), Line("期为两年")]
    assert LineJoiner(lines).join(lines) == "本产品保修期为两年"


def test_list_items_keep_their_lines(read_bytes):
    items = f"• {PROSE}\n• a pen\n1. Open it\n2. Close it"
    assert read_bytes(make_pdf([f"Bring these:\n{items}"])).text == f"Bring these:\n\n{items}"


@pytest.mark.parametrize("by_column", [False, True])
def test_table_rows_keep_their_lines(read_bytes, pdf, by_column):
    rows = [(f"07/0{n}/2015", f"Company {n}", f"{n}00", f"{n}.5") for n in range(1, 8)]
    cells = list(product(range(len(rows)), range(4)))
    for row, column in sorted(cells, key=lambda cell: by_column and cell[1] > 0):
        pdf.text(50 + 120 * column, 50 + 14 * row, rows[row][column])
    assert read_bytes(pdf.output()).text == "\n".join(" ".join(row) for row in rows)


def test_headings_are_found_by_their_type(read_bytes, pdf):
    write(pdf, "Handbook", 20)
    for heading in ("Refunds", "Delivery"):
        write(pdf, heading, style="B")
        write(pdf, PROSE)
    extraction = read_bytes(pdf.output())
    assert blocks(extraction)[:3] == [("h", "Handbook"), ("h", "Refunds"), ("p", PROSE)]
    assert extraction.blocks[-1].heading_path == ("Handbook", "Delivery")


def test_headings_are_found_by_the_outline(read_bytes, pdf):
    for level, heading in enumerate(["Terms", "Refunds"]):
        pdf.start_section(heading, level)
        write(pdf, f"{level + 1}.1 {heading}\n{PROSE}")
    assert read_bytes(pdf.output()).blocks[-1].heading_path == ("1.1 Terms", "2.1 Refunds")


def test_running_headers_are_margins_and_chapter_titles_are_not(read_bytes):
    pdf = new_pdf()
    for number in range(1, 5):
        pdf.add_page()
        write(pdf, f"Chapter {number}", 18)
        write(pdf, PROSE)
        pdf.text(50, 820, f"Annual report, page {number}")
    assert [kind for kind, _ in blocks(read_bytes(pdf.output()))] == ["h", "p", "margin"] * 4
