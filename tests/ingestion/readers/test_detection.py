import gzip
import random
from io import BytesIO

import pytest
from PIL import Image

from ingestion.readers import detection, limits
from tests.support.documents import make_compound, zipped
from tests.support.pdfs import make_pdf


def picture(kind):
    output = BytesIO()
    Image.new("RGB", (4, 4)).save(output, kind)
    return output.getvalue()


UNREAD = {
    "ZIP": zipped({"notes.txt": "word/document.xml"}),
    "ODP": zipped({"mimetype": "application/vnd.oasis.opendocument.presentation"}),
    "PPT": make_compound({"PowerPoint Document": b""}),
    "MSG": make_compound({"__properties_version1.0": b""}),
    "compressed": gzip.compress(b"text"),
    "binary": random.Random(0).randbytes(4000),
}
KNOWN = [
    *((picture(k), detection.IMAGE) for k in ("PNG", "JPEG", "GIF", "TIFF", "BMP", "WEBP")),
    (zipped({"xl/workbook.xml": "", "xl/embeddings/word/document.xml": ""}), detection.WORKBOOK),
    (zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}), detection.WORKBOOK),
    (make_compound({"Workbook": b""}), detection.WORKBOOK),
    (rb"{\rtf1 text}", detection.RTF),
    (b"\xef\xbb\xbf\n<!DOCTYPE html><p>text", detection.HTML),
    (b"<table><tr><td>1</td></tr></table>", detection.HTML),
    (b"From: a@example.com\r\nMessage-ID: <1@a>\r\n\r\nText", detection.EMAIL),
    (b"To: All\nFrom: Al\nSubject: A memo\n\nText", detection.PLAIN),
    (b'{"a": 1}\n{"a": 2}\n', detection.JSON),
    (b"sku;price;stock\nA;1;2\nB;3;4\n", detection.DELIMITED),
]


@pytest.mark.parametrize(("data", "expected"), KNOWN, ids=[found.name for _, found in KNOWN])
@pytest.mark.parametrize("filename", [None, "a.doc"])
def test_the_content_decides(tmp_path, data, expected, filename):
    (tmp_path / "file").write_bytes(data)
    assert detection.detect(tmp_path / "file", filename, None) == expected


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
