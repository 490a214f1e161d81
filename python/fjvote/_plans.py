"""Methods of the caller's own: a list of seeds, or a function that makes one."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from ._election import Election
from ._options import Users

#: Seeds in the order in which to take them, or a function of the election and the budget that gives those.
Plan: TypeAlias = Users | Callable[[Election, Any], Users]
#: A method's name, a plan, or plans by their names.
Method: TypeAlias = str | Plan | Mapping[str, Plan]


def by_name(methods: Method | Iterable[Method]) -> dict[str, Plan | None]:
    """Each method under the name of its rows. One of fjvote's own has None."""
    is_one = isinstance(methods, str | Mapping) or not isinstance(methods, Iterable)
    named: list[tuple[str, Any]] = []
    for position, method in enumerate([methods] if is_one else methods, 1):  # type: ignore[arg-type]
        if isinstance(method, str):
            named.append((method, None))
        elif isinstance(method, Mapping):
            named += [(str(name), plan) for name, plan in method.items()]
        elif callable(method) or isinstance(method, Iterable):
            name = getattr(method, "__name__", "")
            named.append((name if name.isidentifier() else f"plan {position}", method))
        else:
            raise TypeError(
                f"{method!r} is no method; put seeds of your own in a list of their own, or in a dict by name"
            )
    if len(dict(named)) < len(named):
        raise ValueError("two methods have one name; name your own in a dict")
    return dict(named)


def seed_lists(plan: Plan, election: Election, budgets: list[Any]) -> list[Users]:
    """One list for all the budgets, or from a function a list for each."""
    return [plan(election, budget) for budget in budgets] if callable(plan) else [plan]
