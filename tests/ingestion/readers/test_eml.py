import base64

import pytest

from tests.support.documents import make_docx, make_email, make_pptx, paragraph, shape
from tests.support.pdfs import make_pdf


def test_headers_and_one_alternative(read_bytes):
    found = read_bytes(bytes(make_email("Plain words", "<p>Rich words</p>", subject="价格")))
    assert found.text == "From: Zoë <zoe@example.com>\nSubject: 价格\n\nRich words"
    assert (found.title, found.media_type) == ("价格", "message/rfc822")


def test_an_empty_alternative_is_passed_over(read_bytes):
    assert read_bytes(bytes(make_email("Plain", "<img src=x>"))).text.endswith("\n\nPlain")


def test_attachments_are_read_recursively(read_bytes):
    inner = make_email(
        "Inner", attachments={"报告.docx": make_docx(paragraph("Deep"))}, subject="Re"
    )
    files = {"a.pdf": make_pdf(["Printed."]), "b.pptx": make_pptx(shape("Shown")), "c.eml": inner}
    found = read_bytes(bytes(make_email(attachments=files)))
    paths = {found.text[block.start : block.end]: block.heading_path for block in found.blocks}
    assert paths["Printed."] == ("Attachment: a.pdf",)
    assert paths["Deep"] == ("Attachment: c.eml", "Attachment: 报告.docx")
    assert {block.page for block in found.blocks} == {None}


def test_an_unreadable_attachment_is_a_warning(read_bytes):
    files = {"bad.docx": make_docx("<broken"), "good.md": b"Readable."}
    found = read_bytes(bytes(make_email(attachments=files)))
    (warning,) = found.warnings
    assert warning.code == "ATTACHMENT_UNREADABLE"
    assert "bad.docx" in warning.message
    assert found.text.endswith("Readable.")


def test_an_attached_message_in_base64(read_bytes):
    head = b"MIME-Version: 1.0\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    assert read_bytes(head + base64.encodebytes(bytes(make_email("Inner")))).text.endswith("Inner")


@pytest.mark.parametrize(("encoding", "label"), [("gbk", "gb2312"), ("utf-8", "no-such")])
def test_raw_headers_and_bodies(read_bytes, encoding, label):
    source = f"From: a@b.c\nSubject: 保修\nContent-Type: text/plain; charset={label}\n\n两年"
    assert read_bytes(source.encode(encoding)).text == "From: a@b.c\nSubject: 保修\n\n两年"


def test_flowed_lines_are_joined(read_bytes):
    source = b"From: a@b.c\r\nContent-Type: text/plain; format=flowed\r\n\r\nOne \r\nline."
    assert read_bytes(source).text.endswith("One line.")


def test_an_encrypted_message_is_refused(refusal):
    source = b"MIME-Version: 1.0\nContent-Type: application/pkcs7-mime\n\nMIAG"
    assert refusal(source).code == "PASSWORD_REQUIRED"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_marks_padding_and_colours_are_not_text(read_bytes, encoding):
    source = "MIME-Version: 1.0\n\n\x1b[32mPassed\x1b[0m\x00\nin full."
    assert read_bytes(source.encode(encoding)).text == "Passed\nin full."


def test_a_bounce_keeps_its_status(read_bytes):
    head = b"MIME-Version: 1.0\nContent-Type: message/delivery-status\n\n"
    assert read_bytes(head + b"Action: failed\n\nStatus: 5.1.1\n").text.endswith("Status: 5.1.1")
