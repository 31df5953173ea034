import pytest

from ingestion.readers import limits
from tests.support.documents import make_docx, make_email, make_odt, paragraph, zipped


def forwarded(times, wrap=lambda message: message):
    message = make_email("Innermost")
    for index in range(times):
        message = make_email(attachments={"m.eml": wrap(message)}, subject=f"Fwd {index}")
    return bytes(message)


def entities(declarations):
    return make_docx(paragraph("&e9;"), prologue=f"<!DOCTYPE d [{declarations}]>")


LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
PARTS = b"Content-Type: multipart/mixed; boundary=%d\n\n--%d\n"
TOO_LARGE = {
    "times its size": lambda: zipped({"word/document.xml": b" " * 40_000_000}),
    "XML entities": lambda: entities(LAUGHS),
    "256 levels of nested markup": lambda: make_docx("<w:sdt>" * 300 + "</w:sdt>" * 300),
    "levels of nested markup": lambda: rb"{\rtf1" + b"{" * 100_000,
    "10,000 levels": lambda: b"<html>" + b"<div>" * 100_000,
    "attachments within attachments": lambda: forwarded(6),
    "5 levels of attachments": lambda: forwarded(6, bytes),
    "nested message parts": lambda: (
        b"MIME-Version: 1.0\n" + b"".join(PARTS % (n, n) for n in range(2000))
    ),
    "parts in one message": lambda: b"MIME-Version: 1.0\n" + PARTS % (1, 1) + b"\nx\n--1\n" * 2000,
}


@pytest.mark.parametrize("cause", TOO_LARGE)
def test_the_cause_is_named(refusal, cause):
    error = refusal(TOO_LARGE[cause]())
    assert error.code == "TOO_LARGE"
    assert cause in error.message


@pytest.mark.parametrize("limit", ["ARCHIVE_MEMBERS", "EXPANDED_BYTES", "PART_BYTES"])
def test_archive_limits(refusal, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert refusal(make_docx(paragraph("Text"))).code == "TOO_LARGE"


def test_attachments_share_the_limit_on_expansion(refusal, monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 5_000)
    files = {f"{n}.docx": make_docx(paragraph("x" * 2_000)) for n in range(3)}
    assert refusal(bytes(make_email(attachments=files))).code == "TOO_LARGE"


def test_spans_count_as_cells(refusal, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 1_000)
    table = b"<html><table>" + b"<tr><td colspan=999999999>a<td>b" * 3
    assert refusal(table).code == "TOO_LARGE"


def test_nesting_within_the_limits_is_read(read_bytes):
    assert "Innermost" in read_bytes(forwarded(5, bytes)).text
    cell = ("<w:tbl><w:tr><w:tc>", "</w:tc></w:tr></w:tbl>")
    assert read_bytes(make_docx(cell[0] * 82 + paragraph("Deep") + cell[1] * 82)).text == "Deep"
    lists = "<t:list>" * 250 + "<t:p>Deep</t:p>" + "</t:list>" * 250
    assert read_bytes(make_odt(lists)).text == "Deep"


def test_outside_files_are_not_read(read_bytes, refusal, tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY e9 "marker">')
    assert "marker" not in refusal(entities(f'<!ENTITY e9 SYSTEM "{outside.as_uri()}">')).message
    prologue = f'<!DOCTYPE d SYSTEM "{outside.as_uri()}">'
    assert read_bytes(make_docx(paragraph("Text&e9;"), prologue=prologue)).text == "Text"
