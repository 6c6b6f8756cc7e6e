import re
import xml.etree.ElementTree as ET
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.setup.protocols import TEMPLATES
from gateways.fast import wire
from gateways.fast.codec import Codec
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
    encode = encoder("".join(f'<uInt32 name="F{n}"><copy/></uInt32>' for n in range(8)))
    zeros = {f"F{n}": 0 for n in range(8)}

    assert encode(**zeros).startswith("7F E0 81")
    assert encode(**zeros | {"F7": 1}) == "40 A0 81 81"


def test_a_constant_length_is_not_on_the_wire(encoder):
    encode = encoder(
        '<sequence name="S"><length name="N"><constant value="1"/></length>'
        '<string name="T"/></sequence>'
    )

    assert encode(S=[{"T": "A"}]) == "C0 81 C1"


def test_an_optional_copy_field_sends_null_and_then_its_value_again(encoder):
    encode = encoder('<uInt32 name="F" presence="optional"><copy/></uInt32>')

    assert [encode(F=f) for f in (5, 5, None, 5)] == ["E0 81 86", "C0 81", "E0 81 80", "E0 81 86"]


def test_a_tail_sends_what_differs_and_cannot_shorten(encoder):
    encode = encoder('<string name="F"><tail/></string>')

    assert [encode(F=f) for f in ("ABC", "ABD")] == ["E0 81 41 42 C3", "E0 81 C4"]
    with pytest.raises(wire.FastError, match="cannot shorten"):
        encode(F="AB")


def test_fields_share_a_previous_value_by_their_key_and_not_their_name(encoder):
    encode = encoder(
        '<uInt32 name="F"><copy key="Shared"/></uInt32>'
        '<uInt32 name="G"><copy key="Shared"/></uInt32>'
    )

    assert encode(F=5, G=5) == "E0 81 85"


def test_a_field_that_the_template_lacks_is_an_error_that_names_it(encoder):
    encode = encoder(
        '<uInt32 name="F"/><sequence name="S"><length name="N"/><string name="G"/></sequence>'
    )

    with pytest.raises(wire.FastError, match=r"^T has no field Typo$"):
        encode(F=1, S=[], Typo=2)
    with pytest.raises(wire.FastError, match=r"^S has no field F$"):
        encode(F=1, S=[{"G": "A", "F": None}])


ALL = read_templates(TEMPLATES)
SCALARS = {
    "string": st.text(st.characters(min_codepoint=1, max_codepoint=127), max_size=4),
    "uInt32": st.integers(0, 3) | st.integers(0, 2**32 - 1),
    "decimal": st.sampled_from([0, 1]) | st.decimals(-(10**12), 10**12, places=3),
}


def values_of(fields):
    """Any values that the fields can hold. A default that is left out would come back."""
    needed, optional = {}, {}
    for field in fields:
        constant = field.operator == "constant"
        if field.sequence:
            least, most = (field.initial,) * 2 if constant else (0, 2)
            name = field.sequence.name
            values = st.lists(values_of(field.sequence.fields), min_size=least, max_size=most)
        elif field.operator == "tail":
            name, values = field.name, st.text("01", min_size=3, max_size=3)
        else:
            name, values = field.name, st.just(field.initial) if constant else SCALARS[field.kind]
        may_go = field.optional and (field.sequence or field.operator != "default")
        (optional if may_go else needed)[name] = values
    return st.fixed_dictionaries(needed, optional=optional)


MESSAGES = st.one_of(st.tuples(st.just(each.name), values_of(each.fields)) for each in ALL)


WITH_KEYS = Codec(ALL)


@pytest.fixture(scope="module")
def without_keys(tmp_path_factory):
    path = tmp_path_factory.mktemp("fast") / "templates.xml"
    path.write_text(re.sub(r' key="\w+"', "", TEMPLATES.read_text("utf-8")), "utf-8")
    return Codec(read_templates(path))


def test_the_fifteen_templates_have_their_ids():
    assert [each.id for each in ALL] == [1, 2, 3, 4, 7, 9, 14, 15, 18, 20, 24, 25, 26, 27, 28]


def test_no_field_that_reads_the_dictionary_shares_its_key_with_one_that_does_not():
    """Only clients send the requests, and each direction has a dictionary of its own."""
    readers, others = set(), set()
    for template in ET.parse(TEMPLATES).getroot():
        fields = template.iterfind(".//*[@id]") if template.get("name")[-7:] != "Request" else ()
        for field in fields:
            operator = field[0] if len(field) else field
            reads = operator.tag.endswith(("}copy", "}increment", "}tail"))
            (readers if reads else others).add(operator.get("key", field.get("name")))

    assert "SecurityID" in readers
    assert readers & others == set()


class KeepsEveryValue(Decoder):
    """A decoder that, like OpenFAST, also stores default fields and fields with no operator."""

    def _value(self, reader, field, present):
        value = super()._value(reader, field, present)
        self._previous[field.key] = value
        return value


def refresh(**entry):
    entry = {"MDUpdateAction": 0, "MDEntryType": "2", "SecurityID": "1"} | entry
    return "MarketDataIncrementalRefresh", {"MDEntries": [entry]}


STATUS = "SecurityStatus", {"SecurityID": "1", "SecurityTradingStatus": 17, "MDSubBookType": 2}
NEWS = "News", {"OrigTime": "07:00:00", "Headline": "H", "LinesOfText": [{"Text": "Story"}]}
SNAPSHOT = "MarketDataSnapshot", {"SecurityID": "2", "RptSeq": 3, "MDEntries": []}


@pytest.mark.parametrize(
    "messages",
    [
        [refresh(MDSubBookType=1), STATUS, refresh(MDSubBookType=1)],
        [NEWS, refresh(), NEWS],
        [STATUS, NEWS, STATUS],
        [refresh(RptSeq=7), SNAPSHOT, refresh(RptSeq=8)],
    ],
    ids=["MDSubBookType", "LastRptRequested", "Text", "RptSeq"],
)
def test_a_decoder_that_keeps_every_value_as_openfast_does_reads_the_same(messages):
    codec, header = Codec(ALL), {"MsgType": "X", "SendingTime": "T"}
    [packet] = codec.pack([(name, values | header) for name, values in messages])
    datagram = b"".join(packet)

    assert KeepsEveryValue(ALL).datagram(datagram) == codec.decoder().datagram(datagram)


@settings(max_examples=30)
@given(st.lists(MESSAGES, min_size=4, max_size=8))
def test_templates_without_the_keys_give_the_same_bytes(without_keys, messages):
    """A handler whose copy of the templates has no keys reads the feed all the same."""
    assert without_keys.pack(messages) == WITH_KEYS.pack(messages)


def test_a_reset_empties_a_stream_s_dictionary():
    encoder, decoder = Encoder(ALL), Codec(ALL, length_prefix=False).decoder()
    status = STATUS[1] | {"MsgType": "f", "SendingTime": "T"}
    whole, copied = (encoder.encode("SecurityStatus", status) for _ in range(2))
    stream = bytearray(whole + copied + b"\xc0\xf8" + copied)

    assert [decoder.take(stream, 99).get("SecurityID") for _ in range(3)] == ["1", "1", None]
    with pytest.raises(wire.FastError, match="SecurityID has no value"):
        decoder.take(stream, 99)


def test_a_whole_message_has_the_bytes_that_the_rules_give():
    status = {"MsgType": "f", "SendingTime": "T", "ApplID": "N", "SecurityID": "12"}
    first = status | {"ApplSeqNum": 127, "SecurityTradingStatus": 17}
    second = status | {"ApplSeqNum": 128, "SecurityTradingStatus": 2, "HaltReason": 5}

    [packet] = Codec(ALL).pack([("SecurityStatus", first), ("SecurityStatus", second)])

    # Length, presence map, template, 35, 52 and 1180. Then the nullable 127 is 128, and so on.
    assert [data.hex(" ").upper() for data in packet] == [
        "8F 7F E0 8F E6 D4 CE 01 80 31 B2 91 80 81 80 80",
        "88 64 A0 8F E6 D4 CE 82 86",
    ]


@given(st.lists(MESSAGES, min_size=1, max_size=5), st.booleans())
def test_a_datagram_decodes_to_what_was_encoded(messages, length_prefix):
    codec = Codec(ALL, length_prefix)

    packets = codec.pack(messages)

    assert [each for packet in packets for each in codec.unpack(b"".join(packet))] == messages


@given(st.lists(MESSAGES, min_size=1, max_size=4), st.booleans(), st.booleans())
def test_a_stream_keeps_its_state_however_its_bytes_arrive(messages, length_prefix, alone):
    codec, encoder = Codec(ALL, length_prefix), Encoder(ALL)
    bodies = [encoder.encode(*each) for each in messages]
    framed = [wire.unsigned(len(x)) * length_prefix + x for x in bodies]
    decoder, stream, found = codec.decoder(), bytearray(), []

    for byte in b"".join([codec.encode_alone(*each) for each in messages] if alone else framed):
        stream.append(byte)
        found += filter(None, [decoder.take(stream, 2_000)])

    assert found == [values for _, values in messages]


@given(st.sampled_from(ALL), st.binary(max_size=80), st.booleans())
def test_noise_is_a_fast_error_or_a_message_that_can_be_encoded(template, noise, length_prefix):
    codec, body = Codec(ALL, length_prefix), b"\xff" + wire.unsigned(template.id) + noise
    stream = bytearray(wire.unsigned(len(body)) * length_prefix + body)
    try:
        message = codec.decoder().take(stream, 64)
    except wire.FastError:
        return

    assert (message is None and len(stream) < 64) or codec.encode_alone(template.name, message)
