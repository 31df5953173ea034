"""Files inside files. One that cannot be read is a warning on the document that holds it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ingestion import readers
from ingestion.extraction import ReadError, ReadWarning
from ingestion.readers import limits
from ingestion.readers.characters import make_storable
from ingestion.readers.composing import Composer
from ingestion.readers.headings import short_name


def read_attachment(composer: Composer, data: bytes, name: str, content_type: str | None) -> None:
    label = make_storable(short_name(name))[0]
    with TemporaryDirectory(prefix="citewell-") as folder:
        path = Path(folder, "attachment")
        path.write_bytes(data)
        try:
            found = readers.read(path, filename=name, content_type=content_type)
        except limits.WholeDocumentError:
            raise
        except ReadError as error:
            message = f"The attachment {label} was left out. {error.message}"
            composer.warnings.append(ReadWarning("ATTACHMENT_UNREADABLE", message))
            return
    composer.embed(f"Attachment: {label}", found)
    composer.warnings += [ReadWarning(w.code, f"In {label}: {w.message}") for w in found.warnings]
