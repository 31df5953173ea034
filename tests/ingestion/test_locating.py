"""Quotes are found where the page's picture has their ink."""

from io import BytesIO

import pytest
from PIL import Image, ImageOps
from pypdf import PdfWriter
from pypdf.generic import RectangleObject

from ingestion import readers
from ingestion.pages.aligning import align
from ingestion.pages.locating import locate
from ingestion.pages.sheets import open_sheet
from tests.support.pdfs import HELVETICA, JAPANESE, make_pdf, new_pdf, picture_of, raw_pdf

TWICE = "The valve must be closed."


@pytest.fixture
def find(tmp_path):
    """Returns the boxes of a quote's last occurrence, and the page's picture."""

    def find(data, quote, stored=None):
        path = tmp_path / "file"
        path.write_bytes(data)
        extraction = readers.read(path, filename=None, content_type=None)
        text = stored or extraction.text
        start = text.rindex(quote)
        with open_sheet(path, extraction.media_type, 1, forms=False) as sheet:
            layout = locate(sheet, text, [])
            picture = sheet.picture(*map(round, sheet.size))
        return layout.boxes(range(start, start + len(quote))), picture

    return find


def edges(box, picture):
    left, top = box["left"] * picture.width, box["top"] * picture.height
    return left, top, left + box["width"] * picture.width, top + box["height"] * picture.height


def ink(picture):
    return ImageOps.invert(picture.convert("L")).point(lambda value: value > 60).getbbox()


def drawn(*texts):
    pdf = new_pdf()
    pdf.add_page()
    for x, y, text in texts:
        pdf.text(x, y, text)
    return bytes(pdf.output())


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize("crop", [None, (60, 400, 400, 790)])
def test_rotated_and_cropped_pages(find, rotation, crop):
    writer, written = PdfWriter(clone_from=BytesIO(drawn((100, 120, TWICE)))), BytesIO()
    writer.pages[0].rotate(rotation)
    if crop:
        writer.pages[0].cropbox = RectangleObject(crop)
    writer.write(written)
    [box], picture = find(written.getvalue(), TWICE)
    assert edges(box, picture) == pytest.approx(ink(picture), abs=5)


def test_a_sentence_in_both_columns_when_the_right_one_is_drawn_first(find):
    lines = [TWICE, "and this line goes on with more words", "until the paragraph comes to an end."]
    data = drawn(*((x, 100 + 14 * n, text) for x in (320, 50) for n, text in enumerate(lines)))
    [box], picture = find(data, TWICE)
    assert edges(box, picture)[:2] == pytest.approx((320, 90), abs=3)


def test_a_table_drawn_by_column(find):
    columns = {50: ["Pumps", "Valves", "Hoses"], 250: ["10", "10", "30"], 400: ["7", "7", "9"]}
    cells = [(x, 100 + 16 * n, cell) for x in columns for n, cell in enumerate(columns[x])]
    [box], picture = find(drawn(*cells), "10 7")
    assert edges(box, picture) == pytest.approx((250, 106, 406, 119), abs=3)


def test_a_column_name_that_wraps(find):
    rows = [("Part", "Units", "Unit"), ("name", "sold", "price"), *[("Pump", "10", "7")] * 3]
    places = (50, 250, 400)
    cells = [
        (x, 100 + 13 * n, row[at]) for n, row in enumerate(rows) for at, x in enumerate(places)
    ]
    boxes, picture = find(drawn(*cells), "Units sold")
    corners = [corner for box in boxes for corner in edges(box, picture)[:2]]
    assert corners == pytest.approx([250, 90, 250, 103], abs=3)


def test_a_broken_word_has_a_box_on_each_line(find):
    first = "The terms that follow are all part of the war-"
    data = drawn((50, 100, first), (50, 114, "ranty that comes with each of our pumps."))
    (head, tail), picture = find(data, "warranty")
    line_end = 50 + new_pdf().get_string_width(first)
    assert edges(head, picture)[::2] == pytest.approx((line_end - 21, line_end), abs=2)
    assert edges(tail, picture)[::2] == pytest.approx((50, 74), abs=2)


@pytest.mark.parametrize(("mapping", "word"), [("FB01", "field"), ("D835DC00", "𝐀eld")])
def test_one_glyph_for_several_code_units(find, mapping, word):
    [box], picture = find(raw_pdf("(#eld #eld)", mapping=mapping), word)
    left, _, right, _ = ink(picture)
    assert edges(box, picture)[::2] == pytest.approx(((left + right) / 2 + 2, right), abs=2)


def test_right_to_left_text_ends_on_the_left(find):
    hebrew = f"{HELVETICA}/Encoding<</Differences[97/afii57664/afii57665/afii57666/afii57667]>>"
    data = raw_pdf("(dcba)", font=f"{hebrew}/FirstChar 97/LastChar 100/Widths[500 500 500 500]")
    [box], picture = find(data, "גד")
    assert edges(box, picture)[::2] == pytest.approx((50, 62), abs=2)


def test_japanese(find):
    data = raw_pdf(f"<{'日本語の日本語'.encode('cp932').hex()}>", font=JAPANESE)
    [box], picture = find(data, "日本語")
    assert edges(box, picture)[::2] == pytest.approx((98, 134), abs=2)


@pytest.mark.parametrize(("angle", "form"), [(0, "PNG"), (90, "PDF")])
def test_scans(find, angle, form):
    def scan(text):
        return picture_of(text).rotate(angle, Image.BICUBIC, expand=True)

    written = BytesIO()
    scan("Returns are free. Returns are free.").save(written, form)
    [box], picture = find(written.getvalue(), "Returns are free.")
    wanted = list(ink(picture))
    # Sideways, the text runs upwards.
    start, end = (3, 1) if angle else (0, 2)
    wanted[start] = (wanted[start] + wanted[end]) / 2
    assert edges(box, picture) == pytest.approx(wanted, abs=12)


def test_text_that_is_not_on_the_page_has_no_boxes(find):
    data, stored = make_pdf([TWICE]), f"Colour: a shade of green\n\n{TWICE}"
    assert find(data, "a shade of green", stored)[0] == []
    assert len(find(data, TWICE, stored)[0]) == 1


def test_another_order_of_reading_keeps_repeated_sentences_apart():
    first, second = f"Before you start: {TWICE}", f"When it is all over, {TWICE}"
    pairs = align(first + second, second + first)
    assert pairs[first.index("valve")] == len(second) + first.index("valve")
    assert pairs[len(first) + second.index("valve")] == second.index("valve")
