"""The limits on how much one run of a lesson or a case may do, whatever numbers its file holds."""

MAX_ACTIONS = 50_000
"""The orders and other actions that a lesson's script may send, or have waiting, in one run."""
ACTIONS_PER_SCENARIO, ACTIONS_PER_RUNAWAY = 50, 500
"""How many actions a scenario counts as, since it sends many orders of its own."""
MAX_WORK = 10_000_000
"""The limit on formulas. A unit of work is one character evaluated, or one row searched."""
WORK_PER_MOVE = 10_000
"""The work that each move of the crowd or the learner gives back."""
WORK_PER_JOB = 20
"""The work that is charged for starting an event or an action, however little it does."""


class Budget:
    """Counts a run's actions and work. To spend past a limit raises ValueError.

    Conditions are tested again after every move in the market. That work follows the market's own
    activity, so those moves refill the budget. What the script itself does never refills it.
    """

    def __init__(self, subject: str = "lesson") -> None:
        self.subject = subject
        """What a message calls the file: a lesson or a case."""
        self._actions, self._work = 0, 0

    @property
    def spent(self) -> tuple[int, int]:
        """The actions and the work that have been charged."""
        return self._actions, self._work

    @spent.setter
    def spent(self, spent: tuple[int, int]) -> None:
        self._actions, self._work = spent

    def spend_actions(self, number: int) -> None:
        self._actions += number
        if self._actions > MAX_ACTIONS:
            raise ValueError(
                f"a {self.subject} may send {MAX_ACTIONS:,} orders and other actions at most"
            )

    def spend_work(self, units: int) -> None:
        self._work += units
        if self._work > MAX_WORK:
            raise ValueError(
                f"the {self.subject}'s formulas take too long to work out. "
                "Repeat them less often, or search fewer rows"
            )

    def refill(self, units: int = WORK_PER_MOVE) -> None:
        self._work = max(self._work - units, 0)
