"""A grid of selections, run here or by any executor or Dask client."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _pools
from ._cells import Shared, answer
from ._commands import as_election, several
from ._election import Election
from ._options import USER_LISTS, ByPosition, Path, StudyOptions, Users, by_user, check

if TYPE_CHECKING:
    from typing_extensions import Unpack

COLUMNS = [
    "target",
    "score",
    "k",
    "method",
    "draw",
    "before",
    "after",
    "gain",
    "gain_ceiling",
    "wins",
    "seeds",
    "seconds",
    "error",
]


def study(
    election: Election | Any,
    targets: Iterable[Hashable] | Hashable = None,
    scores: Iterable[str] = ("plurality",),
    budgets: Iterable[float] | float = (10,),
    methods: Iterable[str] = ("auto",),
    draws: int = 0,
    *,
    executor: Any = None,
    scratch: Path | None = None,
    **options: Unpack[StudyOptions],
) -> pd.DataFrame:
    """Selects seeds for every combination, and returns a row for each in the grid's order.

    targets: by default every candidate.
    budgets: numbers of seeds or, with `costs`, sums of costs.
    draws: how many noisy copies of the election to add. Draw 0 is the election itself.
    executor: a `concurrent.futures` executor or a `dask.distributed` client. The rows are the same with any or none.
    scratch: a folder that an executor's workers can read. By default it is the temporary folder. Dask needs none.

    A combination that fails, or on Dask kills its worker, has the reason in the column `error`. Unless `threads` is
    given, the combinations that run at once share their worker's threads.
    """
    check(options, StudyOptions)
    if draws < 0:
        raise ValueError("draws must be 0 or more")
    election = as_election(election)
    grid = [election.candidates if targets is None else targets, scores, budgets, methods, range(draws + 1)]
    cells = [dict(zip(COLUMNS, cell, strict=False)) for cell in itertools.product(*map(several, grid))]
    if "score" in options:
        raise TypeError("a study takes scores, not score")
    # Lists and amounts are read here, once, since a worker may not see their files.
    shared = Shared(election, _resolved(election, dict(options)))
    if executor is None:
        rows = [answer(shared, cell) for cell in cells]
    elif hasattr(executor, "scatter"):
        from . import _dask  # Dask is optional.

        rows = _dask.run(executor, shared, cells)
    else:
        rows = _pools.run(executor, shared, cells, scratch)
    return pd.DataFrame(rows, columns=COLUMNS)


def _resolved(election: Election, options: dict[str, Any]) -> dict[str, Any]:
    """The options with each list of users as ids, and each table of amounts as an array."""
    options = {name: value for name, value in options.items() if value is not None}
    if not options.keys() & {*USER_LISTS, *by_user(options), "rival_seeds", "seats"}:
        return options
    users = election.users
    data = election._data

    def ids(listed: Users, name: str) -> list[Hashable]:
        return [users[user] for user in data.resolve_users(election._listed(listed, name))]

    for name in options.keys() & USER_LISTS:
        options[name] = ids(options[name], name)
    if "rival_seeds" in options:
        options["rival_seeds"] = {rival: ids(seeds, "rival_seeds") for rival, seeds in options["rival_seeds"].items()}
    resolvers = {
        "costs": data.resolve_costs,
        "voter_weights": data.resolve_voter_weights,
        "persuasion": data.resolve_persuasion,
    }
    for name in by_user(options):
        amounts = resolvers[name](election._amounts(options[name], name))
        options[name] = ByPosition(np.array(amounts))
    if "seats" in options:
        options["seats"] = dict(data.resolve_seats(election._constituencies(options)))
    return options
