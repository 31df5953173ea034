import pytest

from tests.support.documents import OFFICE, make_docx, outline, paragraph, run, word_table, zipped


def test_a_table_keeps_its_place(read_bytes):
    body = paragraph("Before.") + word_table(["Total", "4200"]) + paragraph("After.")
    found = read_bytes(make_docx(body), "a.txt")
    assert outline(found) == [("p", "Before."), ("tr", "Total | 4200"), ("p", "After.")]
    assert found.media_type.endswith("wordprocessingml.document")


def test_merged_values_are_carried_down(read_bytes):
    start = '<w:tcPr><w:vMerge w:val="restart"/></w:tcPr>' + paragraph("Taiyuan")
    table = word_table(["city", "sold"], [start, "480"], ["<w:tcPr><w:vMerge/></w:tcPr>", "350"])
    found = read_bytes(make_docx(table))
    assert found.text == "city | sold\nTaiyuan | 480\nTaiyuan | 350"
    assert found.blocks[0].kind == "th"
    assert found.blocks[2].columns == ("city", "sold")


def test_a_nested_table_stays_in_its_row(read_bytes):
    table = word_table(["kit", "parts"], ["A", word_table(["bolt", "2"], ["nut", "4"])])
    assert outline(read_bytes(make_docx(table)))[1] == ("tr", "A | bolt, 2; nut, 4")


def test_tracked_changes_are_accepted(read_bytes):
    deleted = "<w:del><w:r><w:delText>30</w:delText></w:r></w:del>"
    body = paragraph(f"{run('Pay in ')}{deleted}<w:ins>{run('60')}</w:ins>{run(' days')}")
    body += paragraph("Joined ", "<w:rPr><w:del/></w:rPr>") + paragraph("up.")
    body += paragraph(f"<w:moveFrom>{run('Moved.')}</w:moveFrom>")
    body += word_table(["a", "b"]).replace("<w:tr>", "<w:tr><w:trPr><w:del/></w:trPr>")
    assert read_bytes(make_docx(body)).text == "Pay in 60 days\n\nJoined up."


def test_hidden_text_and_field_codes_are_left_out(read_bytes):
    hidden = "<w:r><w:rPr><w:vanish/></w:rPr><w:t>secret</w:t></w:r>"
    code = "<w:r><w:instrText>PAGEREF x</w:instrText></w:r>"
    control = (
        f"<w:sdt><w:sdtContent>{paragraph(hidden + code + run('Seen'))}</w:sdtContent></w:sdt>"
    )
    assert read_bytes(make_docx(control)).text == "Seen"


@pytest.mark.parametrize("kind", ["footnote", "endnote"])
def test_a_note_follows_its_paragraph(read_bytes, kind):
    reference = f'<w:r><w:{kind}Reference w:id="7"/></w:r>'
    notes = {f"{kind}s": f'<w:{kind} w:id="7">{paragraph(run("Net.") + reference)}</w:{kind}>'}
    data = make_docx(paragraph(run("Price") + reference) + paragraph("Next"), **notes)
    assert read_bytes(data).text == "Price[1]\n\n[1] Net.\n\nNext"


def test_a_text_box_is_read_once(read_bytes):
    box = f"<w:txbxContent>{paragraph('Boxed')}</w:txbxContent>"
    both = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    body = paragraph(f"{run('Body')}<w:r><mc:AlternateContent>{both}</mc:AlternateContent></w:r>")
    assert read_bytes(make_docx(body)).text == "Body\n\nBoxed"


def test_headings_numbers_and_margins(read_bytes):
    styles = (
        '<w:style w:styleId="Kop1"><w:name w:val="heading 1"/></w:style>'
        '<w:style w:styleId="Own"><w:basedOn w:val="Kop1"/></w:style>'
    )
    numbering = (
        '<w:abstractNum w:abstractNumId="0">'
        '<w:lvl w:ilvl="0"><w:start w:val="4"/><w:lvlText w:val="%1."/></w:lvl>'
        '<w:lvl w:ilvl="1"><w:numFmt w:val="lowerRoman"/><w:lvlText w:val="%1(%2)"/></w:lvl>'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    )
    level = '<w:numPr><w:ilvl w:val="{}"/><w:numId w:val="1"/></w:numPr>'.format
    body = paragraph("Terms", '<w:pStyle w:val="Own"/>' + level(0))
    body += paragraph("Pay", level(1)) + paragraph("Ship", level(1))
    margins = {"header": paragraph("Acme"), "footer": paragraph("Draft")}
    found = read_bytes(make_docx(body, styles=styles, numbering=numbering, **margins))
    assert outline(found) == [
        ("margin", "Acme"),
        ("h", "4. Terms"),
        ("li", "4(i) Pay"),
        ("li", "4(ii) Ship"),
        ("margin", "Draft"),
    ]
    assert found.blocks[3].heading_path == ("4. Terms",)


def test_a_blank_document_has_no_text(refusal):
    assert refusal(make_docx("<w:p/>")).code == "NO_TEXT"


def test_a_file_with_macros_has_its_own_type(read_bytes):
    kind = "application/vnd.ms-word.document.macroEnabled"
    entry = f'<Override PartName="/word/document.xml" ContentType="{kind}.main+xml"/>'
    document = f"<w:document {OFFICE}><w:body>{paragraph('Text')}</w:body></w:document>"
    data = zipped({"[Content_Types].xml": f"<Types>{entry}</Types>", "word/document.xml": document})
    assert read_bytes(data).media_type == f"{kind}.12"
