"""Draws a scene in two panes with their axes, on screen or on paper."""

import pyqtgraph as pg
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QResizeEvent

from gateways.api.bars import Interval
from ui.chart.axes import PriceAxis, TimeAxis, VolumeAxis, time_marks
from ui.chart.label_item import LabelItem, Look, PlacedLabel, label_width
from ui.chart.labels import Labels
from ui.chart.layers import Layers
from ui.chart.navigation import Navigation
from ui.chart.panes import Pane, tag_height
from ui.chart.scene import Scene
from ui.chart.timeline import Timeline
from ui.kit.theme import theme

_VOLUME_SHARE = 0.19
_PRICE_ROW, _GRID_ROW, _VOLUME_ROW, _TIME_ROW = range(4)


class Figure(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """The ranges are set by hand for each scene, which is much cheaper than auto-range."""

    _built = False

    def __init__(self, *, whole: bool = False, theme_name: str = "") -> None:
        """With `whole`, all of a scene is in view, and not only its end."""
        super().__init__()
        self._theme_name = theme_name
        self.navigation = Navigation(whole=whole)
        self.shown = Scene(Timeline(Interval.ONE_MINUTE, 0, 0), ())
        self.prices, self.volumes = Pane(), Pane()
        self.volumes.setMouseEnabled(y=False)
        self.price_axis = PriceAxis(self.prices)
        self.time_axis = TimeAxis(self.volumes, with_text=True)
        self._time_grid = TimeAxis(self.prices, with_text=False)
        self.axes = self.price_axis, VolumeAxis(self.volumes), self._time_grid, self.time_axis
        self.layers = Layers(self.prices, self.volumes, theme_name)
        self._label_item = LabelItem(theme_name)
        self._label_item.setZValue(1)
        self.scene().addItem(self._label_item)
        self._arrange()
        self._built = True
        self.restyle()

    def show_scene(self, scene: Scene) -> None:
        self.shown = scene
        self.redraw()

    def restyle(self) -> None:
        self.setBackground(theme.colour("panel", name=self._theme_name))
        for axis in self.axes:
            axis.restyle(self._theme_name)
        self.time_axis.setHeight(tag_height() + 2)
        self.layers.clear()
        self.redraw()

    def redraw(self) -> None:
        scene = self.shown
        self.set_ranges()
        self.layers.draw(scene, self.columns, self.devicePixelRatioF())
        marks = time_marks(self.columns)
        for axis in self.time_axis, self._time_grid:
            axis.show_marks(marks)
        labels = self.labels = Labels(scene, self.columns, self.prices, self.width())
        self.price_axis.keep_clear_of([label.rect for label in labels.tags])
        self._label_item.show_labels([*labels.captions, *self._note(), *labels.pins, *labels.tags])

    def set_ranges(self) -> None:
        scene, grid = self.shown, self.ci.layout
        self.price_axis.fit_to(scene)
        volumes = round((self.height() - tag_height()) * _VOLUME_SHARE)
        if volumes != grid.rowMaximumHeight(_VOLUME_ROW):
            grid.setRowFixedHeight(_VOLUME_ROW, volumes)
        grid.activate()
        columns = self.columns = self.navigation.columns(scene, max(self.prices.width(), 1))
        self.price_range = self.navigation.prices(scene, columns, max(self.prices.height(), 1))
        positions = columns.left, columns.right
        self.prices.setRange(xRange=positions, yRange=self.price_range, padding=0)
        self.volumes.setXRange(*positions, padding=0)

    def painted_texts(self) -> list[tuple[QRect, str]]:
        """Return the place and the text of each caption and label, for the glossary."""
        return [(label.rect.toRect(), label.text) for label in self._label_item.labels]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Fit the scene to the new size. pyqtgraph also calls this while it builds the widget."""
        super().resizeEvent(event)
        if self._built:
            self.redraw()

    def _arrange(self) -> None:
        self.ci.setContentsMargins(0, 0, 0, 0)
        self.ci.setSpacing(0)
        self._time_grid.setHeight(0)
        rows = {
            _PRICE_ROW: self.prices,
            _GRID_ROW: self._time_grid,
            _VOLUME_ROW: self.volumes,
            _TIME_ROW: self.time_axis,
        }
        for row, item in rows.items():
            self.ci.addItem(item, row, 0)
        for row, axis in zip((_PRICE_ROW, _VOLUME_ROW), self.axes, strict=False):
            self.ci.addItem(axis, row, 1)
        self.ci.layout.setColumnStretchFactor(0, 100)

    def _note(self) -> list[PlacedLabel]:
        if not (note := self.shown.note):
            return []
        box, width = self.prices.box, label_width(note, bold=False)
        left = max(box.center().x() - width / 2, box.left())
        rect = QRectF(left, box.top() + box.height() / 4, width, tag_height())
        return [PlacedLabel(rect, note, "muted", Look.BACKED)]


def paint_whole(painter: QPainter, rect: QRectF, scene: Scene, theme_name: str = "") -> None:
    """Draw all of a scene's columns in a rectangle, in the present theme or a named one."""
    figure = Figure(whole=True, theme_name=theme_name)
    figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    figure.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
    figure.resize(rect.size().toSize())
    figure.show()
    figure.show_scene(scene)
    figure.layers.markers.setExportMode(True, {"antialias": True})
    for item in *figure.axes, figure._label_item:
        item.on_paper = True
    figure.scene().render(painter, rect, QRectF(figure.rect()))
    figure.hide()
    figure.deleteLater()
