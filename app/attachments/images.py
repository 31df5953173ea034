"""Images as models take them."""

import io
from typing import BinaryIO

import PIL.Image
import PIL.ImageOps

from infra.errors import InvalidInputError, TooLargeError
from infra.models.chat import Image

_FORMATS = ["PNG", "JPEG", "WEBP", "GIF"]
_MOST_BYTES = 10 * 2**20
_MOST_PIXELS = 50_000_000
# Providers scale down to about this themselves.
_LONGEST_SIDE = 1568
_FAULTS = (OSError, ValueError, SyntaxError, EOFError, PIL.Image.DecompressionBombError)


def media_type(file: BinaryIO, size_bytes: int) -> str | None:
    """From the header alone. None if it is no image of ours."""
    try:
        image = PIL.Image.open(file, formats=_FORMATS)
        pixels, found = image.width * image.height, image.get_format_mimetype()
    except PIL.Image.DecompressionBombError:
        pixels, found = _MOST_PIXELS + 1, None
    except _FAULTS:
        return None
    finally:
        file.seek(0)
    if size_bytes > _MOST_BYTES:
        message = f"The image has {size_bytes} bytes, and the limit is {_MOST_BYTES}."
        raise TooLargeError(message, limit_bytes=_MOST_BYTES)
    if pixels > _MOST_PIXELS:
        raise InvalidInputError.at("file", f"is an image of more than {_MOST_PIXELS} pixels")
    return "image/jpeg" if found == "image/mpo" else found


def prepared(data: bytes) -> Image | None:
    """Upright, scaled down, and without metadata such as a place. None if it is damaged."""
    try:
        image: PIL.Image.Image = PIL.Image.open(io.BytesIO(data), formats=_FORMATS)
        if image.mode.startswith("I"):  # Sixteen bits of grey would all convert to white.
            image = image.point(lambda value: value / 256).convert("L")
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        upright = PIL.ImageOps.exif_transpose(image).convert("RGBA")
    except _FAULTS:
        return None
    flat, written = PIL.Image.new("RGB", upright.size, "white"), io.BytesIO()
    flat.paste(upright, mask=upright)
    flat.save(written, "JPEG", quality=90)
    return Image("image/jpeg", written.getvalue())
