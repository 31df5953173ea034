import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ingestion.extraction import ReadError
from ingestion.readers import read_text
from ingestion.readers.plain import read_plain

CLEAN = "# Café\n\nThe “price” is 5 €.\nIt is final 😀.\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def codes(extraction):
    return [warning.code for warning in extraction.warnings]


@pytest.mark.parametrize("encoding", ["utf-8", *WIDE])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_unicode_files_read_like_the_clean_one(read_bytes, encoding, mark, newline):
    assert read_bytes((mark + CLEAN.replace("\n", newline)).encode(encoding)) == read_text(CLEAN)


@pytest.mark.parametrize("repeats", [1, 40])
@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("gb2312", "保修期两年"),
        ("gb2312", "本产品的保修期为两年，详见 ISO 9001。"),
        ("big5", "本產品的保固期為兩年。"),
        ("shift_jis", "保証期間は二年です。"),
        ("shift_jis", "日本語"),
        ("euc_jp", "保証期間は二年です。"),
        ("euc_kr", "보증 기간은 2년입니다."),
        ("cp1252", "café"),
        ("cp1252", "It’s “only” £5 – or 6 €…"),
        ("cp1252", "Größe und Maße für Übergrößen"),
        ("cp1252", "¿Cuántos años? ¡Mañana!"),
        ("cp1252", "A informação não está disponível."),
        ("cp1252", "Zoë met Søren and José at the café in São Paulo, at 20 °C."),
        ("cp1251", "Гарантия на этот товар составляет два года с момента покупки."),
        ("cp1250", "Gwarancja na ten produkt wynosi dwa lata, część usług jest płatna."),
        ("cp1250", "Záruka na tento výrobek činí dva roky a opravy řeší prodejce."),
        ("cp1254", "Bu ürünün garantisi iki yıldır ve değişim yapılır."),
        ("koi8_r", "Гарантия на этот товар составляет два года с момента покупки."),
        ("cp1253", "Η εγγύηση για αυτό το προϊόν είναι δύο χρόνια από την αγορά."),
    ],
)
def test_legacy_encodings_are_read_with_a_warning(read_bytes, encoding, text, repeats):
    text = "\n".join([text] * repeats)
    extraction = read_bytes(text.encode(encoding), "a.txt")
    assert extraction.text == text
    assert codes(extraction) == ["ENCODING_GUESSED"]


def test_the_encoding_is_judged_where_the_text_leaves_ascii(read_bytes):
    text = "plain line\n" * 20_000 + "保修期两年"
    assert read_bytes(text.encode("gb2312")).text == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ("保修期两年。".encode()[:-1], "保修期两年\ufffd"),
        ("The café is run by Zo".encode() + b"\xeb.", "The café is run by Zoë."),
    ],
)
def test_a_bad_byte_does_not_garble_utf8(read_bytes, data, text):
    extraction = read_bytes(data)
    assert (extraction.text, codes(extraction)) == (text, ["CHARACTERS_REPLACED"])


def test_nul_in_a_file_is_replaced_unless_it_is_padding(read_bytes):
    assert read_bytes(b"a\x00b\x00\nc").text == "a\ufffdb\nc"


@pytest.mark.parametrize("data", [b"", b" \r\n\t", b"\xef\xbb\xbf", b"\xff\xfe", b"\x00" * 50])
def test_blank_files_have_no_text(refusal, data):
    assert refusal(data).code == "NO_TEXT"


def test_sent_text_keeps_its_offsets():
    extraction = read_text("\ufeff# T\r\n\r\n of\ufb01ce\u0301 a\x00b x\ud835y 1–2\r")
    assert extraction.text == "\ufeff# T\r\n\r\n of\ufb01ce\u0301 a\ufffdb x\ufffdy 1–2\r"
    assert [(block.start, block.end) for block in extraction.blocks] == [(1, 4), (8, 27)]
    assert (extraction.title, codes(extraction)) == ("T", ["CHARACTERS_REPLACED"])


@pytest.mark.parametrize("text", ["", " \n", "\x00", "\u200b"])
def test_blank_sent_text_is_refused(text):
    with pytest.raises(ReadError, match="blank"):
        read_text(text)


@settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(st.sampled_from([b"", b"\xff\xfe", b"---\ntitle: ", b"# ", b"%PDF-"]), st.binary())
def test_any_bytes_give_storable_text_or_a_coded_error(read_bytes, prefix, data):
    try:
        text = read_bytes(prefix + data).text
    except ReadError:
        return
    assert text.strip()
    assert b"\x00" not in text.encode()


def test_a_plain_paragraph_ends_before_its_line_break(tmp_path):
    (path := tmp_path / "a.txt").write_text("One.\n  \nTwo\nlines.\n")
    read = read_plain(path)
    assert [read.text[block.start : block.end] for block in read.blocks] == ["One.", "Two\nlines."]
