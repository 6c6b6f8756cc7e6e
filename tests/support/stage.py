"""The map and its spotlight alone, on a view of a venue, with no window around them."""

import asyncio

from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication

from app.host.host import Host
from app.window.workspaces import own_workspace
from tests.support.venue import market_options, options
from ui.kit import tasks
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.market.view import MarketView
from ui.market_desk.spotlight import Stage


async def host_of(stack, folder, rows, columns=""):
    """Run a market of ZA01 shares. Each row has a symbol, and then any other `columns`."""
    lines = (f"{n},ZA01,10000,100,Share {n},{row}" for n, row in enumerate(rows, 1))
    heading = f"id,segment,previous_close,mrs,name,symbol{columns}"
    (path := folder / "list.csv").write_text("\n".join([heading, *lines]))
    wanted = options(folder / "data", market_options(instruments=path))
    return await stack.enter_async_context(Host(wanted).running())


async def open_stage(stack, host, size=(760, 420)):
    """Return a stage and its view. The view is Market Operations', which could see the most."""
    QApplication.instance().setQuitOnLastWindowClosed(False)
    theme.apply("dark", DEFAULT_SIZE)
    view = await MarketView.open(own_workspace(host).operations)
    stage = Stage(view)
    stage.resize(*size)
    stage.show()
    await next_frame(view)

    async def close():
        await next_frame(view)
        view.close()
        stage.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    stack.push_async_callback(close)
    return stage, view


async def next_frame(view):
    """Draw a frame, with the answers to the queries that it makes."""
    for _ in range(2):
        view.flush()
        while tasks._running:
            await asyncio.wait(tasks._running)


async def trip(script, symbol="KRU"):
    """Trip the 3% dynamic breaker of a share at 10,000, leaving 100 to trade at 10,400."""
    await script.sell(100, 10_400, symbol)
    await script.buy(100, 10_400, symbol)
