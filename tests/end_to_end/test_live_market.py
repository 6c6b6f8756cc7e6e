from tests.support.feed import FeedListener, entries, statuses
from tests.support.fix import cancel
from tests.support.processes import QuickFix
from tests.support.screen import cells, click, send_ticket


async def test_a_window_a_quickfix_client_and_the_feed_share_one_market(
    host, window, script, stack, tmp_path_factory
):
    trader, operations = window.desks.trader, window.desks.operations
    feed = FeedListener(host.endpoints())
    stack.callback(feed.close)
    quickfix = QuickFix(stack, host.folder.path, tmp_path_factory.mktemp("quickfix"))
    await quickfix.next("in sync")

    # The client rests an offer, and the trader buys it by clicking.
    assert (await quickfix.offer("first", 100, 10_010))[150] == "0"
    await click(window, trader.quote.offer)
    assert trader.ticket.preview.text() == "Buys 100 at 10,010 now."
    await click(window, trader.ticket.send)

    fill, [printed] = await quickfix.next(), entries(await feed.drain(script), "2")
    assert (await quickfix.next())[35] == "B"
    assert cells(trader.blotter.fills, "Size", "Price", "Trade ID") == [
        ["100", "10,010", fill[880]]
    ]
    assert (fill[150], fill[32], fill[31]) == ("F", "100", "10010")
    assert (printed["MDEntryID"], printed["MDEntrySize"], printed["MDEntryPx"]) == (
        fill[880],
        100,
        10_010,
    )

    # A larger order trips the dynamic breaker.
    await quickfix.offer("near", 100, 10_100)
    await quickfix.offer("far", 500, 10_400)
    await send_ticket(window, 400, 10_400)

    assert (await quickfix.next())[11] == "near"
    assert trader.quote.session.text() == "VOLATILITY AUCTION"
    assert (trader.auction.price.text(), trader.auction.volume.text()) == ("10,400", "300")
    assert "3% dynamic breaker" in trader.auction.reason.text()
    published = await feed.drain(script)
    assert statuses(published) == [(104, 103, "09:10:00", None)]
    assert [(e["MDEntryPx"], e["MDEntrySize"]) for e in entries(published, "Q")] == [(10_400, 300)]
    await quickfix.next()

    # The volatility auction uncrosses.
    await click(window, window.clock.next)

    assert (await quickfix.next())[32] == "300"
    assert trader.quote.session.text() == "CONTINUOUS TRADING"
    assert cells(trader.sales.table, "Price", "Size", "Type")[0] == ["↑ 10,400", "300", "UT"]
    published = await feed.drain(script)
    assert [(e["TradeCondition"], e["MDEntrySize"]) for e in entries(published, "2")] == [
        ("w", 300)
    ]
    assert statuses(published) == [(17, None, None, None)]
    await quickfix.next()

    # Operations halts the instrument.
    await click(window, window.tabs.buttons["operations"])
    await click(window, operations.control.halt)

    rejected = await quickfix.offer("late", 100, 10_400)
    assert (rejected[150], rejected[103]) == ("8", "9002")
    assert statuses(await feed.drain(script)) == [(2, None, None, 5)]
    await click(window, window.tabs.buttons["trader"])
    assert not trader.ticket.send.isEnabled()


async def test_quickfix_validates_each_kind_of_reply(host, script, stack, tmp_path_factory):
    quickfix = QuickFix(stack, host.folder.path, tmp_path_factory.mktemp("quickfix"))
    await quickfix.next("in sync")

    replies = [
        await quickfix.offer("a", 100, 10_010),
        await quickfix.offer("a", 100, 10_010),
        await quickfix.offer("b", 50, 10_020, "G", {41: "a"}),
        await quickfix.ask("F", cancel("c", "a")),
        await quickfix.ask("F", cancel("d", "b")),
        await quickfix.offer("e", 50, 10_020, more={59: 3}),
        await quickfix.next(),
        await quickfix.ask("AF", "584=1|585=8"),
    ]
    await script.announce("Hello", symbols=("KRU", "BVW"))
    replies.append(await quickfix.next())

    assert [reply[35] + reply.get(150, "") for reply in replies] == [
        "80",
        "88",
        "85",
        "9",
        "84",
        "80",
        "8C",
        "j",
        "B",
    ]
