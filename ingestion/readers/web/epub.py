"""EPUB books: their chapters in the order of the spine."""

from pathlib import Path

from ingestion.extraction import Extraction, ReadWarning
from ingestion.readers import progress
from ingestion.readers.archives import Archive, damaged, locked, open_archive
from ingestion.readers.composing import Composer
from ingestion.readers.web.charsets import declared_in_markup, decode
from ingestion.readers.web.html import add_html
from ingestion.readers.xml_parts import attribute, descendants, first_text, load, resolve


def read_epub(path: Path) -> Extraction:
    with open_archive(path) as archive:
        rootfile = next(descendants(load(archive, "META-INF/container.xml"), "rootfile"), None)
        package_path = attribute(rootfile, "full-path")
        package = load(archive, package_path)
        documents = {
            attribute(item, "id"): resolve(package_path, attribute(item, "href"))
            for item in descendants(package, "item")
            if "html" in attribute(item, "media-type")
            and "nav" not in attribute(item, "properties").split()
        }
        spine = (attribute(entry, "idref") for entry in descendants(package, "itemref"))
        chapters = list(dict.fromkeys(documents[key] for key in spine if key in documents))
        if not _encrypted(archive).isdisjoint(chapters):
            raise locked()
        if chapters and not any(chapter in archive for chapter in chapters):
            raise damaged("its chapters are missing")
        composer = Composer()
        for index, chapter in enumerate(chapters):
            progress.report(index / len(chapters))
            if chapter not in archive:
                message = f"The chapter {chapter!r} is missing from the book."
                composer.warnings.append(ReadWarning("PART_MISSING", message))
                continue
            data = archive.read(chapter)
            text, warnings = decode(data, declared_in_markup(data))
            composer.warnings += warnings
            add_html(composer, text, furniture=False)
    return composer.finish("application/epub+zip", first_text(package, "title"))


def _encrypted(archive: Archive) -> set[str]:
    """Books without DRM list their obfuscated fonts here too."""
    if "META-INF/encryption.xml" not in archive:
        return set()
    references = descendants(load(archive, "META-INF/encryption.xml"), "CipherReference")
    return {resolve("", attribute(reference, "URI")) for reference in references}
