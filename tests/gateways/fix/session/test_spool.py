from collections import defaultdict
from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from gateways.fix.session import message_store
from gateways.fix.session.archive import decode_batch
from gateways.fix.wire.message import Outgoing
from gateways.order_entry.spool import Spool

moves = st.lists(st.tuples(st.sampled_from(["add", "drop", "commit"]), st.integers(1, 250)))


@given(moves)
def test_what_is_stored_after_each_commit_is_what_the_spool_holds(moves):
    stored, spool, expected = {}, Spool("held", {}, decode_batch), []

    for move, many in [*moves, ("commit", 0)]:
        if move == "add":
            for _ in range(many):
                number = expected[-1][0] + 1 if expected else 1
                expected.append((number, Outgoing("8", f"11={number}-{many}")))
                spool.add(*expected[-1])
        elif move == "drop":
            spool.drop(min(many, len(expected)))
            del expected[:many]
        else:
            spool.add_unsaved(records := [])
            stored |= {record.key: record.data for record in records}
            stored = {key: data for key, data in stored.items() if data is not None}

            assert (
                list(Spool("held", stored, decode_batch).messages)
                == list(spool.messages)
                == expected
            )


def test_a_message_store_keeps_a_bounded_run_of_sent_messages_and_stores_just_those(monkeypatch):
    monkeypatch.setattr(message_store, "MAX_ARCHIVED", 1_000)
    stored = defaultdict(dict)
    first = message_store.MessageStore("login", stored.__getitem__, date.min)

    for number in range(1, 5_001):
        first.number(Outgoing("8", f"17={number}"))
        if number % 125 == 0:
            first.add_unsaved(records := [])
            for record in records:
                stored[record.space][record.key] = record.data
                if record.data is None:
                    del stored[record.space][record.key]

    for each in first, message_store.MessageStore("login", stored.__getitem__, date.min):
        kept = [(number, message.body) for number, message in each.sent_in(range(1, 5_001))]
        assert kept == [(number, f"17={number}") for number in range(1_801, 5_001)]
