import os
import socket
import subprocess
import sys
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfWriter

from ingestion.extraction import ReadError
from ingestion.readers import images, progress
from ingestion.readers.images import read_image
from ingestion.readers.pdf import ocr
from tests.support.pdfs import new_pdf, picture_of

WRAPPED = "The warranty on the pump lasts for\ntwo years from delivery.\n\nReturns are free."
EXPECTED = "The warranty on the pump lasts for two years from delivery.\n\nReturns are free."


@pytest.fixture
def read_picture(tmp_path):
    def read_picture(picture, kind="PNG", **options):
        picture.save(tmp_path / "scan", kind, **options)
        return read_image(tmp_path / "scan")

    return read_picture


def test_ocr_is_not_loaded_with_the_readers():
    code = "import sys, ingestion.readers.images; assert 'rapidocr' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_paragraphs_are_read_with_no_network(read_picture, monkeypatch):
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("OCR used the network"))
    ocr._engine.cache_clear()
    assert read_picture(picture_of(WRAPPED)).text == EXPECTED
    assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"


@pytest.mark.parametrize("angle", [3, 90, 180, 270])
def test_a_scan_is_read_whichever_way_up(read_picture, angle):
    picture = picture_of(WRAPPED).rotate(angle, Image.BICUBIC, expand=True, fillcolor="white")
    assert read_picture(picture).text == EXPECTED


def test_exif_orientation_is_applied(read_picture):
    exif = Image.Exif()
    exif[0x0112] = 2
    mirrored = picture_of(WRAPPED).transpose(Image.FLIP_LEFT_RIGHT)
    assert read_picture(mirrored, "JPEG", exif=exif).text == EXPECTED


def test_black_text_on_a_transparent_ground(read_picture):
    picture = Image.new("RGBA", (700, 260))
    picture.putalpha(picture_of(WRAPPED).point(lambda value: 255 - value))
    assert read_picture(picture).text == EXPECTED


def test_each_frame_of_a_tiff_is_a_page(read_picture):
    deep = picture_of("Third page").convert("I").point(lambda value: value * 257).convert("I;16")
    rest = [picture_of(""), deep]
    extraction = read_picture(picture_of("First page"), "TIFF", save_all=True, append_images=rest)
    assert extraction.text == "First page\n\nThird page"
    assert [block.page for block in extraction.blocks] == [1, 3]
    assert "page 2" in extraction.warnings[0].message


def test_blank_and_huge_images_are_refused(read_picture, monkeypatch):
    with pytest.raises(ReadError) as blank:
        read_picture(picture_of(""))
    monkeypatch.setattr(images, "PIXELS", 1000)
    with pytest.raises(ReadError) as huge:
        read_picture(picture_of("Text"))
    assert (blank.value.code, huge.value.code) == ("NO_TEXT", "TOO_LARGE")


def test_a_rotated_scan_among_text_pages_is_read_with_progress(read_bytes):
    pdf = new_pdf()
    pdf.add_page()
    pdf.text(50, 50, "A typed page.")
    pdf.add_page(format=(252, 94))
    pdf.image(picture_of(WRAPPED), 0, 0, 252, 94)
    writer, output, seen = PdfWriter(clone_from=BytesIO(pdf.output())), BytesIO(), []
    writer.pages[1].rotate(90)
    writer.write(output)
    token = progress.listener.set(seen.append)
    try:
        extraction = read_bytes(output.getvalue())
    finally:
        progress.listener.reset(token)
    assert (extraction.text, extraction.warnings) == (f"A typed page.\n\n{EXPECTED}", ())
    assert len(seen) > 4
    assert seen == sorted(seen)
