import textwrap

import pytest
import sentencex
from hypothesis import given, settings
from hypothesis import strategies as st

from retrieval.sentences import sentence_spans


def sentences(text):
    return [text[start:end] for start, end in sentence_spans(text)]


@pytest.mark.parametrize(
    ("expected", "separator"),
    [
        (["Ask Mr. Smith about No. 5.", "It costs 3.50 in the U.S. today."], " "),
        (["😀 It is here.", "保修期两年。", "第二句。"], " "),
        (["He said “Stop. Now.”", "Then he left."], " "),
        (['He said "hello.', "Nobody answered.", "He left."], " "),
        (["**Back up first.**", "Then upgrade."], " "),
        (["Heading", "Text follows."], "\r\n\r\n"),
        (["# Heading", "Text follows."], "\n"),
        (["Bring these:", "- a pen", "- some ink", "• paper"], "\n"),
        (["Steps", "1. Open the lid", "2. Pour the water", "3. Wait"], "\n"),
        (["| sku | price |", "|---|---|", "| A | 3 |"], "\n"),
        (["Revenue $ 46,298 $ 51,761", "Gross profit 9,912 11,640", "Change (10.6)% 9.5 %"], "\n"),
        (["Name: Ada Lovelace", "Role: Analyst"], "\n"),
        (["Refunds", "Customers may return any product within thirty days."], "\n"),
        (["The limit for each of the accounts is\n30.", "Nobody may pass it."], " "),
    ],
)
def test_boundaries(expected, separator):
    assert sentences(separator.join(expected)) == expected


@pytest.mark.parametrize("width", [30, 45, 72])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_wrapping_changes_nothing(width, newline):
    expected = [
        "The Federal Aviation Administration wrote to Dr. Ada King on March 3, 2020.",
        "She answered from New York within 30 days.",
    ] * 3
    wrapped = newline.join(textwrap.wrap(" ".join(expected), width))
    assert [" ".join(sentence.split()) for sentence in sentences(wrapped)] == expected


@pytest.mark.parametrize(("opening", "closing"), ['""', "()", "“”"])
def test_a_stray_quote_does_not_swallow_a_paragraph(opening, closing):
    text = f"A pipe {opening}was laid. " + "It carries water to the town. " * 30 + f"End{closing}."
    assert len(sentences(text)) == 32


@pytest.mark.parametrize("sentence", ["Dr. Lee paid 3.50 for it. ", "保修期为两年。"])
def test_long_text_is_segmented_in_bounded_parts(sentence, monkeypatch):
    lengths = []
    segment = sentencex.get_sentence_boundaries

    def recording(language, text):
        lengths.append(len(text))
        return segment(language, text)

    monkeypatch.setattr(sentencex, "get_sentence_boundaries", recording)
    assert sentences(sentence * 3000) == [sentence.strip()] * 3000
    assert max(lengths) <= 2000
    assert sum(lengths) < 3 * len(sentence) * 3000


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text('aB1 .!"()*-#|\n\r\t\x1c。日😀\x00') | st.text(), st.sampled_from([1, 40]))
def test_spans_are_ordered_and_cover_the_text(text, repeats):
    text *= repeats
    position = 0
    for start, end in sentence_spans(text):
        assert position <= start < end
        assert not text[position:start].strip()
        assert text[start:end] == text[start:end].strip()
        position = end
    assert not text[position:].strip()
