"""The colours, fonts and style sheet of the dark and light themes."""

import tomllib
from functools import cache, lru_cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetrics, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from resources import path_of
from ui.kit.focus_ring import show_focus_rings

SIZES = range(11, 21)
DEFAULT_SIZE = 13
WASH = 40
"""The strongest tint, out of 255, on which text keeps the contrast that WCAG AA asks for."""

_THEMES: dict[str, dict[str, str]] = tomllib.loads(path_of("theme/colours.toml").read_text("utf-8"))
_Role = QPalette.ColorRole
_PALETTE = {
    "window": [_Role.Window],
    "panel": [_Role.Base],
    "raised": [_Role.Button, _Role.AlternateBase, _Role.ToolTipBase],
    "text": [
        _Role.WindowText,
        _Role.Text,
        _Role.ButtonText,
        _Role.HighlightedText,
        _Role.ToolTipText,
    ],
    "faint": [_Role.PlaceholderText],
    "selection": [_Role.Highlight],
    "accent": [_Role.Accent, _Role.Link],
}


class Theme(QObject):
    """The current theme and text size. The application has one instance, `theme`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.name, self.size = "dark", DEFAULT_SIZE
        self.sheet = ""
        """The window's style sheet. Set on the application, Qt would reapply it at each nesting."""
        self._fonts: dict[tuple[bool, bool], QFont] = {}

    def colour(self, token: str, alpha: int = 255, name: str = "") -> QColor:
        """Returns a colour of the current or the named theme. Copy it before changing it."""
        return _colour(_THEMES[name or self.name][token], alpha)

    def wash(self, token: str, alpha: int = WASH) -> QColor:
        """Returns a panel's colour tinted with another, as an opaque ground for text."""
        return _tinted(_THEMES[self.name]["panel"], _THEMES[self.name][token], alpha)

    def font(self, *, bold: bool = False, small: bool = False) -> QFont:
        if (bold, small) not in self._fonts:
            font = self._fonts[bold, small] = QFont(_family())
            font.setPixelSize(self.size - 2 if small else self.size)
            font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
            font.setFeature(QFont.Tag("tnum"), 1)
            # Inter would draw the x of an ID such as 0x5 as a multiplication sign.
            font.setFeature(QFont.Tag("calt"), 0)
            # These two features make Inter's l and I look different.
            font.setFeature(QFont.Tag("cv05"), 1)
            font.setFeature(QFont.Tag("cv08"), 1)
            font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        return self._fonts[bold, small]

    def width(self, text: str, *, bold: bool = False, small: bool = False) -> int:
        return _width(text, bold, small, self.size)

    def scaled(self, pixels: int) -> int:
        """Converts a length at the default text size to the current text size."""
        return round(pixels * self.size / DEFAULT_SIZE)

    def apply(self, name: str, size: int) -> None:
        """Switches theme and text size. An unknown name gives "dark", and the size is clamped."""
        self.name = name if name in _THEMES else "dark"
        self.size = min(max(size, SIZES[0]), SIZES[-1])
        self._fonts.clear()
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        sheet = self._style_sheet()
        if self.sheet != sheet:
            self.sheet = sheet
            self._restyle(app)
            self.changed.emit()

    def _restyle(self, app: QApplication) -> None:
        if app.windowIcon().isNull():
            # Setting the style visits every widget, so it is done only the first time.
            app.setStyle("Fusion")
            app.setWindowIcon(QIcon(str(path_of("theme/icon.svg"))))
            show_focus_rings(app, self.colour)
        dark = self.name == "dark"
        app.styleHints().setColorScheme(Qt.ColorScheme.Dark if dark else Qt.ColorScheme.Light)
        palette = QPalette(self.colour("raised"), self.colour("window"))
        for token, roles in _PALETTE.items():
            for role in roles:
                palette.setColor(role, self.colour(token))
        app.setPalette(palette)
        app.setFont(self.font())

    def _style_sheet(self) -> str:
        colours = _THEMES[self.name]
        sheet = Template(path_of("theme/style.qss").read_text("utf-8")).substitute(
            colours,
            small=f"{self.size - 2}px",
            large=f"{self.size + 4}px",
            huge=f"{self.size + 9}px",
            prose=f"{self.size + 1}px",
            giant=f"{self.size * 2 - 2}px",
            tick=path_of("theme/tick.svg").as_posix(),
            chevron=path_of("theme/chevron.svg").as_posix(),
            **{
                f"{token}_wash": self.wash(token).name()
                for token in ("buy", "sell", "accent", "down", "warning")
            },
        )
        tones = (f'QLabel[tone="{name}"] {{ color: {value}; }}' for name, value in colours.items())
        return "\n".join([sheet, *tones])


class _Sizer(QObject):
    def __init__(self, widget: QWidget, width: int, height: int) -> None:
        super().__init__(widget)
        self._widget, self._width, self._height = widget, width, height
        theme.changed.connect(self.fit)

    def fit(self) -> None:
        if self._width:
            self._widget.setFixedWidth(theme.scaled(self._width))
        if self._height:
            self._widget.setFixedHeight(theme.scaled(self._height))


def set_scaled_size(widget: QWidget, *, width: int = 0, height: int = 0) -> None:
    """Fixes a widget's size, given at the default text size, and rescales it with the text."""
    _Sizer(widget, width, height).fit()


@lru_cache(4_096)
def _width(text: str, bold: bool, small: bool, _size: int) -> int:
    return QFontMetrics(theme.font(bold=bold, small=small)).horizontalAdvance(text)


@cache
def _colour(code: str, alpha: int) -> QColor:
    colour = QColor(code)
    colour.setAlpha(alpha)
    return colour


@cache
def _tinted(ground: str, tint: str, alpha: int) -> QColor:
    channels = zip(bytes.fromhex(ground[1:]), bytes.fromhex(tint[1:]), strict=True)
    red, green, blue = (round(under + (over - under) * alpha / 255) for under, over in channels)
    return QColor(red, green, blue)


@cache
def _family() -> str:
    for weight in "Regular", "SemiBold":
        QFontDatabase.addApplicationFont(str(path_of(f"fonts/Inter-{weight}.otf")))
    return "Inter"


theme = Theme()
