import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from retrieval import markup
from retrieval.answers.units import units_of
from retrieval.indexed_text import document_name
from tests.support.asking import passage


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("See [the form](https://a.test/x_(1)) **today**.", "See the form today."),
        ('See [leave]({% page "/hr/leave/" %}) or [pay][1a].', "See leave or [pay][1a]."),
        ("Ask [HR][hr].\n\n[hr]: https://a.test/hr", "Ask HR."),
        ('{% alert %}\nAsk in {% channel "help" %}.\n{% endalert %}', "Ask in help."),
        ("![A chart](a.png) <b>Tom</b> &amp; _Ann_<!-- old -->", "Tom & Ann"),
        ("## Pay {#pay}\n> Due *now*.\n---", "Pay \nDue now."),
        ("Dear {{ customer_name }}{{ site.suffix }}, ***hi***", "Dear customer_name, hi"),
        ("Write to <hr@a.test>.", "Write to hr@a.test."),
        ("Run `rm *.o *.a` in `<dir>`.", "Run rm *.o *.a in <dir>."),
        ("```sh\n# note\necho **a**\n```", "# note\necho **a**"),
        ("---\ntitle: Pay\ntags: wages\nfrom:\n  - /old/\n---\nDue.", "Pay wages Due."),
    ],
)
def test_markup_is_left_out(written, read):
    assert markup.plain(written).split() == read.split()


@pytest.mark.parametrize(
    "text",
    [
        "2 * 3 * 4 = 24, and a < b > c",
        "max_retries and __init__ and snake_case_name",
        "As shown [3][4], see items[0]",
        "C:\\Users\\a\\*.txt, R&D; #1 in sales",
        "> 40 hours a week",
        "List<String> or <name>, then <source> and <table>",
        "matrix[row][col] and x[i](y)",
        "f(x, **kwargs) " * 130 + "end",
    ],
)
def test_plain_text_stays_as_it_is(text):
    assert markup.plain(text) == text


def shown(text, **fields):
    return [unit.text for unit in units_of(passage(text, **fields))]


def test_headings_front_matter_and_rules_are_no_units():
    text = "---\ntitle: Pay\n---\n# Pay\n\nDates\n=====\n\n**Monthly**\n\nIt is due.\n\n***\n"
    assert shown(text) == ["It is due."]
    assert shown("Pay\nIt is due.", context="Handbook > Pay") == ["It is due."]


def test_a_sentence_that_wraps_inside_a_link_is_whole():
    text = (
        "If it breaks, contact the [IT Service\nDesk](https://a.test/a/long/way/to/the/desk) now."
    )
    [unit] = units_of(passage(f"{text}\n"))
    assert unit.text == "If it breaks, contact the IT Service Desk now."
    assert (unit.start, unit.end) == (0, len(text))


def test_a_row_takes_the_names_of_a_table_that_began_earlier():
    [unit] = units_of(passage("Pump |  | 240", context="prices\nItem | Note | Price"))
    assert unit.self_contained == "Item: Pump, Price: 240"


def test_empty_cells_at_both_ends_keep_their_places():
    [unit] = units_of(passage("| a | b |", context="prices\nItem | Note | Size | Price"))
    assert unit.self_contained == "Note: a, Size: b"


def test_a_sentence_that_is_also_the_title_is_kept():
    assert shown("Pay is due.", context="Pay is due.") == ["Pay is due."]


PIECES = ["[", "](", ")", "*", "**", "_", "`", "```", "\n", "\n\n", "# ", "- ", " | ", "|", "---"]
PIECES += ["{%", "%}", "<b>", "<!--", "-->", "Word", "a", " ", ". ", ":", "?", "\\", "\r\n", "é"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_text_gives_units_in_order_that_lie_within_it(text):
    masked = markup.masked(text)
    assert len(masked) == len(text)
    position = 0
    for unit in units_of(passage(text)):
        assert position <= unit.start < unit.end <= len(text)
        assert unit.text.strip()
        assert markup.HIDDEN not in unit.text
        assert "\n\n" not in unit.text
        position = unit.end


@pytest.mark.parametrize(
    ("path", "filename", "name"),
    [
        ("a/b/c/hr/paid-leave_2024.md", "x.md", "b > c > hr > paid leave 2024"),
        (None, "QuillonGlassworks.v2.pdf", "Quillon Glassworks.v2"),
        (None, "INV-1211.pdf", "INV-1211"),
        (None, None, ""),
    ],
)
def test_a_documents_name_is_read_as_words(path, filename, name):
    assert document_name(path, filename) == name
