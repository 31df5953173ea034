"""Seeded mutations of generated files give text or a coded error. FUZZ_ROUNDS runs more."""

import os
import random
import re
import zipfile
from io import BytesIO

import pytest

from infra.text import UNSTORABLE
from ingestion.extraction import ReadError
from tests.support import documents as make

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
CODES = {"PASSWORD_REQUIRED", "UNSUPPORTED_FORMAT", "CORRUPT_FILE", "NO_TEXT", "TOO_LARGE"}
NUMBERS = (b"", b"0", b"-1", b"65536", b"55349", b"9" * 30, b"x", "²".encode())
SPECIAL = (b"\0", b"\xff\xff\xff\xff", b"\xed\xa0\xb5", b"\r", b"\n\n", b"*", b"=?", b"{", b"}")

PAGE = (
    "<html><meta charset=utf-8><title>T</title><style>.a{display:none}</style><nav>N</nav>"
    "<main><h1>Café</h1><ol start=2><li value=4>a<sup>2</sup><li>b</ol><pre> c</pre><table>"
    "<thead><tr><th colspan=2>d</thead><tr><td rowspan=2>e<td>1<tr><td>2</table></main>"
)
DOCX = make.make_docx(
    make.paragraph("One", '<w:pStyle w:val="1"/><w:numPr><w:numId w:val="1"/></w:numPr>')
    + make.paragraph('<w:r><w:footnoteReference w:id="1"/></w:r>', "<w:rPr><w:del/></w:rPr>")
    + make.word_table(["a", "b"], ['<w:tcPr><w:gridSpan w:val="2"/><w:vMerge/></w:tcPr>', "1"]),
    styles='<w:style w:styleId="1"><w:basedOn w:val="1"/><w:name w:val="heading 1"/></w:style>',
    numbering='<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="4"/>'
    '<w:numFmt w:val="upperRoman"/><w:lvlText w:val="%1.%2"/></w:lvl></w:abstractNum>'
    '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>',
    footnotes=f'<w:footnote w:id="1">{make.paragraph("Note")}</w:footnote>',
    header=make.paragraph("Top"),
)
ROW = '<table:table-row table:number-rows-repeated="2">{0}{0}</table:table-row>'.format(
    '<table:table-cell table:number-rows-spanned="2"><t:p>c</t:p></table:table-cell>'
)
SEEDS = {
    "docx": DOCX,
    "pptx": make.make_pptx(make.shape("T", "title"), make.shape("B"), notes=make.shape("N")),
    "odt": make.make_odt(
        '<t:h t:outline-level="1">H</t:h><t:list><t:list-item><t:p>a<t:s/>b</t:p></t:list-item>'
        f"</t:list><table:table>{ROW}</table:table>"
    ),
    "epub": make.make_epub(PAGE, "<p>Two</p>"),
    "doc": make.make_doc(
        ("Head\r", b"\1\0"),
        ("a\x13b\x14c\x15\a", b"\0\0\x16\x24\1", b"\x3c\x08\0"),
        ("\a", b"\0\0\x17\x24\1\x08\xd6\3\0\1\0"),
        footnote="Note\r",
    ),
    "rtf": rb"{\rtf1\ansicpg1252\deff0{\fonttbl{\f1\fcharset128 M;}}{\info{\title T\u233?}}"
    rb"{\header H}\outlinelevel0\uc1 A\u26085?\par\pard{\f1\'93\'fa}{\footnote N}{\pict\bin1 x}"
    rb"{\listtext 1.}B\par\trowd\clvmrg\cellx1\intbl a\cell b\cell\row}",
    "html": PAGE.encode(),
    "eml": bytes(
        make.make_email(
            "Café", PAGE, {"é.docx": DOCX, "a.txt": "é", "m": make.make_email(subject="é")}
        )
    ),
    "md": "---\ntitle: T\n---\n# Café\n\n- a\n\nx | y\n---|---\n1 | 2\n\n```\nc\n```".encode(),
    "txt": "保修期两年。\r\n\r\nSecond paragraph, 12 words.".encode("gb18030"),
}


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice((1, 1, 2, 4, 10))):
        at, size = rng.randrange(len(data) + 1), rng.choice((1, 2, 4, 30))
        used = [index for index in rng.choices(range(len(data)), k=20 * bool(data)) if data[index]]
        tags = list(re.finditer(rb"<[^<>]*/>|<([\w:]+)[^<>]*>.*?</\1>|\\\w+|.+\n", data[:3000]))
        numbers = [match.span() for match in re.finditer(rb"\d+", bytes(data))]
        match rng.randrange(8):
            case 0 if used:
                data[used[0]] = rng.randrange(256)
            case 1:
                data[at : at + size] = rng.randbytes(size)
            case 2:
                del data[at : at + rng.choice((size, size, len(data)))]
            case 3:
                data[at:at] = rng.choice(SPECIAL)
            case 4 if numbers:
                data[slice(*rng.choice(numbers))] = rng.choice(NUMBERS)
            case 5 if tags:
                del data[slice(*rng.choice(tags).span())]
            case 6 if tags:
                start = rng.choice(tags).start()
                data[start:start] = rng.choice(tags)[0]
            case _ if used:
                data[used[0]] ^= 1 << rng.randrange(8)
    return bytes(data)


def mutant(seed, rng):
    """Checksums stop most damage to an archive, so its members are mutated too."""
    if not seed.startswith(b"PK") or rng.random() < 0.25:
        return mutate(seed, rng)
    with zipfile.ZipFile(BytesIO(seed)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice(list(members))
    return make.zipped(members | {name: mutate(members[name], rng)})


@pytest.mark.parametrize("kind", SEEDS)
def test_the_only_outcomes_are_text_or_a_coded_error(read_bytes, kind):
    assert read_bytes(SEEDS[kind], f"a.{kind}").blocks
    for number in range(ROUNDS):
        try:
            check(read_bytes, mutant(SEEDS[kind], random.Random(f"{kind} {number}")), f"a.{kind}")
        except Exception as error:
            error.add_note(f"Mutation {number} of {kind}")
            raise


def check(read_bytes, data, filename):
    try:
        found = read_bytes(data, filename)
    except ReadError as error:
        code, labels = error.code, [error.message]
    else:
        code, labels = None, [found.text, found.title or "", *(w.message for w in found.warnings)]
        assert found.text.strip()
        position = 0
        for block in found.blocks:
            assert position <= block.start < block.end <= len(found.text)
            position = block.end
            labels += [*block.heading_path, *block.columns]
    assert code is None or code in CODES
    assert not UNSTORABLE.search("".join(labels))
