"""The New market dialog, with its previews of an imported list and of a real day."""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QSizePolicy,
    QWidget,
)

from engine.model.times import HOUR, MINUTE, local
from engine.model.wording import count
from gateways.api.desk import Reply
from gateways.api.lists import ListChoices, ListPreview, PriceUnit, rows_text
from gateways.api.paths import PathPreview
from ui.kit.confirmation import FormPreview, PendingPreview, PendingReply, PreviewDialog
from ui.kit.dialogs import ask_for_file, ask_where_to_save, on_edit
from ui.kit.fields import DateField, TimeField
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Button, Choice, Label, column, named, plain_tooltip, row
from ui.shell.list_columns import ListColumns
from ui.shell.list_rows import ListRows
from ui.shell.markets import MarketManager, NewMarket
from ui.shell.real_day import RealDayPanel

_CONSEQUENCES = "FIX clients are logged out. A stored market is kept, and can be opened again."
_MAX_SHOWN_WARNINGS = 2
_MAX_NAMED_ROWS = 12
"""How many faulty rows the summary names. It only counts the rest."""


class _Previews(NamedTuple):
    instruments: ListPreview | None
    real_day: PathPreview | None


class NewMarketDialog(PreviewDialog[NewMarket]):
    def __init__(self, parent: QWidget, markets: MarketManager, day: date) -> None:
        self.market = Choice(markets.profiles)
        self.day, self.start = DateField("Day"), TimeField("Start")
        self.day.set(day)
        self.start.set(8 * HOUR + 58 * MINUTE)
        self.seed = named("Seed", QLineEdit(placeholderText="Any seed", maxLength=15))
        self.seed.setToolTip(plain_tooltip("The same seed gives the same day."))
        self.crowd = Choice({True: "Simulated members", False: "Empty books"})
        self.instruments = QLineEdit(placeholderText="The built-in list, or a CSV or xlsx file")
        self.instruments.setMinimumWidth(theme.scaled(270))
        self.real_day = named(
            "Real day", QLineEdit(placeholderText="None, or a file of bars or trades")
        )
        self.path_panel = RealDayPanel()
        self.path_panel.hide()
        self.market_breaker = QCheckBox("Halt the whole market if its index falls too far")
        self.market_breaker.setMinimumHeight(theme.scaled(29))
        self._breaker_chosen = False
        """Whether the user has set the breaker's switch, which then stops following its default."""
        self.columns, self.rows = ListColumns(), ListRows()
        self.exchange_note, self.warnings = Label(wrap=True), Label(wrap=True)
        panels = row(self.columns, self.rows, spacing=6)
        self._list_panel = QWidget()
        listed = column(self.exchange_note, panels, self.warnings, spacing=8)
        listed.setStretchFactor(panels, 1)
        self._list_panel.setLayout(listed)
        self._list_panel.hide()
        # Both scroll, so they give way to the rest of the dialog on a small screen.
        for part in self.columns, self.rows.table:
            part.setSizePolicy(part.sizePolicy().horizontalPolicy(), QSizePolicy.Policy.Ignored)
            part.setMinimumHeight(theme.scaled(90))
        self._breaker_row = row(self.market_breaker)
        self._terms = _form(
            ("Starts", row(self.day, self.start)),
            ("Crowd", row(self.crowd, self.seed)),
            ("Breaker", self._breaker_row),
        )
        choose_list = named("Choose a list", Button("Choose…", self.choose_list))
        choose_day = named("Choose a real day", Button("Choose…", self.choose_real_day))
        self._forms = column(
            _form(
                ("Instruments", row(self.instruments, choose_list)),
                ("Real day", row(self.real_day, choose_day)),
                ("Exchange", row(self.market)),
            ),
            self._terms,
        )
        form = QFormLayout()
        form.addRow(self._forms)
        super().__init__(parent, "New market", form, "Start")
        self.body.insertWidget(2, self._list_panel, 1)
        self.body.insertWidget(3, self.path_panel)
        self.note.setMinimumHeight(theme.scaled(34))
        tip = "A short list in Sandown's own form, to fill in with a spreadsheet."
        self.template = Button("Save a template…", self._ask_for_template, tip=tip)
        self.buttons.insertWidget(0, self.template)
        self._markets = markets
        self._source = self._list_path, self.market.value
        self._suggested_market: str | None = None
        """The exchange that the dialog switched to, because the list holds its shares."""
        self.instruments.textChanged.connect(self._change_source)
        self.market.chosen.connect(self._change_source)
        self.real_day.textChanged.connect(self._change_real_day)
        self.crowd.chosen.connect(self._show_breaker)
        self.market_breaker.clicked.connect(self._choose_breaker)
        for field in self.day, self.start, self.seed, self.crowd:
            on_edit(field, self.refresh)
        for panel in self.columns, self.rows, self.path_panel:
            panel.changed.connect(self.refresh)
        self._show_breaker()

    def choose_list(self) -> None:
        kinds = "Instrument lists (*.csv *.xlsx *.tsv *.txt)"
        ask_for_file(self, Path.home(), kinds, lambda path: self.instruments.setText(str(path)))

    def choose_real_day(self) -> None:
        kinds = "Bars or trades (*.csv *.xlsx *.tsv *.txt)"
        ask_for_file(self, Path.home(), kinds, lambda path: self.real_day.setText(str(path)))

    def request(self) -> NewMarket | str:
        seed = self.seed.text().strip()
        if seed and not seed.isdecimal():
            return "The seed must be a whole number."
        real_day = _typed_path(self.real_day)
        if real_day and not self.crowd.value:
            return "It is the crowd that follows a real day, so choose Simulated members."
        choices = ListChoices(
            self.columns.columns,
            self.columns.prices_in,
            self.rows.for_unpriced,
            self.rows.decisions,
        )
        return NewMarket(
            self.day.value,
            local(self.start.value).time(),
            int(seed) if seed else None,
            self.crowd.value,
            self._list_path,
            self.market.value,
            choices,
            self.market_breaker.isChecked(),
            real_day,
            self.path_panel.chosen_symbol,
        )

    def make_preview(self, request: NewMarket) -> PendingPreview:
        if request.instruments is None and request.real_day is None:
            return FormPreview(_CONSEQUENCES, "muted")
        return _form_preview(self._markets, request)

    def show_preview(self, form_preview: FormPreview) -> None:
        super().show_preview(form_preview)
        preview, real_day = form_preview.detail or _Previews(None, None)
        if real_day:
            self.path_panel.show_path(real_day)
        if preview is None:
            return
        if preview.other_market and self._suggested_market is None:
            self._suggested_market = preview.other_market
            self.market.set(preview.other_market)
            self._change_source()
            return
        self.columns.show_list(preview)
        self.rows.show_list(preview)
        self._show_warnings(preview)

    def send_request(self, request: NewMarket, shown: FormPreview) -> PendingReply:
        preview, real_day = shown.detail or _Previews(None, None)
        if preview:
            request = request._replace(choices=replace(request.choices, digest=preview.digest))
        if real_day:
            request = request._replace(followed_by=real_day.symbol)
        self.note.show_text("Running the market up to its start…", "accent")
        return _start(self._markets, request)

    @property
    def _list_path(self) -> Path | None:
        return _typed_path(self.instruments)

    def _show_breaker(self) -> None:
        """Offers the market-wide breaker if the exchange has one."""
        default = self._markets.market_breaker_default(self.market.value, crowd=self.crowd.value)
        self._breaker_chosen &= default is not None
        if not self._breaker_chosen:
            self.market_breaker.setChecked(bool(default))
        self._terms.setRowVisible(self._breaker_row, default is not None)

    def _choose_breaker(self) -> None:
        self._breaker_chosen = True
        self.refresh()

    def _change_real_day(self) -> None:
        wanted = _typed_path(self.real_day) is not None
        if wanted == self.path_panel.isHidden():
            self.path_panel.setVisible(wanted)
            self._fit_to_screen()
        self.refresh()

    def _change_source(self) -> None:
        """Resets the user's choices about the list when the list or the exchange changes.

        Choices that were made for one list, or in one currency, do not carry over to another.
        """
        old_list, old_market = self._source
        self._source = self._list_path, self.market.value
        if self._list_path != old_list:
            self._suggested_market = None
            self.columns.reset()
        if self._source != (old_list, old_market):
            self.columns.prices_in = None
            self.rows.reset()
            self.exchange_note.hide()
            self.warnings.hide()
        if (self._list_path is None) != (old_list is None):
            self._list_panel.setVisible(self._list_path is not None)
            self._fit_to_screen()
        if self.market.value != old_market:
            self._show_breaker()
        self.refresh()

    def _fit_to_screen(self) -> None:
        """Resizes the dialog: most of the screen with a list, and compact without one."""
        centre = self.geometry().center()
        screen = self.screen().availableGeometry()
        wide = self._list_path is not None
        direction = QBoxLayout.Direction
        self._forms.setDirection(direction.LeftToRight if wide else direction.TopToBottom)
        self._forms.setSpacing(28 if wide else 4)
        self.body.activate()
        if wide:
            self.resize(
                QSize(theme.scaled(1_100), theme.scaled(640)).boundedTo(screen.size() * 0.9)
            )
        elif self.path_panel.isHidden():
            self.adjustSize()
        else:
            self.resize(theme.scaled(720), self.heightForWidth(theme.scaled(720)))
        if self.isVisible():
            frame = self.frameGeometry()
            frame.moveCenter(centre)
            x = max(min(frame.left(), screen.right() - frame.width()), screen.left())
            y = max(min(frame.top(), screen.bottom() - frame.height()), screen.top())
            self.move(x, y)

    def _show_warnings(self, preview: ListPreview) -> None:
        texts = [warning.text for warning in preview.warnings]
        lines = texts[:_MAX_SHOWN_WARNINGS]
        if more := len(texts) - len(lines):
            lines[-1] += f" Point here for {count(more, 'more warning')}."
        self.warnings.show_text("\n".join(lines), "warning")
        self.warnings.setToolTip(plain_tooltip("\n".join(texts)))
        self.warnings.setVisible(bool(lines))
        name = self.market.value.upper()
        self.exchange_note.show_text(
            f"These look like {name} shares, so the exchange is now the {name}.", "accent"
        )
        self.exchange_note.setVisible(self._suggested_market == self.market.value)

    def _ask_for_template(self) -> None:
        market = self.market.value

        def show_outcome(path: Path, problem: str | None) -> None:
            self.note.show_text(
                problem or f"Saved a template to {path}.", "down" if problem else "text"
            )

        def save(path: Path) -> None:
            start_task(self, self._markets.save_template(path, market), partial(show_outcome, path))

        ask_where_to_save(self, "instruments.csv", save)


def _form(*rows: tuple[str, QLayout]) -> QFormLayout:
    """Builds a form whose labels have a fixed size, so that two such forms line up."""
    form = QFormLayout(horizontalSpacing=14, verticalSpacing=4)
    for title, fields in rows:
        label = Label(title)
        label.setMinimumSize(theme.width("Instruments"), theme.scaled(29))
        form.addRow(label, fields)
    return form


def _typed_path(field: QLineEdit) -> Path | None:
    """The typed path, without the quotes that Windows puts around a copied path."""
    typed = field.text().strip().strip('"')
    return Path(typed) if typed else None


async def _form_preview(markets: MarketManager, request: NewMarket) -> FormPreview:
    listed = real_day = None
    text, ready = _CONSEQUENCES, True
    if request.instruments:
        listed = await markets.preview(request.instruments, request.market, request.choices)
        text, ready = _summary(listed), listed.ready
    if request.real_day:
        real_day = await markets.preview_real_day(request)
        if ready and real_day.fault:
            text, ready = "Mend the real day's file, or choose another.", False
    previews = _Previews(listed, real_day)
    return FormPreview(text, "muted" if ready else "down", ready, basis=previews, detail=previews)


async def _start(markets: MarketManager, request: NewMarket) -> Reply:
    return Reply(await markets.start_new(request))


def _summary(preview: ListPreview) -> str:
    """Says what importing the list would do, or what must be mended first."""
    if preview.fault:
        return preview.fault.text
    faulty = [row.number for row in preview.rows if row.faults]
    unpriced = [row.number for row in preview.rows if row.lacks_price]
    if faulty or unpriced:
        parts = []
        if faulty:
            parts.append(f"There is a fault in {rows_text(faulty, _MAX_NAMED_ROWS)}.")
        if unpriced:
            parts.append(f"There is no price in {rows_text(unpriced, _MAX_NAMED_ROWS)}.")
        return " ".join([*parts, "Nothing is imported until each is mended or left out."])
    if not preview.instruments:
        return "Every row is left out, so there is nothing to list."
    left_out = len(preview.rows) - len(preview.instruments)
    rest = f" {count(left_out, 'row')} will be left out." if left_out else ""
    listed = count(len(preview.instruments), "instrument")
    unit = preview.unit_names[PriceUnit.MINOR]
    return f"{listed} will be listed, and priced in {unit}.{rest} {_CONSEQUENCES}"
