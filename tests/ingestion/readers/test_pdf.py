import random
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from pypdf import PdfWriter

from ingestion.extraction import ReadError
from ingestion.readers import read
from tests.support.pdfs import JAPANESE, encrypt_pdf, make_pdf, raw_pdf


def test_pages_and_title(read_bytes):
    extraction = read_bytes(make_pdf(["One.", "", "Three."], title="Handbook"))
    assert [(extraction.text[b.start : b.end], b.page) for b in extraction.blocks] == [
        ("One.", 1),
        ("Three.", 3),
    ]
    assert (extraction.title, extraction.page_count, extraction.warnings) == ("Handbook", 3, ())


@pytest.mark.parametrize("title", ["Untitled", "Microsoft Word - a.doc", "draft.indd", "0007-23"])
def test_placeholder_titles_are_dropped(read_bytes, title):
    assert read_bytes(make_pdf(["One."], title=title)).title is None


@pytest.mark.parametrize("algorithm", ["RC4-128", "AES-128", "AES-256"])
def test_only_a_user_password_locks_a_file(read_bytes, refusal, algorithm):
    data = make_pdf(["Open to all."], title="Notice")
    extraction = read_bytes(encrypt_pdf(data, user_password="", algorithm=algorithm))
    assert (extraction.text, extraction.title) == ("Open to all.", "Notice")
    locked = encrypt_pdf(data, user_password="secret", algorithm=algorithm)
    assert refusal(locked).code == "PASSWORD_REQUIRED"


def test_a_scan_is_refused_naming_ocr(refusal):
    error = refusal(make_pdf([None]))
    assert error.code == "NO_TEXT"
    assert "OCR" in error.message


def test_scanned_pages_among_text_are_named(read_bytes):
    (warning,) = read_bytes(make_pdf([None, "Text.", None, None])).warnings
    assert warning.code == "PAGE_WITHOUT_TEXT"
    assert "pages 1, 3-4" in warning.message


def test_a_broken_page_is_named(read_bytes):
    extraction = read_bytes(raw_pdf("(Text.)", kids="3 0 R 7 0 R"))
    (warning,) = extraction.warnings
    assert (extraction.text, warning.code) == ("Text.", "PAGE_UNREADABLE")
    assert "page 2" in warning.message


def test_damaged_and_pageless_files_are_corrupt(refusal):
    empty = BytesIO()
    PdfWriter().write(empty)
    assert refusal(make_pdf(["Text."])[:200]).code == "CORRUPT_FILE"
    assert refusal(empty.getvalue()).code == "CORRUPT_FILE"


@pytest.mark.parametrize(
    ("mapping", "word"),
    [
        ("FB01", "office"),
        ("00B2", "of²ce"),
        ("D83DDE00", "of😀ce"),
        ("E000", "of\ufffdce"),
        ("D835", "of\ufffdce"),
        ("0000", "of\ufffdce"),
    ],
)
def test_glyphs_are_repaired_or_flagged(read_bytes, mapping, word):
    extraction = read_bytes(raw_pdf("(The of#ce is open every day of the week.)", mapping=mapping))
    assert extraction.text == f"The {word} is open every day of the week."
    assert [w.code for w in extraction.warnings] == ["UNKNOWN_GLYPHS"] * ("\ufffd" in word)


def test_a_font_of_unknown_glyphs_is_no_text(refusal):
    assert refusal(raw_pdf("(#####)", mapping="E000")).code == "NO_TEXT"


def test_a_symbol_bullet_is_a_bullet(read_bytes):
    extraction = read_bytes(raw_pdf("(# An item)", mapping="F0B7"))
    assert (extraction.text, extraction.warnings) == ("• An item", ())


def test_a_japanese_font_without_a_unicode_map(read_bytes):
    assert (
        read_bytes(raw_pdf(f"<{'日本語'.encode('cp932').hex()}>", font=JAPANESE)).text == "日本語"
    )


@pytest.mark.parametrize(("flags", "expected"), [(0, "Form\n\nName: Ada"), (1 << 13, "Form")])
def test_form_values_are_read_unless_they_are_passwords(read_bytes, flags, expected):
    data = raw_pdf(
        "(Form)",
        catalog="/AcroForm<</Fields[7 0 R]>>",
        page="/Annots[7 0 R]",
        extra=f"<</Subtype/Widget/FT/Tx/Ff {flags}/T(Name)/V(Ada)/Rect[0 0 9 9]>>",
    )
    assert read_bytes(data).text == expected


def test_threads_read_at_once(tmp_path):
    def read_number(number):
        return read(tmp_path / str(number % 4), filename=None, content_type=None).text

    for number in range(4):
        (tmp_path / str(number)).write_bytes(make_pdf([f"File {number}."] * 5))
    with ThreadPoolExecutor(8) as pool:
        texts = list(pool.map(read_number, range(40)))
    assert texts == ["\n\n".join([f"File {number % 4}."] * 5) for number in range(40)]


def test_mutated_files_give_text_or_a_coded_error(read_bytes):
    generator = random.Random(0)
    for original in (make_pdf(["Some text. " * 30, "More."]), raw_pdf("(a#b)", mapping="FB01")):
        for _ in range(100):
            data = bytearray(original)
            for _ in range(generator.randint(1, 6)):
                data[generator.randrange(len(data))] = generator.randrange(256)
            try:
                text = read_bytes(data).text
            except ReadError:
                continue
            assert text.strip()
            assert b"\x00" not in text.encode()
