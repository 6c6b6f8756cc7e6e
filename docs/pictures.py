"""Plays the demo once, off screen, and saves the manual's pictures beside this file."""

import asyncio
import os
from datetime import time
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
from gateways.api.tours import TourRequest
from gateways.api.training import LessonMode
from ui.shell.window import Window

HERE = Path(__file__).parent
STILLS = {"For five minutes": "trader.png", "Operations cancels": "operations.png"}
"""The file name of each still picture, by the first words of the demo's caption for it."""
ANIMATION_WIDTH, FRAME_MS, SECONDS_APART = 1024, 1_100, 4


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


async def main(data: Path) -> None:
    market_options = NewMarketOptions(start=time(8), crowd=False)
    async with Host(
        Options(data=data, market_options=market_options, speed=0, free_ports=True)
    ).running() as host:
        window = await open_window(host)
        frames = await film(window)
        await window.lesson_service.begin("large-order", LessonMode.ATTEMPT)
        assert window.guide is not None
        window.guide.coach.advance()
        await asyncio.sleep(1)
        picture_of(window).save(HERE / "lesson.png", optimize=True)
        await window.lesson_service.leave()
        window.close_workspace()
    for start, name in STILLS.items():
        [shots] = [shots for caption, shots in frames.items() if caption.startswith(start)]
        shots[-1].save(HERE / name, optimize=True)
    save_animation(
        [frame for shots in list(frames.values())[1:] for frame in (shots[0], shots[-1])]
    )


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication([])
    with (
        TemporaryDirectory() as folder,
        asyncio.Runner(loop_factory=lambda: QEventLoop(app)) as runner,
    ):
        runner.run(main(Path(folder)))
