"""The command's subcommands as functions. Each takes an `Election`, or anything that `read` needs no options for."""

from __future__ import annotations

import json
import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from . import _core
from ._election import Election
from ._frames import index
from ._options import (
    USER_LISTS,
    AuditOptions,
    CompareOptions,
    Path,
    ScoreOptions,
    SelectOptions,
    SimulateOptions,
    Users,
    WinOptions,
    by_user,
    check,
)
from ._plans import Method, by_name, seed_lists
from ._reading import read
from ._results import Answer, Audit, Comparison, Network

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: A function of the engine, under the name that it has here too.
Command: TypeAlias = Callable[[_core.Data, dict[str, Any]], _core.Shown]

#: The keys of a result's noise, each with its keyword.
NOISE: dict[str, str] = {
    "opinions": "opinion_noise",
    "stubbornness": "stubbornness_noise",
    "weights": "weight_noise",
    "edges": "edge_noise",
}


def select(
    election: Election | Any,
    target: Hashable,
    k: int | None = None,
    *,
    budget: float | None = None,
    **options: Unpack[SelectOptions],
) -> Answer:
    """The best `k` seeds for the target, or with `costs` the best within `budget`."""
    check(options, SelectOptions)
    return _answer(election, _core.select, {"target": target, "k": k, "budget": budget, **options})


def win(election: Election | Any, target: Hashable, **options: Unpack[WinOptions]) -> Answer:
    """The fewest seeds, or with `costs` the cheapest, with which the target wins. See `can_win` for whether any do.

    Where values are missing, or with noise, they must win in the share `chance` of the scenarios, 0.9 by default.
    """
    check(options, WinOptions)
    return _answer(election, _core.win, {"target": target, **options})


def audit(election: Election | Any, protect: int = 0, **options: Unpack[AuditOptions]) -> Audit:
    """Who wins, and how few could overturn that. `protect` users are put beyond reach, and the attacker answers."""
    check(options, AuditOptions)
    if protect < 0:
        raise ValueError("protect must be 0 or more")
    election = as_election(election)
    shown = _ask(election, _core.audit, {"protect": protect, **options})
    fields = json.loads(shown.json)
    protected, *seed_sets = shown.seed_sets
    fields["protected"] = election._named(protected, fields["protected"])
    attacks = fields["attacks"] + (fields["unprotected"] or {}).get("attacks", [])
    for attack, seeds in zip(attacks, seed_sets, strict=True):
        attack["seeds"] = election._named(seeds, attack["seeds"])
    return Audit(fields, shown.text, shown.html)


def score(election: Election | Any, target: Hashable, seeds: Users = (), **options: Unpack[ScoreOptions]) -> Answer:
    """The result for these seeds."""
    check(options, ScoreOptions)
    return _answer(election, _core.score, {"target": target, "seeds": seeds, **options})


def compare(
    election: Election | Any,
    target: Hashable,
    k: int | Iterable[int] | None = None,
    *,
    budget: float | Iterable[float] | None = None,
    methods: Method | Iterable[Method] | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """Several methods, or all, at several budgets.

    methods: the names of fjvote's methods, and plans of your own. A plan is a list of seeds, of which the first are
        taken, or a function of the election and the budget that returns one. A dict names the plans in it.
    """
    check(options, CompareOptions)
    election = as_election(election)
    arguments: dict[str, Any] = {"target": target, "k": k, "budget": budget, **options}
    named = by_name(() if methods is None else methods)
    plans = {name: plan for name, plan in named.items() if plan is not None} | dict(arguments.pop("plan", None) or {})
    # An iterator of budgets can be read only once.
    kind = "budget" if k is None else "k"
    budgets = arguments[kind] = [] if arguments[kind] is None else several(arguments[kind])
    arguments["methods"] = None if methods is None else [name for name, plan in named.items() if plan is None]
    arguments["plans"] = {name: seed_lists(plan, election, budgets) for name, plan in plans.items()} or None
    shown = _ask(election, _core.compare, arguments)
    fields = json.loads(shown.json)
    for row, seeds in zip(fields["rows"], shown.seed_sets, strict=True):
        row["seeds"] = election._named(seeds, row["seeds"])
    return Comparison(fields, shown.text, shown.html)


def stress(election: Election | Any, target: Hashable, seeds: Users = (), **options: Unpack[ScoreOptions]) -> Answer:
    """`score`, with noise in opinions, stubbornness, weights and edges by default."""
    check(options, ScoreOptions)
    return _answer(election, _core.stress, {"target": target, "seeds": seeds, **options})


def simulate(
    election: Election | Any,
    target: Hashable = None,
    seeds: Users | None = None,
    *,
    by_step: bool = False,
    **options: Unpack[SimulateOptions],
) -> pd.DataFrame:
    """A column for each candidate: every user's opinion at the horizon, or with `by_step` the score at each step.

    With scenarios the figures are means, and the frame's `attrs["scenarios"]` has the spread of the scores.
    """
    check(options, SimulateOptions)
    election = as_election(election)
    keywords = _keywords(election, {"target": target, "seeds": seeds, **options})
    if by_step:
        fields = json.loads(_core.timeline(election._data, keywords))
        frame, scenarios = pd.DataFrame(fields["scores"]).rename_axis("step"), fields["scenarios"]
    else:
        arrays, spread = _core.opinions(election._data, keywords)
        columns = dict(zip(election.candidates, arrays, strict=True))
        frame, scenarios = pd.DataFrame(columns, index=index(election.users).rename("user")), json.loads(spread)
    frame.attrs["scenarios"] = scenarios
    return frame


def as_election(election: Election | Any) -> Election:
    return election if isinstance(election, Election) else read(election)


def several(value: Any) -> list[Any]:
    """One value or many, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _answer(election: Election | Any, command: Command, arguments: Mapping[str, Any]) -> Answer:
    election = as_election(election)
    shown = _ask(election, command, arguments)
    fields = json.loads(shown.json)
    for side, seeds in zip([fields, fields["reply"]], shown.seed_sets, strict=False):
        side["seeds"] = election._named(seeds, side["seeds"])
    # The network shows what these seeds do under the options that bear on opinions.
    of_opinions = SimulateOptions.__optional_keys__ - {"keep", "voter_weights", "districts", "seats"}
    keywords = _keywords(election, {name: value for name, value in arguments.items() if name in of_opinions})
    keywords.update(target=fields["target"], seeds=shown.seed_sets[0])
    if command is _core.stress and fields["scenarios"]:
        keywords.update({keyword: fields["scenarios"]["noise"][key] for key, keyword in NOISE.items()})

    def write(path: Path) -> None:
        _core.opinions(election._data, {**keywords, "output": path})

    return Answer(fields, shown.text, shown.html, Network(write, lambda: election.users))


def _ask(election: Election, command: Command, arguments: Mapping[str, Any]) -> _core.Shown:
    keywords = _keywords(election, arguments)
    _forgive(election, keywords)
    if "report" in keywords:
        listed = ", ".join(f"{name}={reprlib.repr(value)}" for name, value in arguments.items() if value is not None)
        keywords["call"] = f"fjvote.{command.__name__}(election, {listed})"
    return command(election._data, keywords)


def _forgive(election: Election, keywords: dict[str, Any]) -> None:
    """Gives a meaning to some values that the command has no flag for, or would refuse as bad usage."""
    if "target" not in keywords and election.candidates:
        keywords["target"] = election.candidates[0]
    if "method" in keywords:
        keywords["method"] = next(iter(several(keywords["method"])), "auto")
    runs = keywords.get("spread")
    if runs is not False and runs is not True and runs in (0, 1):
        keywords["spread"] = True if runs == 0 else 2
    # One set of keywords may serve a loop over methods.
    if "save_walks" in keywords and str(keywords.get("method")).strip().lower() not in ("rw", "rs"):
        del keywords["save_walks"]
        keywords["notes"] = [*keywords["notes"], "the answer needed no walks, so none were saved"]


def _keywords(election: Election, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments as the engine takes them, with positions in place of ids. The engine reads files and frames."""
    keywords = {name: value for name, value in arguments.items() if value is not None}
    for name in keywords.keys() & USER_LISTS:
        keywords[name] = election._listed(keywords[name], name)
    for name in by_user(keywords):
        keywords[name] = election._amounts(keywords[name], name)
    keywords.update(election._constituencies(keywords))
    if "rival_seeds" in keywords:
        rivals = keywords["rival_seeds"]
        keywords["rival_seeds"] = [
            (str(name), election._listed(seeds, "rival_seeds")) for name, seeds in rivals.items()
        ]
    if "plans" in keywords:
        plans = keywords["plans"].items()
        keywords["plans"] = [(name, [election._listed(seeds, name) for seeds in lists]) for name, lists in plans]
    for name in keywords.keys() & {"k", "budget", "methods"}:
        keywords[name] = several(keywords[name])
    if any(k < 0 for k in keywords.get("k", [])):
        raise ValueError("k must be 0 or more")
    return {**keywords, "inputs": election._inputs, "notes": election._notes}
