import pytest

from tests.support.documents import outline

CONTENT = "The warranty lasts two years."


@pytest.fixture
def page(read_bytes):
    return lambda body: read_bytes(f"<!doctype html>{body}".encode())


@pytest.mark.parametrize(
    "noise",
    [
        "<nav>Menu <a href=/>Home</a></nav>",
        "<div class=site-menu><a href=/>Home</a></div>",
        "<header><a href=/>Home</a></header>",
        "<div id=cookie-banner>Accept?</div>",
        "<script>x = '<p>code</p>'</script><style>p {}</style><!-- remark -->",
        "<p hidden>x</p><p style='DISPLAY: none'>x</p><template><p>x</p></template>",
        "<style>.off, #gone { display: none }</style><p class='a off'>x</p><p id=gone>x</p>",
    ],
)
def test_what_is_not_content_is_left_out(page, noise):
    assert page(f"{noise}<p>{CONTENT}</p>").text == CONTENT


@pytest.mark.parametrize(
    "markup",
    [
        "<nav><a href=/>Home</a><p>{}",
        "<form><div class=has-sidebar>{}</div></form>",
        "<main>Other text, which is much longer than the rest.</main><div>{}</div>",
        "<article><header>{}</header></article>",
        "<nav><a href=/>{}</a></nav>",
        "<footer>{}</footer>",
        "<noscript>{}</noscript>",
        "<body style='display:none'>{}",
        "<div role=tabpanel hidden>{}</div>",
        "<style>.t {{display:none}} .t.on {{display:block}}</style><p class='t on'>{}",
        "<style>@media print {{ .t {{display:none}} }}</style><p class=t>{}",
        "<html><body>First</body></html><p>{}",
        "<head><title>T</title><main>{}</main>",
        "<table>{}<tr><td>a<td>b</table>",
        "<table><td>{}<td>b</table>",
        "<p>a<embed src=x hidden>{}",
        pytest.param("a<wbr>" * 12_000 + "{}", id="void elements"),
        "<video src=x /><p>{}",
        pytest.param("<div><font>" * 1500 + "{}", id="never closed"),
        pytest.param("<table><tr><td>x<td>" * 200 + "{}", id="tables never closed"),
    ],
)
def test_content_is_never_dropped(page, markup):
    assert CONTENT in page(markup.format(CONTENT)).text


def test_structure(page):
    found = page(
        "<title>Guide</title><h1>Care</h1><p>Of<b>fice</b>\n  10<sup>2</sup><br>m&sup2;"
        "<ol start=3><li>Wash<ul><li>cold</ul><li>Dry</ol><pre>a\n  b</pre><footer>Acme</footer>"
    )
    assert outline(found) == [
        ("h", "Care"),
        ("p", "Office 10²\nm²"),
        ("li", "3. Wash"),
        ("li", "- cold"),
        ("li", "4. Dry"),
        ("code", "a\n  b"),
        ("margin", "Acme"),
    ]
    assert (found.title, found.media_type) == ("Guide", "text/html")


def test_spans(page):
    found = page(
        "<table><caption>Sales</caption><tr><th rowspan=2>city<th colspan=2>sold"
        "<tr><th>Q1<th>Q2<tr><td rowspan=2>Taiyuan<td>480<td>1<tr><td>350<td>2</table>"
    )
    assert found.text == "Sales\n\ncity | sold Q1 | sold Q2\nTaiyuan | 480 | 1\nTaiyuan | 350 | 2"
    assert found.blocks[-1].columns == ("city", "sold Q1", "sold Q2")


def test_a_table_that_lays_out_the_page_is_not_data(page):
    inner = "<table><tr><th>sku<th>price<tr><td>A<td>5</table>"
    found = page(f"<table><tr><td>Logo<td><h1>List</h1>{inner}</table>")
    assert [kind for kind, _ in outline(found)] == ["p", "h", "th", "tr"]


@pytest.mark.parametrize(
    ("text", "encoding", "declared"),
    [
        ("保修期两年", "gb2312", "gb2312"),
        ("保修期两年", "gb2312", None),
        ("髙橋", "cp932", "Shift_JIS"),
        ("Die schöne Frau zahlt 15 €", "cp1252", "iso-8859-1"),
        ("Die schöne Frau zahlt 15 €", "cp1252", None),
        ("Die schöne Frau zahlt 15 €", "cp1252", "utf-8"),
        ("Café", "utf-8", "iso-8859-1"),
        ("Café", "utf-8", "utf-16"),
        ("Café", "utf-8", "base64"),
        ("Café", "utf-16", "utf-8"),
    ],
)
def test_encodings(read_bytes, text, encoding, declared):
    meta = f'<meta charset="{declared}">' if declared else ""
    assert read_bytes(f"<html>{meta}<p>{text}</p>".encode(encoding)).text == text


def test_nul_is_replaced(read_bytes):
    assert read_bytes(b"<html><p>a\x00b</p></html>").text == "a\ufffdb"


def test_a_page_of_scripts_has_no_text(refusal):
    assert refusal(b"<html><title>App</title><script>start()</script>").code == "NO_TEXT"
