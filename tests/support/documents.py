"""Small files of each format with markup, built from their parts."""

import struct
import zipfile
from email.message import EmailMessage
from io import BytesIO

RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
OFFICE = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main" '
    'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    f'xmlns:r="{RELATIONSHIPS}"'
)
OPEN_DOCUMENT = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {"o": "office", "t": "text", "table": "table", "d": "drawing"}.items()
)


def zipped(members):
    output = BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def links(*targets):
    """Each target is a kind and a path, and the path is also the link's id."""
    entries = (
        f'<Relationship Id="{path}" Type="{RELATIONSHIPS}/{kind}" Target="{path}"/>'
        for kind, path in targets
    )
    return f"<Relationships>{''.join(entries)}</Relationships>"


def run(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def paragraph(text, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{text if '<' in text else run(text)}</w:p>"


def word_table(*rows):
    def cell(text):
        return f"<w:tc>{text if '<' in text else paragraph(text)}</w:tc>"

    return f"<w:tbl>{''.join('<w:tr>' + ''.join(map(cell, r)) + '</w:tr>' for r in rows)}</w:tbl>"


def make_docx(body, prologue="", **parts):
    members = {
        f"word/{kind}.xml": f"<w:{kind} {OFFICE}>{content}</w:{kind}>"
        for kind, content in parts.items()
    }
    members["word/_rels/document.xml.rels"] = links(*((kind, f"{kind}.xml") for kind in parts))
    document = f"{prologue}<w:document {OFFICE}><w:body>{body}</w:body></w:document>"
    return zipped({"word/document.xml": document, **members})


def shape(text, role="body"):
    return (
        f'<p:sp><p:nvSpPr><p:nvPr><p:ph type="{role}"/></p:nvPr></p:nvSpPr>'
        f"<p:txBody><a:p><a:r><a:t>{text}</a:t></a:r></a:p></p:txBody></p:sp>"
    )


def make_pptx(*slides, notes=""):
    """The parts are numbered against the order of the show. The notes are the first slide's."""
    names = [f"slide{len(slides) - index}.xml" for index in range(len(slides))]
    order = "".join(f'<p:sldId id="256" r:id="{name}"/>' for name in names)
    show = f"<p:presentation {OFFICE}><p:sldIdLst>{order}</p:sldIdLst></p:presentation>"
    members = {
        "ppt/presentation.xml": show,
        "ppt/_rels/presentation.xml.rels": links(*(("slide", name) for name in names)),
        f"ppt/_rels/{names[0]}.rels": links(("notesSlide", "../notes.xml")),
        "notes.xml": f"<p:notes {OFFICE}>{notes}</p:notes>",
    }
    for name, slide in zip(names, slides, strict=True):
        members[f"ppt/{name}"] = f"<p:sld {OFFICE}>{slide}</p:sld>"
    return zipped(members)


def make_odt(body, extra=None):
    content = f"<o:content {OPEN_DOCUMENT}><o:body><o:text>{body}</o:text></o:body></o:content>"
    kind = "application/vnd.oasis.opendocument.text"
    return zipped({"mimetype": kind, "content.xml": content, **(extra or {})})


def make_epub(*chapters, extra=None):
    """The manifest and the archive list the chapters backwards. None is a missing chapter."""
    numbers = range(len(chapters))
    items = "".join(
        f'<item id="c{n}" href="c%20{n}.xhtml" media-type="application/xhtml+xml"/>'
        for n in reversed(numbers)
    )
    spine = "".join(f'<itemref idref="c{n}"/>' for n in numbers)
    members = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": '<container><rootfile full-path="b/book.opf"/></container>',
        "b/book.opf": f"<package><title>A Book</title>{items}<spine>{spine}</spine></package>",
    }
    for n in reversed(numbers):
        if chapters[n] is not None:
            head = '<?xml version="1.0"?><html><head><title/><script src="a"/></head>'
            members[f"b/c {n}.xhtml"] = f"{head}<body>{chapters[n]}</body></html>"
    return zipped(members | (extra or {}))


def make_email(body="See attached.", html=None, attachments=None, subject="Prices"):
    message = EmailMessage()
    message["From"], message["Subject"] = "Zoë <zoe@example.com>", subject
    message.set_content(body)
    if html is not None:
        message.add_alternative(html, subtype="html")
    for name, content in (attachments or {}).items():
        if isinstance(content, bytes):
            message.add_attachment(content, "application", "octet-stream", filename=name)
        else:
            message.add_attachment(content, filename=name)
    for index, part in enumerate(message.walk()):
        if part.get_content_maintype() == "multipart":
            part.set_boundary(f"{subject.encode().hex()}-{index}-")
    return message


def make_compound(streams):
    """Return a compound file. Streams are padded past the size that needs a mini stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, right, child, start, size):
        encoded = name.encode("utf-16-le")
        fields = (encoded, len(encoded) + 2, kind, 1, free, right, child, start, size)
        return struct.pack("<64sHBBIII36xIQ", *fields)

    table, body = [0xFFFFFFFD, end], b""
    directory = entry("Root Entry", 5, free, 1, end, 0)
    for index, (name, data) in enumerate(streams.items(), 1):
        data = data.ljust(max(4096, -(-len(data) // 512) * 512), b"\0")
        right = index + 1 if index < len(streams) else free
        directory += entry(name, 2, right, free, len(table), len(data))
        table += [*range(len(table) + 1, len(table) + len(data) // 512), end]
        body += data
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0, 0
    )
    sectors = struct.pack(f"<{len(table)}I", *table).ljust(512, b"\xff")
    return header.ljust(512, b"\xff") + sectors + directory.ljust(512, b"\0") + body


def make_doc(*runs, footnote="", flags=0, version=0xC1):
    """Each run is its text, then optionally its paragraph's and its characters' properties."""
    runs = [(*run, b"", b"")[:3] for run in (*runs, *([(footnote,)] if footnote else []))]
    text = "".join(run[0] for run in runs).encode("utf-16-le")
    edges = [2048]
    for content, _, _ in runs:
        edges.append(edges[-1] + 2 * len(content))

    def page(entry_size, groups):
        data = bytearray(512)
        struct.pack_into(f"<{len(edges)}I", data, 0, *edges)
        for index, group in enumerate(groups):
            at = 300 + 16 * index
            data[4 * len(edges) + entry_size * index] = at // 2
            data[at : at + len(group)] = group
        data[511] = len(runs)
        return data

    header = bytearray(1024)
    struct.pack_into("<HH6xH", header, 0, 0xA5EC, version, flags)
    struct.pack_into("<II", header, 76, len(text) // 2 - len(footnote), len(footnote))
    struct.pack_into("<4I", header, 154 + 8 * 12, 0, 12, 12, 12)
    struct.pack_into("<2I", header, 154 + 8 * 33, 24, 21)
    table = struct.pack("<6I", 2048, edges[-1], 3, 2048, edges[-1], 2)
    table += struct.pack("<BIIIHIH", 2, 16, 0, len(text) // 2, 0, 2048, 0)
    paragraphs = page(13, [bytes([len(run[1]) // 2 + 1]) + run[1] for run in runs])
    characters = page(1, [bytes([len(run[2])]) + run[2] for run in runs])
    document = bytes(header + paragraphs + characters) + text
    return make_compound({"WordDocument": document, "0Table": table})


def outline(extraction):
    return [(str(b.kind), extraction.text[b.start : b.end]) for b in extraction.blocks]
