import pytest

from tests.support.documents import make_compound, make_doc, outline

CELL = b"\0\0\x16\x24\1"
ROW_END = CELL + b"\x17\x24\1"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (rb"caf\'e9 \{1\}", "café {1}"),
        (rb"\ansicpg1251 \'e4\'e0", "да"),
        (rb"{\fonttbl{\f1\fcharset128 Mincho;}}{\f1 \'93\'fa\'96\{}\'e9", "日本é"),
        (rb"\uc2\u26085\'93\'fa\uc1\u-10179?\u-8704?!", "日😀!"),
        (rb"x\u-10187?y", "x\ufffdy"),
        (rb"Pay in {\deleted 30}{\revised 60} days{\v  hidden}", "Pay in 60 days"),
        (rb"{\field{\*\fldinst HYPERLINK x}{\fldrslt link}}{\pict\bin2 }}}{\*\new y}", "link"),
        (rb"Price{\footnote Net.}\par Next", "Price[1]\n\n[1] Net.\n\nNext"),
        (rb"{\listtext 2.\tab}Ship\par", "2. Ship"),
    ],
)
def test_rtf_text(read_bytes, source, expected):
    assert read_bytes(rb"{\rtf1 " + source + b"}").text == expected


def test_rtf_structure(read_bytes):
    found = read_bytes(
        rb"{\rtf1{\stylesheet{\s1 heading 1;}}{\info{\title Report}{\author Al}}{\header Acme}"
        rb"\s1 Sales\par\pard\intbl city\cell sold\cell\row Taiyuan\cell 480\cell\row"
        rb"\trowd\clvmrg\cellx1\cellx2\cell 350\cell\row\pard After}"
    )
    assert outline(found) == [
        ("margin", "Acme"),
        ("h", "Sales"),
        ("th", "city | sold"),
        ("tr", "Taiyuan | 480"),
        ("tr", "Taiyuan | 350"),
        ("p", "After"),
    ]
    assert (found.title, found.media_type) == ("Report", "application/rtf")


def test_rtf_that_was_cut_off_is_refused(refusal):
    assert refusal(rb"{\rtf1 The first ha").code == "CORRUPT_FILE"


def test_doc_structure(read_bytes):
    data = make_doc(
        ("条款\r", b"\1\0"),
        ("Pay in ",),
        ("30", b"", b"\0\x08\1"),
        ("60 \x13HYPERLINK x\x14days\x15\r",),
        ("Total\a\a4200\a", CELL),
        ("\a", ROW_END),
        footnote="\x02 Net.\r",
    )
    found = read_bytes(data)
    assert outline(found) == [
        ("h", "条款"),
        ("p", "Pay in 60 days"),
        ("tr", "Total |  | 4200"),
        ("p", "Net."),
    ]
    assert found.media_type == "application/msword"


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (make_doc(("Text\r",), flags=0x100), "PASSWORD_REQUIRED"),
        (make_compound({"EncryptionInfo": b"", "EncryptedPackage": b""}), "PASSWORD_REQUIRED"),
        (make_doc(("Text\r",), version=0x68), "UNSUPPORTED_FORMAT"),
        (make_doc(("Text\r",))[:2000], "CORRUPT_FILE"),
    ],
    ids=["encrypted DOC", "encrypted DOCX", "Word 95", "cut off"],
)
def test_compound_files_that_cannot_be_read(refusal, data, code):
    assert refusal(data).code == code


def test_rtf_saved_again_as_utf16(read_bytes):
    assert read_bytes(r"{\rtf1 caf\'e9}".encode("utf-16")).text == "café"
