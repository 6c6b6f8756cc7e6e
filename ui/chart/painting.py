"""Draws a scene with any `QPainter`, on a screen or on paper."""

from math import cos, floor, pi, sin

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from gateways.api.bars import Bar
from ui.chart.axes import centred_on_time_axis, price_marks, price_tag_rect, time_marks
from ui.chart.canvas import Canvas, label_width
from ui.chart.labels import Labels
from ui.chart.navigation import Navigation
from ui.chart.scene import Level, Line, Scene, Shape
from ui.chart.viewport import Viewport, tag_height
from ui.kit.theme import theme

_OUTLINES: dict[Shape, list[tuple[float, float]]] = {
    Shape.UP: [(0, -1), (1, 0.8), (-1, 0.8)],
    Shape.DOWN: [(0, 1), (1, -0.8), (-1, -0.8)],
    Shape.DIAMOND: [(0, -1), (0.8, 0), (0, 1), (-0.8, 0)],
    Shape.STAR: [
        (radius * sin(n * pi / 5), -radius * cos(n * pi / 5))
        for n, radius in enumerate([1.25, 0.55] * 5)
    ],
}
_MAX_TIMES_USUAL_VOLUME = 2.5
"""A volume bar is cut short at this multiple of the ninth decile, as an uncrossing's would be."""


def paint_whole(painter: QPainter, rect: QRectF, scene: Scene, theme_name: str = "") -> None:
    """Draw all of a scene's columns in a rectangle, in the present theme or a named one."""
    viewport = Navigation(whole=True).viewport(scene, rect)
    ScenePainter(Canvas(painter, theme_name), scene, viewport, Labels(scene, viewport)).paint()


class ScenePainter:
    def __init__(self, canvas: Canvas, scene: Scene, viewport: Viewport, labels: Labels) -> None:
        self._canvas, self._scene, self._viewport, self._labels = canvas, scene, viewport, labels
        self._painter, self._columns, self._panes = canvas.painter, viewport.columns, viewport.panes
        self._start, self._end = self._columns.period
        self._bars = scene.bars_between(self._start, self._end)

    def paint(self) -> None:
        """Draw the layers from back to front."""
        painter = self._painter
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        self._price_axis()
        self._time_axis()
        self._volume_scale()
        painter.save()
        painter.setClipRect(self._panes.both, Qt.ClipOperation.IntersectClip)
        self._shades()
        self._volumes()
        painter.setClipRect(self._panes.prices, Qt.ClipOperation.IntersectClip)
        self._levels()
        self._candles()
        for line in self._scene.lines:
            self._line(line)
        self._order_lines()
        self._level_captions()
        self._markers()
        self._note()
        painter.restore()
        for label in *self._labels.pins, *self._labels.tags, *self._labels.orders:
            self._canvas.label(label.rect, label.text, label.tone, solid=label.solid)
        painter.restore()

    def _price_axis(self) -> None:
        canvas, viewport, panes = self._canvas, self._viewport, self._panes
        covering = [label.rect for label in (*self._labels.tags, *self._labels.pins)]
        for price in price_marks(self._scene, viewport):
            canvas.set_pen("line", 130)
            canvas.across(panes.prices, viewport.y(price))
            rect = price_tag_rect(viewport, price)
            is_level = abs(rect.center().y() - viewport.y(price)) < 2
            if is_level and not any(rect.adjusted(0, 2, 0, -2).intersects(x) for x in covering):
                canvas.text(rect, self._scene.price_text(price), "muted")
        canvas.set_pen("line")
        canvas.down(panes.both, panes.price_axis.left())
        for y in panes.volumes.top(), panes.volumes.bottom():
            canvas.across(panes.both, y)

    def _time_axis(self) -> None:
        canvas, pane = self._canvas, self._panes.both
        for x, text, major in time_marks(self._columns):
            if pane.left() <= x <= pane.right():
                canvas.set_pen(*(("faint", 150) if major else ("line", 130)))
                canvas.down(pane, x)
                rect = centred_on_time_axis(self._viewport, x, label_width(text, bold=major))
                canvas.text(rect, text, "text" if major else "muted", bold=major)

    def _shades(self) -> None:
        """Draw the calls and halts, each named in the volume pane, where it has no bars."""
        canvas, pane = self._canvas, self._panes.both
        for shade in self._scene.shades:
            left = max(self._columns.x_at(shade.start), pane.left())
            right = pane.right() if shade.end is None else self._columns.x_at(shade.end)
            if right <= left or left >= pane.right():
                continue
            canvas.fill([QRectF(left, pane.top(), right - left, pane.height())], shade.tone, 26)
            width = label_width(shade.name, bold=False)
            left = max(left, self._columns.centre_at(shade.start) + self._columns.width * 0.3)
            if left + width <= min(right, pane.right()):
                rect = QRectF(left, self._panes.volumes.top(), width, tag_height())
                canvas.text(rect, shade.name, shade.tone)

    def _body(self, bar: Bar) -> tuple[float, float, float]:
        """Return the left of a bar's wick, and the left and the width of its body."""
        canvas = self._canvas
        wick = canvas.snap(self._columns.centre_at(bar.start))
        side = max(canvas.snap(self._columns.width * 0.36 - canvas.hairline * 0.7), 0)
        return wick, wick - side, 2 * side + canvas.hairline

    def _candles(self) -> None:
        canvas, y = self._canvas, self._viewport.y
        rects: dict[str, list[QRectF]] = {"up": [], "down": []}
        for bar in self._bars:
            wick, left, width = self._body(bar)
            high, top = canvas.snap(y(bar.high)), canvas.snap(y(max(bar.open, bar.close)))
            low, bottom = canvas.snap(y(bar.low)), canvas.snap(y(min(bar.open, bar.close)))
            rects[bar_tone(bar)] += (
                QRectF(wick, high, canvas.hairline, low - high),
                QRectF(left, top, width, bottom - top + canvas.hairline),
            )
        for tone, toned in rects.items():
            canvas.fill(toned, tone)

    def _full_volume(self) -> float:
        """Return the volume that fills the pane's height."""
        volumes = sorted(bar.volume for bar in self._bars if bar.volume)
        if not volumes:
            return 0
        return min(volumes[-1], volumes[(len(volumes) - 1) * 9 // 10] * _MAX_TIMES_USUAL_VOLUME)

    def _volume_scale(self) -> None:
        axis, pane = self._panes.price_axis, self._panes.volumes
        if (full := self._full_volume()) and pane.height() >= tag_height():
            rect = QRectF(axis.left() + 2, pane.top(), axis.width(), tag_height())
            self._canvas.text(rect, _abbreviated(full / self._scene.lot), "faint")

    def _volumes(self) -> None:
        """Draw the volume bars. One that is cut short has a break near its top."""
        canvas, pane, full = self._canvas, self._panes.volumes, self._full_volume()
        room = pane.height() - 3

        def upright(left: float, width: float, volume: int) -> list[QRectF]:
            height = max(canvas.snap(min(volume / full, 1) * room), canvas.hairline)
            return [QRectF(left, pane.bottom() - height, width, height)]

        for bar in self._bars:
            if bar.volume:
                _, left, width = self._body(bar)
                canvas.fill(upright(left, width, bar.volume), bar_tone(bar), 95)
                if own := self._scene.own_volumes.get(bar.start):
                    canvas.fill(upright(left, width, own), self._scene.own_tone)
                if bar.volume > full:
                    canvas.fill([QRectF(left, pane.top() + 6, width, 2)], "panel")

    def _ruled_levels(self) -> list[Level]:
        return [x for x in self._scene.levels if x.ruled and not self._viewport.arrow(x.price)]

    def _levels(self) -> None:
        for level in self._ruled_levels():
            self._canvas.set_pen(level.tone, 110 if level.solid else 200, Qt.PenStyle.DotLine)
            self._canvas.across(self._panes.prices, self._viewport.y(level.price))

    def _level_captions(self) -> None:
        """Name each level beside its line, at the first place that is clear of the candles."""
        pane, height = self._panes.prices, tag_height()
        taken = [label.rect for label in (*self._labels.orders, *self._labels.pins)]
        for level in self._ruled_levels():
            if not level.name:
                continue
            y, width = self._viewport.y(level.price), label_width(level.name, bold=False)
            places = [
                rect
                for left in range(int(pane.left()), int(pane.right()), width)
                for top in (y - height, y + 1)
                if pane.contains(rect := QRectF(left, top, width, height))
                and not any(rect.intersects(other) for other in taken)
            ]
            if places:
                rect = next(filter(self._is_clear_of_candles, places), places[0])
                if not self._is_clear_of_candles(rect):
                    self._canvas.plate(rect, "panel", 200)
                self._canvas.text(rect, level.name, level.tone)
                taken.append(rect)

    def _is_clear_of_candles(self, rect: QRectF) -> bool:
        columns, price = self._columns, self._viewport.price
        first, last = (floor(columns.position(x)) for x in (rect.left(), rect.right()))
        bars = self._scene.bars_between(*map(columns.timeline.start_of, (first, last + 1)))
        low, high = price(rect.bottom()), price(rect.top())
        return all(bar.high < low or bar.low > high for bar in bars)

    def _line(self, line: Line) -> None:
        painter = self._painter
        if line.sloped:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        style = Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
        self._canvas.set_pen(line.tone, 230, style)
        for run in self._slopes(line) if line.sloped else self._stairs(line):
            if len(run) > 1:
                painter.drawPolyline(run)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _slopes(self, line: Line) -> list[list[QPointF]]:
        """Return the line's unbroken runs, with a point for each column or each few pixels."""
        columns, shown = self._columns, self._columns.shown
        stride = max(round(3 / columns.width), 1)
        runs: list[list[QPointF]] = [[]]
        last = min(shown.stop, columns.timeline.last)
        for column in *range((shown.start - 1) // stride * stride, last, stride), last:
            if price := line.steps.before(columns.timeline.start_of(column + 1)):
                runs[-1].append(QPointF(columns.x(column + 0.5), self._viewport.y(price)))
            elif runs[-1]:
                runs.append([])
        return runs

    def _stairs(self, line: Line) -> list[list[QPointF]]:
        """Return the line's unbroken runs. The last step goes on to the right edge."""
        columns, viewport, pane = self._columns, self._viewport, self._panes.prices
        steps = line.steps.between(self._start, self._end, columns.resolution)
        prices = [price for _, price in steps if price]
        if not prices or viewport.arrow(min(prices)) == "↑" or viewport.arrow(max(prices)) == "↓":
            return []
        xs = [max(columns.x_at(at), pane.left()) for at, _ in steps] + [pane.right()]
        top, bottom = pane.top() - 2, pane.bottom() + 2
        runs: list[list[QPointF]] = [[]]
        for (_, price), left, right in zip(steps, xs, xs[1:], strict=False):
            if price:
                y = min(max(viewport.y(price), top), bottom)
                runs[-1] += QPointF(left, y), QPointF(right, y)
            else:
                runs.append([])
        return runs

    def _order_lines(self) -> None:
        in_view = (x for x in self._scene.orders if not self._viewport.arrow(x.price))
        for price, side, movable in {(x.price, x.order.side, x.movable): 0 for x in in_view}:
            style = Qt.PenStyle.SolidLine if movable else Qt.PenStyle.DashLine
            self._canvas.set_pen(side, 200, style)
            self._canvas.across(self._panes.prices, self._viewport.y(price))

    def _markers(self) -> None:
        """Draw the markers, each in the middle of its column. Any that coincide are drawn once."""
        painter, viewport = self._painter, self._viewport
        size = min(max(self._columns.width * 0.8, theme.scaled(3)), theme.scaled(5))
        foot = self._panes.prices.bottom() - tag_height() / 2
        if any(pin.rect.bottom() > foot for pin in self._labels.pins):
            foot -= tag_height()
        places = {
            (
                round(self._columns.centre_at(marker.at)) + 0.5,
                round(foot if marker.price is None else viewport.y(marker.price)),
                marker.shape,
            ): marker.tone
            for marker in self._scene.markers
            if self._start <= marker.at < self._end
        }
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self._canvas.colour("panel"), 1))
        for (x, y, shape), tone in places.items():
            painter.setBrush(self._canvas.colour(tone))
            points = [QPointF(x + dx * size, y + dy * size) for dx, dy in _OUTLINES[shape]]
            painter.drawPolygon(QPolygonF(points))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def _note(self) -> None:
        if self._scene.note:
            pane = self._panes.prices
            self._painter.setFont(theme.font())
            self._painter.setPen(self._canvas.colour("muted"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            upper_half = pane.adjusted(8, tag_height(), -8, -pane.height() / 2)
            self._painter.drawText(upper_half, flags | Qt.TextFlag.TextDontClip, self._scene.note)


def bar_tone(bar: Bar) -> str:
    return "up" if bar.close >= bar.open else "down"


def _abbreviated(number: float) -> str:
    """Return a number such as 950, 9.5k or 95M."""
    for unit, suffix in (10**9, "B"), (10**6, "M"), (10**3, "k"):
        if number >= unit:
            return f"{number / unit:.{1 if number < 10 * unit else 0}f}{suffix}"
    return f"{number:.0f}"
