"""Builds small PDFs for tests."""

from collections.abc import Sequence
from io import BytesIO

from fpdf import FPDF
from PIL import Image, ImageDraw, ImageFont
from pypdf import PdfWriter

HELVETICA = "/Subtype/Type1/BaseFont/Helvetica"
JAPANESE = (
    "/Subtype/Type0/BaseFont/MS-Gothic/Encoding/90ms-RKSJ-H/DescendantFonts[<</Type/Font"
    "/Subtype/CIDFontType2/BaseFont/MS-Gothic"
    "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]"
)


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


def raw_pdf(shown, *, font=HELVETICA, mapping="", catalog="", page="", extra="null", kids="3 0 R"):
    """Return a page that shows one string. `mapping` is what the font says `#` stands for."""

    def stream(content):
        return f"<</Length {len(content)}>>\nstream\n{content}\nendstream"

    unicode = "/ToUnicode 6 0 R" if mapping else ""
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {kids.count('R')}>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R"
        f"/Resources<</Font<</F 5 0 R>>>>{page}>>",
        stream(f"BT /F 12 Tf 50 700 Td {shown} Tj ET"),
        f"<</Type/Font{font}{unicode}>>",
        stream(
            "begincmap\n1 begincodespacerange\n<00> <FF>\nendcodespacerange\n"
            f"1 beginbfchar\n<23> <{mapping}>\nendbfchar\nendcmap"
        ),
        extra,
    ]
    body, table = "%PDF-1.7\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    return f"{body}{table}trailer\n<</Size 8/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF".encode()
