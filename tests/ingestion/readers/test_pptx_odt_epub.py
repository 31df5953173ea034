from tests.support.documents import make_epub, make_odt, make_pptx, outline, shape


def test_slides_are_pages_in_the_order_of_the_show(read_bytes):
    first = f"<p:grpSp>{shape('Grouped')}</p:grpSp>{shape('Plan', 'title')}"
    notes = shape("Speak up") + shape("1", "sldNum")
    found = read_bytes(make_pptx(first, "", shape("Last"), notes=notes))
    assert found.text == "Plan\n\nGrouped\n\nNotes: Speak up\n\nLast"
    assert [block.page for block in found.blocks] == [1, 1, 1, 3]
    assert [block.heading_path for block in found.blocks[2:]] == [("Plan",), ()]
    assert found.page_count == 3


def test_a_table_on_a_slide(read_bytes):
    def row(*cells):
        cell = "<a:tc><a:txBody><a:p><a:r><a:t>{}</a:t></a:r></a:p></a:txBody></a:tc>"
        return f"<a:tr>{''.join(cell.format(c) if c else merged for c in cells)}</a:tr>"

    merged = '<a:tc vMerge="1"/>'
    table = f"<a:tbl>{row('city', 'sold')}{row('Taiyuan', '480')}{row('', '350')}</a:tbl>"
    assert read_bytes(make_pptx(table)).text == "city | sold\nTaiyuan | 480\nTaiyuan | 350"


def test_a_damaged_slide_is_named(read_bytes, refusal):
    (warning,) = read_bytes(make_pptx(shape("Fine"), "<broken")).warnings
    assert (warning.code, warning.message[-2:]) == ("PAGE_UNREADABLE", "2.")
    assert refusal(make_pptx("<broken")).code == "CORRUPT_FILE"


def test_odt_structure(read_bytes):
    note = "<t:note><t:note-citation>1</t:note-citation><t:note-body><t:p>Net.</t:p></t:note-body>"
    body = (
        "<t:tracked-changes><t:deletion><t:p>30</t:p></t:deletion></t:tracked-changes>"
        '<t:h t:outline-level="1">Terms</t:h>'
        f"<t:p>Pay in<t:s/><t:span>60</t:span> days{note}</t:note>"
        "<o:annotation><t:p>Really?</t:p></o:annotation>"
        "<d:frame><d:text-box><t:p>Boxed</t:p></d:text-box></d:frame></t:p>"
        "<t:list><t:list-item><t:p>Item</t:p></t:list-item></t:list>"
    )
    assert outline(read_bytes(make_odt(body))) == [
        ("h", "Terms"),
        ("p", "Pay in 60 days[1]"),
        ("p", "[1] Net."),
        ("p", "Boxed"),
        ("li", "- Item"),
    ]


def test_odt_merged_cells(read_bytes):
    cell = "<table:table-cell {1}><t:p>{0}</t:p></table:table-cell>".format
    rows = [
        cell("Taiyuan", 'table:number-rows-spanned="2"') + cell("480", ""),
        "<table:covered-table-cell/>" + cell("350", ""),
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    found = read_bytes(make_odt(f"<table:table>{table}</table:table>"))
    assert found.text == "Taiyuan | 480\nTaiyuan | 350"


def test_an_encrypted_odt_needs_its_password(refusal):
    extra = {"META-INF/manifest.xml": "<m><encryption-data/></m>", "content.xml": b"\x93\x01"}
    assert refusal(make_odt("", extra)).code == "PASSWORD_REQUIRED"


def test_chapters_follow_the_spine(read_bytes):
    found = read_bytes(make_epub("<h1>One</h1><p>Café&nbsp;noir</p>", None, "<p>Three</p>"))
    assert found.text == "One\n\nCafé noir\n\nThree"
    assert (found.title, found.media_type) == ("A Book", "application/epub+zip")
    assert [warning.code for warning in found.warnings] == ["PART_MISSING"]


def test_only_encrypted_chapters_lock_a_book(read_bytes, refusal):
    def book(member):
        listing = f'<encryption><CipherReference URI="{member}"/></encryption>'
        return make_epub("<p>Text</p>", extra={"META-INF/encryption.xml": listing})

    assert read_bytes(book("b/font.otf")).text == "Text"
    assert refusal(book("b/c%200.xhtml")).code == "PASSWORD_REQUIRED"
