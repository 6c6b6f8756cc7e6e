"""Workbooks for the tests of instrument lists."""

import io

from openpyxl import Workbook


def workbook(*sheets, dress=lambda sheet: None):
    """The bytes of an xlsx file. Each sheet is a list of rows."""
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        dress(sheet)
    book.save(data := io.BytesIO())
    return data.getvalue()
