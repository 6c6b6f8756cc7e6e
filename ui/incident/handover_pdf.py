"""The handover's words, which its window shares, and its PDF."""

from itertools import groupby
from operator import attrgetter

from engine.model.times import Instant, local, moment_text
from gateways.api.incidents import IN_FORCE_NOUNS, Handover, HandoverNote, InForce
from ui.incident.report_pdf import FOOTNOTE, SIMULATION, one_line
from ui.kit.pdf import PdfReport

NOTHING_IN_FORCE = "Nothing is in force."


def when_text(at: Instant | None) -> str:
    if at is None:
        return ""
    moment = local(at)
    return f"{moment:%a} {moment.day} {moment:%b %H:%M:%S}"


def note_caption(note: HandoverNote) -> str:
    return f"Note from {note.author}, {when_text(note.at)}"


def sections(handover: Handover) -> list[tuple[str, list[InForce]]]:
    return [
        (f"{IN_FORCE_NOUNS[kind].capitalize()}s", list(items))
        for kind, items in groupby(handover.items, key=attrgetter("kind"))
    ]


def handover_pdf(handover: Handover) -> bytes:
    pdf = PdfReport(f"Handover: {moment_text(handover.as_of)}", FOOTNOTE)
    pdf.note(SIMULATION)
    if note := handover.note:
        pdf.heading("For the next shift")
        pdf.paragraph(note.text)
        pdf.note(note_caption(note))
    for title, items in sections(handover):
        pdf.heading(title)
        rows = [(one_line(x.text), when_text(x.at), x.author, one_line(x.reason)) for x in items]
        pdf.table(("What", "Since", "Who", "Why, or notes"), rows, widths=(35, 19, 17, 29))
    if not handover.items:
        pdf.paragraph(NOTHING_IN_FORCE)
    for sentence in handover.left_out:
        pdf.note(sentence)
    return pdf.to_bytes()
