from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.setup.protocols import TEMPLATES
from gateways.fast import wire
from gateways.fast.decoder import Decoder
from gateways.fast.encoder import Encoder
from gateways.fast.templates import read_templates


@pytest.fixture
def encoder(tmp_path):
    """Encodes messages of one template, whose ID is 1, to hex."""

    def encoder(fields):
        path = tmp_path / "templates.xml"
        path.write_text(f'<templates><template name="T" id="1">{fields}</template></templates>')
        encode = Encoder(read_templates(path)).encode
        return lambda **values: encode("T", values).hex(" ").upper()

    return encoder


@pytest.mark.parametrize(
    ("kind", "value", "nullable", "expected"),
    [
        ("int32", 64, False, "00 C0"),
        ("int32", 63, False, "BF"),
        ("int32", -64, False, "C0"),
        ("int32", -65, False, "7F BF"),
        ("int32", 942755, True, "39 45 A4"),
        ("int32", -942755, True, "46 3A DD"),
        ("int32", 8193, False, "00 40 81"),
        ("uInt32", 0, True, "81"),
        ("uInt32", None, True, "80"),
        ("uInt32", 2**32 - 1, True, "10 00 00 00 80"),
        ("string", "ABC", False, "41 42 C3"),
        ("string", "", False, "80"),
        ("string", "", True, "00 80"),
        ("decimal", Decimal("9427.55"), False, "FE 39 45 A3"),
        ("decimal", Decimal("942755e2"), True, "83 39 45 A3"),
    ],
)
def test_values_have_the_bytes_of_fast_1_1(kind, value, nullable, expected):
    assert wire.encode(kind, value, nullable).hex(" ").upper() == expected
    assert wire.Reader(bytes.fromhex(expected)).value(kind, nullable) == value


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        ("uInt32", -1),
        ("uInt32", 2**32),
        ("string", "é"),
        ("decimal", Decimal(2**63)),
        ("decimal", 1.5),
        ("string", None),
    ],
)
def test_a_value_that_does_not_fit_is_an_error(kind, value):
    with pytest.raises(wire.FastError):
        wire.encode(kind, value, nullable=False)


def test_the_presence_map_runs_on_past_seven_fields(encoder):
    encode = encoder("".join(f'<uInt32 name="f{n}"><copy/></uInt32>' for n in range(8)))
    zeros = {f"f{n}": 0 for n in range(8)}

    assert encode(**zeros).startswith("7F E0 81")
    assert encode(**zeros | {"f7": 1}) == "40 A0 81 81"


def test_a_constant_length_is_not_on_the_wire(encoder):
    encode = encoder(
        '<sequence name="s"><length name="n"><constant value="1"/></length>'
        '<string name="t"/></sequence>'
    )

    assert encode(s=[{"t": "A"}]) == "C0 81 C1"


def test_an_optional_copy_field_sends_null_and_then_its_value_again(encoder):
    encode = encoder('<uInt32 name="f" presence="optional"><copy/></uInt32>')

    assert [encode(f=f) for f in (5, 5, None, 5)] == ["E0 81 86", "C0 81", "E0 81 80", "E0 81 86"]


def test_a_tail_sends_what_differs_and_cannot_shorten(encoder):
    encode = encoder('<string name="f"><tail/></string>')

    assert [encode(f=f) for f in ("ABC", "ABD")] == ["E0 81 41 42 C3", "E0 81 C4"]
    with pytest.raises(wire.FastError, match="cannot shorten"):
        encode(f="AB")


ENTRIES = st.fixed_dictionaries(
    {
        "MDUpdateAction": st.integers(0, 2),
        "MDEntryType": st.sampled_from("012Q"),
        "SecurityID": st.sampled_from(["1", "22"]),
        "SecurityIDSource": st.just("8"),
    },
    optional={
        "MDEntryPx": st.decimals(-(10**9), 10**9, places=3),
        "MDEntryTime": st.sampled_from(["07:00:00.000", "07:00:01.000", "08:00:00.000"]),
        "RptSeq": st.integers(0, 4),
    },
)


@given(st.lists(st.lists(ENTRIES, min_size=1, max_size=4), min_size=1, max_size=4))
def test_a_datagram_decodes_to_what_was_encoded(messages):
    templates = read_templates(TEMPLATES)
    encoder, head = Encoder(templates), {"MsgType": "X", "SendingTime": "now"}
    encoded = [
        encoder.encode("MarketDataIncrementalRefresh", head | {"MDEntries": each})
        for each in messages
    ]

    decoded = Decoder(templates).datagram(
        b"".join(wire.unsigned(len(data)) + data for data in encoded)
    )

    assert [message["MDEntries"] for message in decoded] == messages


@given(st.binary(min_size=1, max_size=60))
def test_noise_is_a_fast_error_or_one_message(noise):
    body = b"\xc0\x94" + noise
    with suppress(wire.FastError):
        assert (
            len(Decoder(read_templates(TEMPLATES)).datagram(wire.unsigned(len(body)) + body)) == 1
        )
