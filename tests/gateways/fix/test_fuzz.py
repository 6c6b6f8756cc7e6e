"""No input raises, each reply is valid to QuickFIX, and good traffic works afterwards."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateways.fix.wire.codec import MAX_BYTES, Framer, TooLargeError
from gateways.fix.wire.dissection import dissect
from tests.support.fix import new_order, wire
from tests.support.fix_session import SessionDriver, dictionary
from tests.support.mangling import REQUESTS, mangled

ADMINISTRATIVE = [
    ("0", "112=x"),
    ("1", "112=x"),
    ("2", "7=1|16=0"),
    ("3", "45=1"),
    ("4", "36=9|123=Y"),
]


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
            while frame := framer.next_message():
                dissect(dictionary(), frame.text)
            assert len(buffer) <= MAX_BYTES + 41
    except TooLargeError:
        return
    buffer.extend(wire("35=0|34=7") * 2)
    assert list(iter(framer.next_message, None))[-1].values[34] == "7"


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
    driver = SessionDriver()
    for now, ((kind, body), number, header) in enumerate(messages):
        if not driver.session.closed:
            driver.send(now, kind, body, number=number, header=header)

    if not driver.session.closed:
        number = driver.session.state.store.next_in
        assert ["0", "alive"] in [
            x.pick(35, 112) for x in driver.send(20, "1", "112=alive", number=number)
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
    assert host.runtime.wiretap.messages((), 0)
    assert not [record for record in caplog.records if record.exc_info]
