"""Builds small PDFs for tests."""

from collections.abc import Sequence
from io import BytesIO

from fpdf import FPDF
from PIL import Image, ImageDraw, ImageFont
from pypdf import PdfWriter


def new_pdf() -> FPDF:
    pdf = FPDF(unit="pt")
    pdf.core_fonts_encoding = "cp1252"
    pdf.set_font("Helvetica", size=11)
    return pdf


def make_pdf(pages: Sequence[str | None], *, title: str | None = None) -> bytes:
    """Return a PDF with a page for each text (cp1252), wrapped. None is an image-only page."""
    pdf = new_pdf()
    if title:
        pdf.set_title(title)
    for text in pages:
        pdf.add_page()
        if text is None:
            pdf.image(Image.linear_gradient("L"), 0, 0, pdf.w, pdf.h)
        else:
            pdf.multi_cell(0, 14, text, align="L")
    if pdf.pages_count != len(pages):
        raise ValueError("A text is too long for one page.")
    return bytes(pdf.output())


def encrypt_pdf(data: bytes, *, user_password: str, algorithm: str = "AES-256") -> bytes:
    """With an empty `user_password`, the PDF has only an owner's password and opens freely."""
    writer = PdfWriter(clone_from=BytesIO(data))
    writer.encrypt(user_password, "x", algorithm=algorithm)
    output = BytesIO()
    writer.write(output)
    return output.getvalue()


def picture_of(text: str, size: tuple[int, int] = (700, 260)) -> Image.Image:
    picture = Image.new("L", size, "white")
    font = ImageFont.load_default(28)
    ImageDraw.Draw(picture).multiline_text((30, 30), text, "black", font, spacing=10)
    return picture
