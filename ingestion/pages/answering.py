"""What a parser process does when it is asked about a page."""

import base64
import math
from io import BytesIO
from pathlib import Path

from ingestion.pages.locating import locate
from ingestion.pages.sheets import Sheet, open_sheet
from ingestion.parsing.messages import Message

_MOST_PIXELS_HIGH = 4000


def answer(request: Message) -> Message:
    path, drawing = Path(request["path"]), "width" in request
    with open_sheet(path, request["media_type"], request["page"], forms=drawing) as sheet:
        if drawing:
            return {"picture": base64.b64encode(_webp(sheet, request["width"])).decode()}
        return vars(locate(sheet, request["text"], request["margins"]))


def _webp(sheet: Sheet, wanted: int) -> bytes:
    across, down = sheet.size
    scale = min(wanted / across, _MOST_PIXELS_HIGH / down)
    picture = sheet.picture(
        max(1, round(across * scale)), max(1, min(math.ceil(down * scale), _MOST_PIXELS_HIGH))
    )
    written = BytesIO()
    picture.save(written, "WEBP", quality=85, method=0)
    return written.getvalue()
