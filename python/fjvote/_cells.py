"""One cell of a study's grid, and what all its cells share."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from ._commands import compare, select
from ._election import Election
from ._options import NoiseOptions
from ._plans import Plan

#: The settings that a study can go through, besides its targets, scores, budgets, methods and draws.
SWEPT: tuple[str, ...] = ("horizon", "stubbornness", "persuasion")

#: One of each, under the names of their columns.
Cell: TypeAlias = dict[str, Any]
#: A cell with its answer, or with the reason that it has none.
Row: TypeAlias = dict[str, Any]


class Shared(NamedTuple):
    """What a worker gets once, however many cells it runs."""

    election: Election
    settings: dict[str, Any]
    #: The methods that are the caller's own, by name.
    plans: Mapping[str, Plan]


def answer(shared: Shared, cell: Cell, threads: int | None = None) -> Row:
    """The cell's row. `threads` counts where the study's caller gave none."""
    try:
        return _select(shared.election, cell, {"threads": threads, **shared.settings}, shared.plans.get(cell["method"]))
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the engine is not an Exception.
        return failed(cell, error)


def failed(cell: Cell, reason: BaseException | str) -> Row:
    """The row of a cell without an answer. The message of a ValueError is ours, and says all."""
    is_plain = isinstance(reason, str | ValueError)
    return {**cell, "error": str(reason) if is_plain else f"{type(reason).__name__}: {reason}"}


def _select(election: Election, cell: Cell, settings: dict[str, Any], plan: Plan | None) -> Row:
    noise = {name: value for name, value in settings.items() if name in NoiseOptions.__optional_keys__}
    options = {name: value for name, value in settings.items() if name not in noise}
    options["score"] = cell["score"]
    options.update({name: cell[name] for name in SWEPT if name in cell})
    if (stubbornness := options.pop("stubbornness", None)) is not None:
        election = election.copy(stubbornness=stubbornness, threads=settings["threads"])
    options["budget" if "costs" in options else "k"] = cell["k"]
    if cell["method"] != "auto":
        options.pop("effort", None)
    if cell["draw"] > 0:
        keywords = {**noise, "threads": settings["threads"]}
        data = election._data.with_noise(settings.get("rng_seed", 0), cell["draw"] - 1, keywords)
        election = Election(data, election._ids)
    if plan is not None:
        comparison = compare(election, cell["target"], methods={cell["method"]: plan}, **options)
        [row] = comparison.rows
        figures = {name: row[name] for name in ("gain", "gain_ceiling", "wins", "seeds", "seconds")}
        return {**cell, "before": comparison.before, "after": row["score"], **figures, "error": ""}
    found = select(election, cell["target"], method=cell["method"], **options)
    scores = {"before": found.before[found.target], "after": found.after[found.target]}
    figures = {name: getattr(found, name) for name in ("gain", "gain_ceiling", "wins", "seeds")}
    return {**cell, **scores, **figures, "seconds": found.seconds["select"], "error": ""}
