from io import BytesIO

from pypdf import PdfReader

from ui.kit.pdf import PdfReport

MARKUP = '<b>bold</b> &amp; <img src="x.png">'


def pages_of(report):
    reader = PdfReader(BytesIO(report.to_bytes()))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def test_text_is_never_read_as_markup(qapp):
    report = PdfReport(MARKUP)
    report.heading(MARKUP)
    report.paragraph(MARKUP, lead=MARKUP)
    report.note(MARKUP)
    report.table([MARKUP], [[MARKUP]])

    [page] = pages_of(report)

    # The footer repeats the title.
    assert page.count(MARKUP) == 8


def test_a_long_table_repeats_its_titles_and_a_drawing_is_never_cut(qapp):
    rooms = []

    def draw(painter, room):
        rooms.append(room)
        painter.drawText(room, "Drawn")

    report = PdfReport("Report")
    report.table(["Name", "Number"], [["Row", str(n)] for n in range(60)], numbers=[1])
    report.drawing(800, draw)

    first, second, third = pages_of(report)

    assert "Name Number Row 0" in first
    assert "Name Number" in second
    assert "Row 59" in second
    assert "Drawn" in third
    assert third.endswith("Page 3 of 3")
    assert len(rooms) == 1


def test_no_heading_ends_a_page_and_moving_one_loses_no_text(qapp):
    report = PdfReport("Report")
    for number in range(30):
        report.subheading(f"Heading {number}.")
        report.paragraph(f"Text {number}.")
        report.table(["Name"], [["Row"]] * (number % 5 + 1), widths=[100])

    pages = pages_of(report)

    for number in range(30):
        assert " ".join(pages).count(f"Heading {number}.") == 1
        assert any(f"Heading {number}. Text {number}. Name Row" in page for page in pages)


def test_a_table_that_ends_at_the_foot_of_a_page_leaves_no_page_blank(qapp):
    for shift in range(9, 22, 4):
        report = PdfReport("Title")
        report.drawing(shift, lambda *_: None)
        report.table(("a", "b"), [("x", "y")] * 43)
        report.heading("Next")
        report.paragraph("Text.")

        assert len(pages_of(report)) == 2
