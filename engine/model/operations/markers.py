"""Ex-markers and annotations: codes that are published with an instrument (Vol 06 §11)."""

from datetime import date

from engine.model.value import Value

MARKERS = {
    "XD": "Ex dividend or other payment",
    "GT": "Green triangle: a declared payment is still to be paid",
    "OT": "Orange triangle: deal with caution",
    "RE": "Red square: the company has broken the exchange's rules",
    "A": "Adverse audit opinion",
    "D": "Disclaimed audit opinion",
    "E": "Audit report has an emphasis of matter",
    "Q": "Qualified audit opinion",
    "R": "No annual compliance certificate",
    "SV": "Shareholder spread violation",
    "TA": "Tax applies",
}


class Marker(Value):
    """A code of `MARKERS`, with the first and last days on which it applies."""

    code: str
    first: date
    last: date
