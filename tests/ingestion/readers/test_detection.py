import gzip
import random
import zipfile
from io import BytesIO

import pytest
from PIL import Image

from ingestion.readers import limits
from tests.support.pdfs import make_pdf


def zipped(member):
    output = BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr(member, "content")
    return output.getvalue()


def picture(kind):
    output = BytesIO()
    Image.new("RGB", (4, 4)).save(output, kind)
    return output.getvalue()


UNREAD = {
    "DOCX": zipped("word/document.xml"),
    "XLSX": zipped("xl/workbook.xml"),
    "ZIP": zipped("notes.txt"),
    "compressed": gzip.compress(b"text"),
    "RTF": rb"{\rtf1 text}",
    "HTML": b"\xef\xbb\xbf\n<!DOCTYPE html><p>text",
    "EML": b"From: a@example.com\r\nMIME-Version: 1.0\r\n\r\ndGV4dA==",
    "binary": random.Random(0).randbytes(4000),
    **{kind: picture(kind) for kind in ("PNG", "JPEG", "GIF", "TIFF", "BMP")},
}


@pytest.mark.parametrize("name", UNREAD)
def test_other_formats_are_refused_by_name(refusal, name):
    error = refusal(UNREAD[name], "notes.txt")
    assert error.code == "UNSUPPORTED_FORMAT"
    assert name in error.message


@pytest.mark.parametrize("prefix", [b"", b"\r\nstray bytes\r\n"])
def test_a_pdf_is_known_by_its_content(read_bytes, prefix):
    assert read_bytes(prefix + make_pdf(["Hello."]), "a.txt", "text/plain").text == "Hello."


@pytest.mark.parametrize(
    ("data", "filename", "content_type", "expected"),
    [
        (b"Just text.", "a.pdf", "application/pdf", "text/plain"),
        (b"A PDF opens with %PDF-1.7\nand then 1 0 obj.", None, None, "text/plain"),
        (b"BMW and MZ make motorcycles.", None, None, "text/plain"),
        (b"# comment\nText.", "a.txt", None, "text/plain"),
        (b"# Title\nText.", "README", "application/octet-stream", "text/markdown"),
        (b"Just text.", "A.MD", "text/plain", "text/markdown"),
        (b"Just text.", None, "text/markdown; charset=utf-8", "text/markdown"),
    ],
)
def test_names_only_break_ties(read_bytes, data, filename, content_type, expected):
    assert read_bytes(data, filename, content_type).media_type == expected


@pytest.mark.parametrize("limit", ["FILE_BYTES", "TEXT_BYTES", "PAGES", "TEXT_CHARACTERS"])
def test_limits(refusal, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    data = b"Text." if limit == "TEXT_BYTES" else make_pdf(["One.", "Two."])
    assert refusal(data).code == "TOO_LARGE"
