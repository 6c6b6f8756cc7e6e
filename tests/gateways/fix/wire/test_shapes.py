"""A message that is read by its shape is the message that the dictionary would have read."""

import pytest
from hypothesis import given, settings

from app.setup.protocols import DICTIONARIES
from gateways.fix.wire.codec import Framer, fields_of, frame
from gateways.fix.wire.dictionary import Dictionary
from gateways.fix.wire.message import Message
from gateways.fix.wire.shapes import LEARNT_AFTER, MAX_OF_A_LENGTH
from tests.support.fix import new_order, wire
from tests.support.mangling import REQUESTS, mangled

SOUND = [request for requests in REQUESTS.values() for request in requests]


def text_of(kind, body):
    return wire(f"35={kind}|49=BRAVO1|56=JSEFIXGW|34=2|52=now|{body}").decode("latin-1")


def taught(*requests):
    dictionary = Dictionary(*DICTIONARIES)
    for request in requests * LEARNT_AFTER:
        dictionary.parse(fields_of(text_of(*request)))
    return dictionary


def whole(message):
    return dict(message), {tag: list(map(whole, x)) for tag, x in message.groups.items()}


KNOWING = taught(*SOUND)
IGNORANT = Dictionary(*DICTIONARIES)


@pytest.mark.parametrize("sent", SOUND, ids=[kind for kind, _ in SOUND])
def test_every_request_is_learnt(sent):
    text = text_of(*sent)

    assert whole(KNOWING.shapes.read(text)) == whole(IGNORANT.parse(fields_of(text)))


@settings(max_examples=400)
@given(mangled(SOUND))
def test_a_mangled_request_is_read_the_same_or_left_to_the_dictionary(sent):
    text = text_of(*sent)

    if (message := KNOWING.shapes.read(text)) is not None:
        assert whole(message) == whole(IGNORANT.parse(fields_of(text)))


@pytest.mark.parametrize("extra", ["9999=x", "38=5"])
def test_a_message_with_a_foreign_or_repeated_tag_is_never_learnt(extra):
    request = "D", f"{new_order()}|{extra}"

    assert taught(request).shapes.read(text_of(*request)) is None


def test_only_so_many_shapes_are_kept():
    first, *rest = new_order().split("|")
    places = [at for at in range(len(rest)) if not 0 < at < 7][: MAX_OF_A_LENGTH + 1]
    requests = [("D", "|".join([*rest[:at], first, *rest[at:]])) for at in places]

    shapes = taught(*requests).shapes

    assert [shapes.read(text_of(*x)) is not None for x in requests] == [True] * 8 + [False]


def test_a_run_of_known_messages_keeps_its_order_round_those_that_are_not_sound():
    one, two, three, four = (text_of("D", new_order(name)) for name in "abcd")
    wrong_sum, wrong_length = two.replace("11=b", "11=x"), three.replace("11=c", "11=cc")
    stream = one + wrong_sum + text_of("0", "112=x") + wrong_length + two + four + one[:-1]
    framer = Framer(bytearray(stream, "latin-1"), KNOWING.shapes.read)

    found = [each.values for each in iter(framer.next_message, None)]

    assert [each.get(11) for each in found] == ["a", None, "b", "d"]
    assert type(found[0]) is type(found[-1]) is Message


@pytest.mark.parametrize("length", [1, 480, 490, 500, 520, 3_000])
def test_the_checksum_is_the_sum_of_the_bytes_at_any_length(length):
    data = frame("FIXT.1.1", f"35=0\x0158={'~' * length}\x01")

    assert int(data[-4:-1]) == sum(data[:-7]) % 256


def test_messages_of_one_shape_each_have_their_own_parties():
    bodies = [new_order().replace("448=20001", f"448={trader}") for trader in "1121"]

    read = [KNOWING.shapes.read(text_of("D", body)) for body in bodies]

    assert [message.groups[453][0][448] for message in read] == list("1121")
