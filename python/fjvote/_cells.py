"""One cell of a study's grid, and what all its cells share."""

from typing import Any, NamedTuple, TypeAlias

from ._commands import select
from ._election import Election
from ._options import NoiseOptions

#: A target, a score, a budget, a method and a draw, under the names of their columns.
Cell: TypeAlias = dict[str, Any]
#: A cell with its answer, or with the reason that it has none.
Row: TypeAlias = dict[str, Any]


class Shared(NamedTuple):
    """What a worker gets once, however many cells it runs."""

    election: Election
    settings: dict[str, Any]


def answer(shared: Shared, cell: Cell, threads: int | None = None) -> Row:
    """The cell's row. `threads` counts where the study's caller gave none."""
    try:
        return _select(shared.election, cell, {"threads": threads, **shared.settings})
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the engine is not an Exception.
        return failed(cell, error)


def failed(cell: Cell, reason: BaseException | str) -> Row:
    """The row of a cell without an answer. The message of a ValueError is ours, and says all."""
    is_plain = isinstance(reason, str | ValueError)
    return {**cell, "error": str(reason) if is_plain else f"{type(reason).__name__}: {reason}"}


def _select(election: Election, cell: Cell, settings: dict[str, Any]) -> Row:
    noise = {name: value for name, value in settings.items() if name in NoiseOptions.__optional_keys__}
    options = {name: value for name, value in settings.items() if name not in noise}
    options["score"] = cell["score"]
    options["method"] = cell["method"]
    options["budget" if "costs" in options else "k"] = cell["k"]
    if cell["method"] != "auto":
        options.pop("effort", None)
    if cell["draw"] > 0:
        keywords = {**noise, "threads": settings["threads"]}
        data = election._data.with_noise(settings.get("rng_seed", 0), cell["draw"] - 1, keywords)
        election = Election(data, election._ids)
    found = select(election, cell["target"], **options)
    scores = {"before": found.before[found.target], "after": found.after[found.target]}
    figures = {name: getattr(found, name) for name in ("gain", "gain_ceiling", "wins", "seeds")}
    return {**cell, **scores, **figures, "seconds": found.seconds["select"], "error": ""}
