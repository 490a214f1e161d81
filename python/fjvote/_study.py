"""A grid of selections, run here or by any executor or Dask client."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _plots, _pools
from ._cells import SWEPT, Shared, answer
from ._commands import as_election, several
from ._election import Election
from ._options import USER_LISTS, ByPosition, Path, StudyOptions, Users, by_user, check
from ._plans import Method, by_name

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The columns that say which cell a row is, and those of its answer.
GRID: list[str] = ["target", "score", "k", "method", "draw"]
OUTCOME: list[str] = ["before", "after", "gain", "gain_ceiling", "wins", "seeds", "seconds", "error"]


class _StudyPlots(pd.plotting.PlotAccessor):
    """Without arguments but `ax`, it draws the gains. With any others it is pandas' own."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        rows = self._parent  # type: ignore[attr-defined]
        if arguments or keywords.keys() - {"ax"} or not {"method", "gain"} <= set(rows.columns):
            return super().__call__(*arguments, **keywords)
        return _plots.gains(pd.DataFrame(rows), _plots.SERIES, keywords.get("ax"))


class Study(pd.DataFrame):
    """The rows of a study. `plot()` draws the mean gain along what varies."""

    @property
    def _constructor(self) -> type[Study]:
        return Study

    @property
    def plot(self) -> _StudyPlots:
        return _StudyPlots(self)


def study(
    election: Election | Any,
    targets: Iterable[Hashable] | Hashable = None,
    scores: Iterable[str] = ("plurality",),
    budgets: Iterable[float] | float = (10,),
    methods: Method | Iterable[Method] = ("auto",),
    draws: int = 0,
    *,
    stubbornness: Any = None,
    executor: Any = None,
    scratch: Path | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Selects seeds for every combination, and returns a row for each in the grid's order.

    targets: by default every candidate.
    budgets: numbers of seeds or, with `costs`, sums of costs.
    methods: as for `compare`, so plans of your own too.
    horizon, stubbornness, persuasion: one value, or a list to go through, which then gets a column. The stubbornness
        replaces the election's, and a tuple there is a range, as in `read`.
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
    if "score" in options:
        raise TypeError("a study takes scores, not score")
    settings: dict[str, Any] = {**options, "stubbornness": stubbornness}
    swept = {name: list(settings.pop(name)) for name in SWEPT if _is_sweep(name, settings.get(name), election)}
    for name in settings.keys() - {*SWEPT, *USER_LISTS, *by_user(settings)}:
        if isinstance(settings[name], list | tuple | range):
            raise TypeError(f"a study takes one {name}; it can go through several values of {', '.join(SWEPT)}")
    if (fixed := settings.pop("stubbornness", None)) is not None:
        election = election.copy(stubbornness=fixed)
    plans = by_name(methods)
    grid = [election.candidates if targets is None else targets, scores, budgets, list(plans), range(draws + 1)]
    columns = [*GRID, *swept]
    cells = [dict(zip(columns, cell, strict=True)) for cell in itertools.product(*map(several, grid), *swept.values())]
    # Lists and amounts are read here, once, since a worker may not see their files.
    own = {
        name: plan if callable(plan) else _ids(election, plan, name) for name, plan in plans.items() if plan is not None
    }
    shared = Shared(election, _resolved(election, settings), own)
    if executor is None:
        rows = [answer(shared, cell) for cell in cells]
    elif hasattr(executor, "scatter"):
        from . import _dask  # Dask is optional.

        rows = _dask.run(executor, shared, cells)
    else:
        rows = _pools.run(executor, shared, cells, scratch)
    return Study(rows, columns=[*columns, *OUTCOME])


def _is_sweep(name: str, value: Any, election: Election) -> bool:
    """Whether it is several settings. A value for each user is one setting, and so is a range of stubbornness."""
    if isinstance(value, np.ndarray):
        return name == "horizon" or len(value) != len(election)
    return isinstance(value, list | range) or (isinstance(value, tuple) and (name != "stubbornness" or len(value) != 2))


def _ids(election: Election, listed: Users, name: str) -> list[Hashable]:
    users = election.users
    return [users[user] for user in election._data.resolve_users(election._listed(listed, name))]


def _resolved(election: Election, options: dict[str, Any]) -> dict[str, Any]:
    """The options with each list of users as ids, and each table of amounts as an array."""
    options = {name: value for name, value in options.items() if value is not None}
    if not options.keys() & {*USER_LISTS, *by_user(options), "rival_seeds", "seats"}:
        return options
    data = election._data
    for name in options.keys() & USER_LISTS:
        options[name] = _ids(election, options[name], name)
    if "rival_seeds" in options:
        rivals = options["rival_seeds"].items()
        options["rival_seeds"] = {rival: _ids(election, seeds, "rival_seeds") for rival, seeds in rivals}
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
