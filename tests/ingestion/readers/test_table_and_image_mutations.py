"""Whatever is done to a file, the only outcomes are text and a coded error."""

import random
import zipfile
from io import BytesIO

import pytest

from ingestion.extraction import ReadError
from ingestion.readers.delimited import read_delimited
from ingestion.readers.images import read_image
from ingestion.readers.json_records import read_json
from ingestion.readers.pdf import ocr, read_pdf
from ingestion.readers.pdf.lines import Line
from ingestion.readers.sheets import read_workbook
from tests.support.pdfs import new_pdf, picture_of
from tests.support.workbooks import make_ods, make_xls, make_xlsx, ods_row, zip_parts

ROWS = [["City", "Sold"], ["Taiyuan", (0.5, "0.0%")], [None, (43000, "d/m/yy")]]
MERGES = [(1, 0, 2, 0)]


def picture(kind):
    output = BytesIO()
    picture_of("Text", (100, 70)).save(output, kind)
    return output.getvalue()


def table_pdf():
    pdf = new_pdf()
    pdf.compress = False
    pdf.add_page()
    for index, cell in enumerate(
        [
            "a",
            "b",
            "c",
            "d",
            "2021",
            "2022",
            "e",
            "1",
            "2",
            "f",
            "3",
            "4",
            "g",
            "h",
            "i",
            "j",
            "5",
            "6",
        ]
    ):
        pdf.text(50 + 90 * (index % 3), 50 + 14 * (index // 3), cell)
    return bytes(pdf.output())


SAMPLES = {
    "csv": (read_delimited, lambda: 'Title\na,b\n"x, é",1\n"two\nlines",2\n'.encode()),
    "json": (read_json, lambda: b'{"a": [{"b": 1.5}, [null]], "c": "\\u00e9"}\n{"d": {}}'),
    "xlsx": (read_workbook, lambda: make_xlsx(ROWS, merges=MERGES)),
    "xls": (read_workbook, lambda: make_xls(ROWS, merges=MERGES)),
    "ods": (read_workbook, lambda: make_ods(ods_row("a", "b") + ods_row("1", "2", repeat=3))),
    "pdf": (read_pdf, table_pdf),
    **{k: (read_image, lambda k=k: picture(k)) for k in ("PNG", "JPEG", "TIFF", "WEBP", "GIF")},
}


def mutate(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([name for name in parts if "theme" not in name and "Props" not in name])
        return zip_parts({**parts, name: mutate(parts[name], rng)})
    changed = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        digits = [index for index, byte in enumerate(changed) if 48 <= byte <= 57]
        at = rng.randrange(len(changed) + 1)
        if digits and rng.random() < 0.4:
            changed[rng.choice(digits)] = rng.choice(b"0123456789")
        elif rng.random() < 0.7:
            changed[at : at + 1] = rng.randbytes(1)
        else:
            changed[at : at + rng.choice([0, 9, 9999])] = rng.choice([b"", b"99999", b'"', b"\n"])
    return bytes(changed)


@pytest.mark.filterwarnings(r"ignore:::PIL\..*")
@pytest.mark.parametrize("kind", SAMPLES)
def test_mutated_files_give_text_or_a_coded_error(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(
        ocr, "recognise", lambda image, _: ocr.Recognised([Line(image.convert("RGB").mode)], [])
    )
    reader, make = SAMPLES[kind]
    data, path = make(), tmp_path / "file"
    for seed in range(200):
        path.write_bytes(mutate(data, random.Random(seed)))
        try:
            found = reader(path)
        except ReadError:
            continue
        assert found.text.strip(), seed
        assert b"\x00" not in found.text.encode(), seed
        assert all(0 <= b.start < b.end <= len(found.text) for b in found.blocks), seed
