"""An incident's report and the handover, on the Operations desk and on paper.

Start at `dialog.py` for the report, whose pages are in `report_pdf.py`, and at `handover.py`.
"""
