"""A grid of selections, run here or by any executor or Dask client."""

from __future__ import annotations

import itertools
import os
import pickle
import tempfile
import threading
import uuid
from collections.abc import Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._commands import as_election, select, several
from ._election import Election
from ._options import AMOUNTS, USER_LISTS, NoiseOptions, Path, StudyOptions, Users, by_user, check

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

# In a worker: the election of its latest study, by the file that it came from.
_kept: dict[str, Election] = {}
_loading = threading.Lock()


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

    A combination that cannot be answered has its message in the column `error`.
    """
    check(options, StudyOptions)
    election = as_election(election)
    grid = [election.candidates if targets is None else targets, scores, budgets, methods, range(draws + 1)]
    cells = [dict(zip(COLUMNS, cell, strict=False)) for cell in itertools.product(*map(several, grid))]
    if "score" in options:
        raise TypeError("a study takes scores, not score")
    # Lists and amounts are read here, once, since a worker may not see their files.
    settings = _resolved(election, dict(options))
    if executor is None:
        rows = [_run(election, cell, settings) for cell in cells]
    elif isinstance(executor, ThreadPoolExecutor):
        rows = _gather([executor.submit(_run, election, cell, settings) for cell in cells])
    elif hasattr(executor, "scatter"):
        # As a task's result, and not scattered data, the election can be rebuilt if its worker is lost.
        shared = executor.submit(pickle.loads, pickle.dumps(election), pure=False)
        rows = _gather([executor.submit(_run, shared, cell, settings, pure=False) for cell in cells])
    else:
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            path = os.path.abspath(os.path.join(folder, uuid.uuid4().hex))
            with open(path, "wb") as file:
                pickle.dump(election, file)
            rows = _gather([executor.submit(_run_from_file, path, cell, settings) for cell in cells])
    return pd.DataFrame(rows, columns=COLUMNS)


def _resolved(election: Election, options: dict[str, Any]) -> dict[str, Any]:
    """The options with each list of users as ids, and each table of amounts as a dict by id."""
    options = {name: value for name, value in options.items() if value is not None}
    if not options.keys() & {*USER_LISTS, *by_user(options), "rival_seeds", "seats"}:
        return options
    users = election.users
    data = election._data

    def ids(listed: Users) -> list[Hashable]:
        return [users[user] for user in data.resolve_users(election._listed(listed))]

    for name in options.keys() & USER_LISTS:
        options[name] = ids(options[name])
    if "rival_seeds" in options:
        options["rival_seeds"] = {rival: ids(seeds) for rival, seeds in options["rival_seeds"].items()}
    resolvers = {
        "costs": data.resolve_costs,
        "voter_weights": data.resolve_voter_weights,
        "persuasion": data.resolve_persuasion,
    }
    for name in by_user(options):
        amounts = resolvers[name](election._amounts(options[name], AMOUNTS[name]))
        options[name] = dict(zip(users, amounts, strict=True))
    if "seats" in options:
        options["seats"] = dict(data.resolve_seats(election._constituencies(options)))
    return options


def _gather(futures: list[Any]) -> list[dict[str, Any]]:
    try:
        return [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise


def _run_from_file(path: str, cell: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    with _loading:
        if path not in _kept:
            _kept.clear()
            with open(path, "rb") as file:
                _kept[path] = pickle.load(file)
        election = _kept[path]
    return _run(election, cell, settings)


def _run(election: Election, cell: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    noise = {name: value for name, value in settings.items() if name in NoiseOptions.__optional_keys__}
    options = {name: value for name, value in settings.items() if name not in noise}
    options.update(
        {"score": cell["score"], "method": cell["method"], "budget" if "costs" in options else "k": cell["k"]}
    )
    if cell["method"] != "auto":
        options.pop("effort", None)
    try:
        if cell["draw"] > 0:
            data = election._data.with_noise(settings.get("rng_seed", 0), cell["draw"] - 1, noise)
            election = Election(data, election._ids)
        answer = select(election, cell["target"], **options)
    except ValueError as error:
        return {**cell, "error": str(error)}
    scores = {"before": answer.before[answer.target], "after": answer.after[answer.target]}
    figures = {name: getattr(answer, name) for name in ("gain", "gain_ceiling", "wins", "seeds")}
    return {**cell, **scores, **figures, "seconds": answer.seconds["select"], "error": ""}
