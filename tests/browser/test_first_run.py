import pypdfium2
from playwright.sync_api import expect

from tests.app.cli.harness import Cli
from tests.support.browser import ask, assert_accessible
from tests.support.pdfs import make_pdf
from tests.support.server import Server

QUOTE = "Staff get 25 days of paid leave each year."
FILLER = "The canteen opens at noon on weekdays.\n\n" * 20
HANDBOOK = make_pdf(["Welcome to the company.", f"{FILLER}{QUOTE}\n\nParking is free."])


def test_from_the_link_to_the_quoted_words_on_their_page(page, tmp_path):
    with Server(tmp_path / "data") as server:
        cli = Cli(server.env, tmp_path)
        page.goto(cli("link").stdout.strip())
        expect(page.get_by_role("heading", name="Start with your documents")).to_be_visible()
        assert_accessible(page)
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name="Choose files").click()
        choosing.value.set_files(cli.write("Handbook.pdf", HANDBOOK))
        expect(page.get_by_role("link", name="1 document")).to_be_visible()

        ask(page, "How much paid leave do I get?")
        expect(page.locator("blockquote").first).to_contain_text(QUOTE)
        marker = page.get_by_role("button", name="Source 1: Handbook.pdf")
        marker.press("Enter")
        source = page.get_by_role("complementary", name="Source")
        mark, picture = source.locator("mark"), source.get_by_role("img", name="Page 2")
        expect(mark).to_be_in_viewport()
        assert words_under(mark.bounding_box(), picture.bounding_box()) == QUOTE
        assert_accessible(page)

        source.get_by_role("button", name="Previous page").click()
        expect(source.get_by_role("img", name="Page 1")).to_be_visible()
        expect(mark).to_have_count(0)
        source.get_by_text("Text", exact=True).click()
        expect(mark).to_have_text(QUOTE)
        page.keyboard.press("Escape")
        expect(source).to_have_count(0)
        expect(marker).to_be_focused()

        # The command line works in the workspace that the web app made.
        assert QUOTE in cli("search", "paid leave").stdout


def words_under(box, picture):
    page = pypdfium2.PdfDocument(HANDBOOK)[1]
    scale = page.get_width() / picture["width"]
    left = (box["x"] - picture["x"]) * scale
    top = page.get_height() - (box["y"] - picture["y"]) * scale
    bounds = left, top - box["height"] * scale, left + box["width"] * scale, top
    return page.get_textpage().get_text_bounded(*bounds).strip()
