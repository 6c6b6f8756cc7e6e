"""Draws the manual's pictures off screen, and saves them beside this file."""

import asyncio
import os
from datetime import date, time
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from qasync import QEventLoop

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.setup.options import Options
from app.window.launch import open_window
from engine.model.actions import StartScenario
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.orders import OrderType
from engine.model.requests import NewOrder
from engine.model.times import MINUTE, SECOND
from gateways.api.classroom import RunCase
from gateways.api.tours import TourRequest
from gateways.api.training import LessonMode
from gateways.classroom.host_connection import HostConnection
from ui.shell.window import Window

HERE = Path(__file__).parent
STILLS = {"For five minutes": "trader.png", "A dealer mistypes": "operations.png"}
"""The file name of each still picture, by the first words of the demo's caption for it."""
SIZE, SEED, SETTLING_SECONDS = (1600, 900), 3, 4
ANIMATION_WIDTH, FRAME_MS, SECONDS_APART = 1024, 2_200, 3


def picture_of(window: Window) -> Image.Image:
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    size = image.width(), image.height()
    return Image.frombytes("RGBX", size, bytes(image.constBits())).convert("RGB")


async def film(window: Window) -> dict[str, list[Image.Image]]:
    """Plays the demo, and returns the screenshots taken under each caption."""
    tours = window.tours
    await tours.begin(TourRequest(waits=True))
    frames: dict[str, list[Image.Image]] = {}
    while progress := tours.progress():
        if not progress.waiting:
            frames.setdefault(progress.step.text, []).append(picture_of(window))
        elif progress.chapter + 1 < len(progress.chapters):
            tours.go_to(progress.chapter + 1)
        else:
            await tours.leave()
        await asyncio.sleep(1 if progress.waiting else SECONDS_APART)
    return frames


def save_animation(frames: list[Image.Image]) -> None:
    size = ANIMATION_WIDTH, frames[0].height * ANIMATION_WIDTH // frames[0].width
    small = [frame.resize(size, Image.Resampling.LANCZOS) for frame in frames]
    first, *rest = (frame.quantize(96, Image.Quantize.FASTOCTREE) for frame in small)
    first.save(HERE / "demo.gif", save_all=True, append_images=rest, duration=FRAME_MS, loop=0)


async def save_still(window: Window, name: str) -> None:
    await asyncio.sleep(SETTLING_SECONDS)
    picture_of(window).save(HERE / name, optimize=True)


async def market(host: Host, window: Window) -> None:
    """The Market desk late in the morning, with one share in a volatility auction."""
    shock = Scenario(ScenarioKind.NEWS, "DRK", percent=5)
    await host.operator.act(StartScenario(scenario=shock))
    await host.venue.retime(target=host.venue.clock.now + 2 * MINUTE)
    window.show_desk("market")
    await save_still(window, "market.png")


async def classroom(host: Host, window: Window) -> None:
    """The Class desk halfway through a round, in which each seat works at its own pace."""
    await host.host_class(None, fresh=True)
    where, code = host.hosting.address, host.hosting.classroom.roster.code
    seats = [HostConnection(where, f"Seat {number}", code) for number in range(1, 8)]
    for seat in seats:
        await seat.connect()
    await host.instructor_service.change(RunCase("vwap-order", 1))
    venue = host.hosting.rounds.session.venue
    await venue.retime(target=venue.clock.now + SECOND)
    for _ in range(12):
        await venue.retime(target=venue.clock.now + 3 * MINUTE)
        for number, parent in enumerate(list(venue.state.parents.values())[: len(seats)]):
            size = parent.size // (16 + 3 * number) // 100 * 100
            child = NewOrder(
                owner=parent.owner,
                symbol=parent.symbol,
                side=parent.side,
                size=size,
                account=parent.account,
                type=OrderType.MARKET,
                parent=parent.id,
            )
            await venue.submit(child)
    window.show_desk("class")
    await save_still(window, "class.png")
    for seat in seats:
        await seat.close()


async def lesson(window: Window) -> None:
    await window.lesson_service.begin("large-order", LessonMode.ATTEMPT)
    window.guide.coach.advance()
    await save_still(window, "lesson.png")
    await window.lesson_service.leave()


async def demo(window: Window) -> None:
    frames = await film(window)
    for start, name in STILLS.items():
        [shots] = [shots for caption, shots in frames.items() if caption.startswith(start)]
        shots[len(shots) // 2].save(HERE / name, optimize=True)
    save_animation([shots[len(shots) // 2] for shots in frames.values()])


async def main(data: Path) -> None:
    market_options = NewMarketOptions(day=date(2026, 3, 2), start=time(11, 20), seed=SEED)
    options = Options(data=data, market_options=market_options, speed=0, free_ports=True)
    async with Host(options).running() as host:
        window = await open_window(host)
        window.resize(*SIZE)
        await market(host, window)
        await lesson(window)
        await demo(window)
        await classroom(host, window)
        window.close_workspace()


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    with (
        TemporaryDirectory() as folder,
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(main(Path(folder)))
