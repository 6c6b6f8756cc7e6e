"""Valid requests for each FIX gateway, and a Hypothesis strategy that corrupts them."""

from hypothesis import strategies as st

from tests.support.fix import PARTIES, cancel, cross, mass_cancel, new_order, trade_report

PEG = {40: "R", 44: None, 1094: 2, 1084: 4, 110: 300, 99: 90, 18: "u", 386: "1|336=b"}
REQUESTS = {
    "BRAVO1": [
        ("D", new_order("{}")),
        ("D", new_order("{}", changes=PEG)),
        ("D", new_order("{}", changes={59: 6, 126: "20260302-10:00:00", 432: "20260303"})),
        ("G", new_order("{}", changes={37: "O00000000001"})),
        ("F", cancel("{}", "first")),
        ("q", mass_cancel("{}", "530=9|1300=ZA03|48=1001|22=8")),
        ("s", cross("{}")),
    ],
    "BRAVODC1": [("AF", f"584={{}}|585=8|{PARTIES}")],
    "BRAVOPT1": [
        ("AE", trade_report("{}", changes={60: "20260302-07:00:00"})),
        ("AE", trade_report("{}", "CEDAR")),
        ("AE", "571={}|856=6|1003=T000000001|552=1|54=1"),
        ("AD", "568={}|569=1|48=1001|22=8|54=1"),
    ],
}

values = st.one_of(
    st.sampled_from(
        ["", "0", "1", "2", "3", "6", "-1", "01", "1.5", ".5", "1.", "Y", "P", "u  v", "a=b"]
    ),
    st.sampled_from(["9" * 10, "9" * 24, "x" * 300, "00010101-00:00:00", "99991231-23:59:60.1"]),
    st.sampled_from(["20260302-07:00:00.1", "20260231", "00000101", "CEDAR", "T000000001"]),
    st.text(st.characters(max_codepoint=255, exclude_characters="\x01|"), max_size=6),
)


@st.composite
def mangled(draw, requests):
    """A request with up to three fields given a new value (v), deleted (d), copied (c) or moved
    (m).
    """
    kind, body = draw(st.sampled_from(requests))
    fields = [field.split("=", 1) for field in body.split("|")]
    for _ in range(draw(st.integers(1, 3))):
        at, how = draw(st.integers(0, len(fields) - 1)), draw(st.sampled_from("vvvvdcm"))
        if how == "v":
            fields[at] = [fields[at][0], draw(values)]
        elif how == "d" and len(fields) > 1:
            del fields[at]
        else:
            field = fields[at] if how == "c" else fields.pop(at)
            fields.insert(draw(st.integers(0, len(fields))), field)
    return kind, "|".join("=".join(field) for field in fields)
