"""No input raises, each reply is valid to QuickFIX, and good traffic works afterwards."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateways.fix.codec import MOST_BYTES, Framer, TooLargeError
from gateways.fix.dissection import dissect
from tests.support.fix import PARTIES, cancel, cross, mass_cancel, new_order, trade_report, wire
from tests.support.line import Line, dictionary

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
ADMINISTRATIVE = [
    ("0", "112=x"),
    ("1", "112=x"),
    ("2", "7=1|16=0"),
    ("3", "45=1"),
    ("4", "36=9|123=Y"),
]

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


def examples(strategy, count):
    found = []
    settings(max_examples=count)(given(strategy)(lambda each: found.append(each)))()
    return found


@given(
    st.lists(
        st.binary(max_size=60) | st.just(wire("35=0|34=1")[:-9]) | st.just(b"8=FIXT.1.1\x019=")
    )
)
def test_the_framer_keeps_no_more_than_one_message_of_any_bytes(chunks):
    framer = Framer(buffer := bytearray())
    try:
        for chunk in chunks * 40:
            buffer.extend(chunk)
            while fields := framer.next_message():
                dissect(dictionary(), fields)
            assert len(buffer) <= MOST_BYTES + 41
    except TooLargeError:
        return
    buffer.extend(wire("35=0|34=7") * 2)
    assert dict(list(iter(framer.next_message, None))[-1])[34] == "7"


@given(
    st.lists(
        st.tuples(
            mangled(
                ADMINISTRATIVE
                + REQUESTS["BRAVO1"][:1]
                + [("5", "58=x"), ("A", "98=0"), ("", "1=1")]
            ),
            st.none() | st.none() | st.integers(0, 12),
            st.sampled_from(["", "43=Y|122=x", "43=?", "1128=7"]),
        ),
        max_size=12,
    )
)
def test_a_session_ends_in_order_or_can_be_brought_back_in_step(messages):
    line = Line()
    for now, ((kind, body), number, header) in enumerate(messages):
        if not line.session.closed:
            line.send(now, kind, body, number=number, header=header)

    if not line.session.closed:
        number = line.session.account.ledger.next_in
        assert ["0", "alive"] in [
            x.pick(35, 112) for x in line.send(20, "1", "112=alive", number=number)
        ]


@pytest.mark.config("limits = {throttle = 0, downloads = 10_000}")
@pytest.mark.parametrize("comp_id", REQUESTS)
async def test_every_mangled_request_is_answered_and_the_market_carries_on(
    log_on, client, host, caplog, comp_id
):
    await client.ask("D", new_order("first"))
    sender = client if comp_id == "BRAVO1" else await log_on(comp_id)

    for number, (kind, body) in enumerate(
        examples(mangled(REQUESTS[comp_id]), 150 * len(REQUESTS[comp_id]))
    ):
        reply = await sender.first(kind, body.replace("{}", f"N{number}"))
        assert reply.get(380) != "4", body

    await client.drain()
    assert (await client.first("D", new_order("last", price=10_200)))[150] == "0"
    assert host.floor.wiretap.lines((), 0)
    assert not [record for record in caplog.records if record.exc_info]
