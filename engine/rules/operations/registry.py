"""The table of each action's rule, and the decorator that fills it."""

from collections.abc import Callable
from typing import Any, TypeVar, get_args

from engine.model.actions import Action, BaseAction
from engine.state.state import State

A = TypeVar("A", bound=BaseAction)

Rule = Callable[[State, A], None]

ACTION_RULES: dict[type[BaseAction], Rule[Any]] = {}


def rule_for(action: type[A]) -> Callable[[Rule[A]], Rule[A]]:
    """Registers the decorated function as the one rule that carries out this class of action."""

    def register(rule: Rule[A]) -> Rule[A]:
        if action not in get_args(Action):
            raise TypeError(f"{action.__name__} must be in engine.model.actions, with no subclass")
        if action in ACTION_RULES:
            raise TypeError(f"{action.__name__} has two rules")
        ACTION_RULES[action] = rule
        return rule

    return register
