import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateways.fix.wire.codec import Framer, TooLargeError
from tests.support.fix import wire

GOOD = wire("35=0|49=A|56=B|34=7")


def numbers(*chunks):
    framer, found = Framer(buffer := bytearray()), []
    for chunk in chunks:
        buffer.extend(chunk)
        while frame := framer.next_message():
            found.append(frame.values[34])
    return found


def test_one_byte_at_a_time_is_the_same_as_fifty_messages_at_once():
    stream = b"".join(wire(f"35=0|34={n}") for n in range(50))

    assert (
        numbers(stream)
        == numbers(*(bytes([byte]) for byte in stream))
        == [str(n) for n in range(50)]
    )


@pytest.mark.parametrize(
    "garbled",
    [
        b"noise",
        GOOD[:-4] + b"999\x01",
        GOOD.replace(b"9=20", b"9=19"),
        GOOD.replace(b"9=20", b"9=900"),
        GOOD.replace(b"9=20", b"9=x"),
        GOOD[:20],
        wire("49=A|35=0|34=1"),
        wire("35=0|34=1|no tag"),
        wire("35=0|34=1|x58=text"),
    ],
)
def test_a_garbled_message_is_passed_over_and_the_next_is_read(garbled):
    assert garbled != GOOD
    assert numbers(garbled, GOOD) == ["7"]


def test_an_oversized_message_is_refused_from_its_header():
    with pytest.raises(TooLargeError):
        numbers(b"8=FIXT.1.1\x019=8193\x01")


@given(
    st.lists(
        st.sampled_from([b"8=FIX", b"\x01", b"9=", b"10=", b"5", b"35=", b"\xff"]), max_size=40
    )
)
def test_noise_never_hides_what_follows(noise):
    assert numbers(b"".join(noise), GOOD, GOOD)[-1:] == ["7"]
