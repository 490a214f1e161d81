"""The command's subcommands as functions. Each takes an `Election`, or anything that `read` needs no options for."""

from __future__ import annotations

import json
import os
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._election import Election
from ._options import CompareOptions, ScoreOptions, SelectOptions, StressOptions, Users, VoteOptions, check
from ._reading import read
from ._results import Answer, Comparison, Stress
from ._tables import index

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    return _answer(election, "select", {"target": target, "k": k, "budget": budget, **options})


def win(election: Election | Any, target: Hashable, **options: Unpack[SelectOptions]) -> Answer:
    """The fewest seeds, or with `costs` the cheapest, with which the target wins. See `can_win` for whether any do."""
    check(options, SelectOptions)
    return _answer(election, "win", {"target": target, **options})


def score(election: Election | Any, target: Hashable, seeds: Users = (), **options: Unpack[ScoreOptions]) -> Answer:
    """The exact result for these seeds."""
    check(options, ScoreOptions)
    return _answer(election, "score", {"target": target, "seeds": seeds, **options})


def compare(
    election: Election | Any,
    target: Hashable,
    k: int | Iterable[int] | None = None,
    *,
    budget: float | Iterable[float] | None = None,
    methods: Iterable[str] | None = None,
    **options: Unpack[CompareOptions],
) -> Comparison:
    """Several methods, or all, at several budgets."""
    check(options, CompareOptions)
    election = as_election(election)
    fields, text, html, users = _ask(
        election, "compare", {"target": target, "k": k, "budget": budget, "methods": methods, **options}
    )
    for row, seeds in zip(fields["rows"], users, strict=True):
        row["seeds"] = election._named(seeds, row["seeds"])
    return Comparison(fields, text, html)


def stress(election: Election | Any, target: Hashable, seeds: Users = (), **options: Unpack[StressOptions]) -> Stress:
    """The same seeds under noise in opinions, stubbornness, weights and edges."""
    check(options, StressOptions)
    election = as_election(election)
    fields, text, html, users = _ask(election, "stress", {"target": target, "seeds": seeds, **options})
    fields["answer"]["seeds"] = election._named(users[0], fields["answer"]["seeds"])
    return Stress(fields, text, html)


def simulate(
    election: Election | Any,
    target: Hashable = None,
    seeds: Users | None = None,
    *,
    by_step: bool = False,
    **options: Unpack[VoteOptions],
) -> pd.DataFrame:
    """A column for each candidate: every user's opinion at the horizon, or with `by_step` the score at each step."""
    check(options, VoteOptions)
    if target is None and (seeds is not None or options.keys() & {"keep", "rival_seeds"}):
        raise ValueError("seeds, keep and rival_seeds need a target")
    election, arguments = as_election(election), {"target": target, "seeds": seeds, **options}
    if by_step:
        return pd.DataFrame(_ask(election, "timeline", arguments)[0]["steps"]).rename_axis("step")
    columns = dict(zip(election.candidates, election._data.opinions(_keywords(election, arguments)), strict=True))
    return pd.DataFrame(columns, index=index(election.users).rename("user"))


def as_election(election: Election | Any) -> Election:
    return election if isinstance(election, Election) else read(election)


def several(value: Any) -> list[Any]:
    """One value or many, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _answer(election: Election | Any, command: str, arguments: Mapping[str, Any]) -> Answer:
    election = as_election(election)
    fields, text, html, users = _ask(election, command, arguments)
    fields["seeds"] = election._named(users[0], fields["seeds"])
    return Answer(fields, text, html)


def _ask(
    election: Election, command: str, arguments: Mapping[str, Any]
) -> tuple[dict[str, Any], str, str, list[list[int]]]:
    keywords = _keywords(election, arguments)
    if "report" in keywords:
        shown = ", ".join(f"{name}={reprlib.repr(value)}" for name, value in arguments.items() if value is not None)
        keywords["call"] = f"fjvote.{command}(election, {shown})"
    result, text, html, users = election._data.ask(command, keywords)
    return json.loads(result), text, html, users


def _keywords(election: Election, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments with users in place of ids, as the engine takes them."""
    keywords = {name: value for name, value in arguments.items() if value is not None}
    given = [keywords.get(name) for name in ("seeds", "keep", "only", "exclude", "costs", "voter_weights", "walks")]
    files = [
        value for value in [*given, *keywords.get("rival_seeds", {}).values()] if isinstance(value, str | os.PathLike)
    ]
    for name in keywords.keys() & {"seeds_out", "report", "save_walks"}:
        election._data.check_output(keywords[name], election._inputs + files)

    for name in keywords.keys() & {"seeds", "keep", "only", "exclude"}:
        keywords[name] = election._listed(keywords[name])
    keywords["rival_seeds"] = [
        (str(name), election._listed(seeds)) for name, seeds in keywords.get("rival_seeds", {}).items()
    ]
    keywords["notes"] = list(election._notes)
    for name, what in [("costs", "cost"), ("voter_weights", "weight")]:
        if name in keywords:
            keywords[name], notes = election._amounts(keywords[name], what)
            keywords["notes"] += notes
    if "method" in keywords:
        keywords["methods"] = keywords.pop("method")
    for name in keywords.keys() & {"k", "budget", "methods"}:
        keywords[name] = several(keywords[name])
    if any(k < 0 for k in keywords.get("k", [])):
        raise ValueError("k must be 0 or more")
    if isinstance(keywords.get("spread"), bool):
        keywords["spread"] = 0 if keywords["spread"] else None
    return keywords
