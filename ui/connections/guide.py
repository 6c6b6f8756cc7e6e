"""What the Connections desk shows a newcomer: a login's settings, and how a session begins."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QLayout, QWidget

from gateways.api.desk import Endpoint
from gateways.api.logins import GATEWAY_TITLES, Gateway, LoginView
from gateways.api.wiretap import Direction
from ui.connections.directions import DIRECTIONS
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Button, Label, column, row

_FIX = "FIX 5.0 SP2 over FIXT 1.1"
_PROTOCOLS = {Gateway.FAST: "FAST replay and recovery", Gateway.QRI: "QRI"}
"""The gateways that do not speak `_FIX`, and whose kits have no QuickFIX settings."""
_FIRST_MESSAGES = (
    (Direction.IN, "Logon", "Your program logs on, with its password in tag 554."),
    (Direction.OUT, "Logon", "The venue accepts. If it refuses, the cause is listed here."),
    (Direction.OUT, "TestRequest", "The venue checks that the line works."),
    (Direction.IN, "Heartbeat", "Your engine answers. Send no order before this."),
    (Direction.IN, "NewOrderSingle", "Your order joins the same book as the desks' orders."),
    (Direction.OUT, "ExecutionReport", "The venue accepts or rejects it, and reports each fill."),
)
_LOGON = "Wire lists each message. Pick one to see its fields here."
_ADVICE = (
    "A Logon with a wrong CompID or password gets no reply, as at the exchange. "
    "The cause is under Last refusal.",
    "The demo password works only from the computer that runs the venue.",
    "Sequence numbers start again at 1 on each market day.",
    "Switches… drops a login's line, skips a number or goes silent, to test your recovery.",
    "Endpoints has the other gateways and the feeds. Shift+F1 opens the manual.",
)


def settings_of(login: LoginView, endpoints: list[Endpoint]) -> dict[str, str]:
    """Return what a program must know to log on as a login. It never holds the password."""
    settings = {"Protocol": _PROTOCOLS.get(login.gateway, _FIX)}
    own = [endpoint for endpoint in endpoints if login.comp_id in endpoint.taps]
    if login.gateway is Gateway.FAST:
        return settings | {x.name: x.address for x in own} | {"Username": login.comp_id}
    for endpoint in own:
        settings |= {"Address": endpoint.address, "TargetCompID": endpoint.comp_id}
    return settings | {"SenderCompID": login.comp_id}


class ConnectGuide(Panel):
    """The steps that connect a program as one login, with this venue's real addresses."""

    def __init__(self) -> None:
        super().__init__()
        self.settings: dict[str, str] = {}
        self.subject = Label(role="muted", wrap=True)
        self.kit = Button("Save the client kit…", role="main")
        self.copy = Button("Copy settings", self._copy)
        self._kit_contents = Label(role="muted", wrap=True)
        self._names, self._values = Label(role="muted"), _selectable()
        settings = row(self._names, self._values, STRETCH, spacing=14)
        self.command = _selectable("strong")
        self._trial = Label(
            "Or try the bundled client in a terminal. It needs the quickfix extra, and the same "
            "data folder as this window. For a tour's market, that is its subfolder “tour”.",
            "muted",
            wrap=True,
        )
        steps: list[tuple[QWidget | QLayout, ...]] = [
            (Label("Connect a program", "large"), self.subject),
            (Label("1  Take the login's files", "strong"), self._kit_contents),
            (row(self.kit, STRETCH),),
            (Label("2  Point your program at the venue", "strong"), settings),
            (row(self.copy, STRETCH),),
            (Label("3  Log on", "strong"), Label(_LOGON, "muted", wrap=True)),
            (self._trial, self.command),
            (Label("Good to know", "strong"), *(Label(x, "muted", wrap=True) for x in _ADVICE)),
        ]
        parts = (column(*step, spacing=5) for step in steps)
        self.setLayout(column(*parts, STRETCH, spacing=12, margins=(14, 10, 14, 10)))

    def show_login(self, login: LoginView, endpoints: list[Endpoint]) -> None:
        if (settings := settings_of(login, endpoints)) == self.settings:
            return
        self.settings = settings
        gateway = GATEWAY_TITLES[login.gateway]
        self.subject.setText(
            f"As {login.comp_id}, {login.who.firm}'s login to the {gateway} gateway. "
            "Pick another under Logins."
        )
        self._kit_contents.setText(
            "The kit describes the gateway's messages. The manual has the demo logins' password."
            if login.gateway in _PROTOCOLS
            else "The kit has the dictionaries and QuickFIX settings, with a demo login's password."
        )
        self._names.setText("\n".join(settings))
        self._values.setText("\n".join(settings.values()))
        self.command.setText(f"sandown client --login {login.comp_id}")
        for part in self._trial, self.command:
            part.setVisible(login.gateway is Gateway.FIX)

    def _copy(self) -> None:
        lines = (f"{name}: {value}" for name, value in self.settings.items())
        QGuiApplication.clipboard().setText("\n".join(lines))


class FirstMessages(Panel):
    """Takes the place of the Wire panel's table until there is a message to list."""

    def __init__(self) -> None:
        super().__init__()
        self.feed = Button("Watch the market data feed", tip="List the real-time feed's messages")
        steps = QGridLayout()
        steps.setHorizontalSpacing(14)
        steps.setVerticalSpacing(4)
        for number, (direction, name, meaning) in enumerate(_FIRST_MESSAGES):
            way = Label(role="strong")
            way.show_text(*DIRECTIONS[direction])
            for place, label in enumerate((way, Label(name), Label(meaning, "muted"))):
                steps.addWidget(label, number, place)
        title = Label("No message has passed yet", "large")
        lead = Label("A trading session begins like this.", "muted")
        card = column(STRETCH, title, lead, steps, row(self.feed, STRETCH), STRETCH, spacing=8)
        self.setLayout(row(STRETCH, card, STRETCH, margins=(14, 4, 14, 4)))


def _selectable(role: str = "") -> Label:
    label = Label(role=role)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label
