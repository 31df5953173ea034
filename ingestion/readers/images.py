"""Photographs and scans, read by OCR. Each frame of a TIFF is a page."""

import warnings
from functools import partial
from pathlib import Path

from PIL import Image, ImageOps

from ingestion.extraction import Extraction, ReadError
from ingestion.readers import limits, progress
from ingestion.readers.archives import damaged
from ingestion.readers.characters import has_text
from ingestion.readers.pdf import ocr
from ingestion.readers.pdf.composing import compose
from ingestion.readers.pdf.pages import Page
from ingestion.readers.pdf.problems import report_problems

PIXELS = 80_000_000

# Pillow knows other formats, some of which it reads by starting another program.
FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF")

warnings.filterwarnings("ignore", module=r"PIL\.")


def read_image(path: Path) -> Extraction:
    with path.open("rb") as file:
        try:
            image = Image.open(file, formats=FORMATS)
            count = getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        except Image.DecompressionBombError:
            limits.check(PIXELS + 1, PIXELS, "pixels in one image")
            raise
        except Exception as error:
            raise damaged("its image cannot be opened") from error
        limits.check(count, limits.PAGES, "pages")
        pages = [_read_frame(image, index, count) for index in range(count)]
    if all(page.failed for page in pages):
        raise damaged("its image cannot be decoded")
    if not any(has_text(line.text) for page in pages for line in page.lines):
        raise ReadError(
            "OCR found no text in the image. If it has some, send a sharper scan.",
            code=ReadError.NO_TEXT,
        )
    problems = report_problems(pages)
    text, blocks = compose(pages, [])
    media_type = "image/jpeg" if image.format == "MPO" else f"image/{image.format}".lower()
    return Extraction(text, blocks, problems, media_type, None, count)


def _read_frame(image: Image.Image, index: int, count: int) -> Page:
    alive = partial(progress.report, index / count)
    alive()
    if (picture := frame_of(image, index)) is None:
        return Page(index + 1, failed=True)
    lines = ocr.recognise(picture, alive).lines
    return Page(index + 1, lines, pictured=not lines)


def frame_of(image: Image.Image, index: int) -> Image.Image | None:
    """None if it cannot be decoded."""
    try:
        image.seek(index)
        image.draft(None, (ocr.LONGEST_SIDE, ocr.LONGEST_SIDE))
        limits.check(image.width * image.height, PIXELS, "pixels in one image")
        return _as_shown(image)
    except ReadError:
        raise
    except Exception:
        # Pillow's decoders raise errors of every type.
        return None


def _as_shown(image: Image.Image) -> Image.Image:
    picture = ImageOps.exif_transpose(image)
    if picture.mode.startswith(("I", "F")):
        picture = picture.convert("F")
        brightest = max(picture.getextrema())
        scale = 255 / brightest if isinstance(brightest, float) and brightest > 0 else 1
        picture = picture.point(lambda value: value * scale).convert("L")
    transparent = picture.has_transparency_data
    picture = picture.convert("RGBA" if transparent else "L" if picture.mode in "1L" else "RGB")
    # A fax has half as many dots down the page as across it.
    across, down = (float(dots) for dots in image.info.get("dpi", (1, 1)))
    if 1.5 * down < across < 2.5 * down:
        picture = picture.resize((picture.width, round(picture.height * across / down)))
    picture.thumbnail((ocr.LONGEST_SIDE, ocr.LONGEST_SIDE))
    if transparent:
        return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
    return picture
