import io

import PIL.Image


def picture(size=(8, 4), form="PNG", **saving):
    written = io.BytesIO()
    PIL.Image.new("RGB", size, "red").save(written, form, **saving)
    return written.getvalue()
