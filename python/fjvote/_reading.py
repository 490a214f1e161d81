"""`fjvote.read`: an election from a path or from objects in memory."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _core, _tables
from ._election import Election
from ._networks import network
from ._options import Path, ReadOptions, check

if TYPE_CHECKING:
    from typing_extensions import Unpack

DEFAULT_MU = 10.0


def read(
    source: Any,
    opinions: Any = None,
    *,
    stubbornness: Any = None,
    ids: Sequence[Hashable] | None = None,
    **options: Unpack[ReadOptions],
) -> Election:
    """Makes an election. An edge u → v means that u influences v.

    source: any path that the command reads, a NetworkX graph, a DataFrame of edges, or a matrix
        (scipy sparse, or a DataFrame with the ids on both axes) whose entry (u, v) is the weight of u → v.
    opinions: a path, a DataFrame (wide or long), a dict, a Series of labels, or an array with a row for
        each user. Without it, the source's own opinions or node attributes are used.
    stubbornness: a number, "random", a range such as (0.3, 0.7), or values by id. By default it is the data's, or
        else unknown.
    ids: whose row each is, in a matrix or in an array of opinions. A matrix without them has the ids 0, 1, ...
    """
    check(options, ReadOptions)
    keywords = tidied(options)
    if isinstance(stubbornness, tuple) and len(stubbornness) == 2:
        stubbornness = f"{stubbornness[0]}..{stubbornness[1]}"
    if stubbornness is None or np.isscalar(stubbornness):
        keywords["stubbornness"], stubbornness = stubbornness, None
    if _is_path(opinions):
        keywords["opinions"], opinions = opinions, None
    if stubbornness is not None and opinions is None and (_is_path(source) or "opinions" in keywords):
        raise ValueError("stubbornness by id needs the opinions in memory too; or put it in a column of their file")
    order = None if ids is None else _as_list(ids)
    reader = _from_path if _is_path(source) else _from_memory
    return reader(source, opinions, stubbornness, order, keywords)


def tidied(options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are given, with their short forms written out."""
    keywords: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if isinstance(keywords.get("counts"), bool):
        keywords["counts"] = DEFAULT_MU if keywords["counts"] else None
    if isinstance(keywords.get("candidates"), str):
        keywords["candidates"] = keywords["candidates"].split(",")
    for name in ("opinion_scale", "missing_codes"):
        if name in keywords:
            keywords[name] = _words(keywords[name])
    return keywords


def _words(values: Any) -> list[str]:
    """One value or several, or text with commas between them as the command takes it."""
    if isinstance(values, str):
        return values.split(",")
    return [str(value) for value in ([values] if np.isscalar(values) else values)]


def _as_list(ids: Any) -> list[Hashable]:
    """An array's items come out as Python's own numbers."""
    return list(ids.tolist() if hasattr(ids, "tolist") else ids)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _table(
    opinions: Any,
    stubbornness: Any,
    users: Sequence[Hashable],
    order: Sequence[Hashable] | None,
    keywords: dict[str, Any],
) -> pd.DataFrame:
    table = _tables.by_id(opinions, users, order, keywords)
    if stubbornness is None:
        return table
    return _tables.with_stubbornness(_tables.with_silent_users(table, stubbornness, order), stubbornness, order)


def as_text(keywords: dict[str, Any]) -> dict[str, Any]:
    return {**keywords, "candidates": [str(name) for name in keywords.get("candidates", [])]}


def _from_path(
    path: Path, opinions: Any, stubbornness: Any, order: Sequence[Hashable] | None, keywords: dict[str, Any]
) -> Election:
    inputs = [path, *([keywords["opinions"]] if "opinions" in keywords else [])]
    if opinions is None:
        return Election(_core.read(path, as_text(keywords)), inputs=inputs)
    # Only a dict of dicts needs the users, to tell which of its levels they are.
    users = _keys_that_are_users(opinions, path, keywords) if isinstance(opinions, dict) else []
    table = _table(opinions, stubbornness, users, order, keywords)
    with tempfile.TemporaryDirectory() as folder:
        file = os.path.join(folder, "opinions")
        table.to_csv(file, index_label="user")
        return Election(_core.read(path, as_text({**keywords, "opinions": file, "id_column": "user"})), inputs=inputs)


def _keys_that_are_users(opinions: dict[Any, Any], network_path: Path, keywords: dict[str, Any]) -> list[Hashable]:
    """The keys of the dict, and of those within it, that the network has as ids."""
    about_opinions = ("label", "candidates", "opinion_range", "opinion_scale", "id_column")
    bare = {name: value for name, value in keywords.items() if name not in about_opinions}
    known = set(_core.read(network_path, bare).ids())
    levels = [opinions, *(inner for inner in opinions.values() if isinstance(inner, dict))]
    return [key for level in levels for key in level if str(key) in known]


def _from_memory(
    source: Any, opinions: Any, stubbornness: Any, order: Sequence[Hashable] | None, keywords: dict[str, Any]
) -> Election:
    notes: list[str] = []
    edges = network(source, order, keywords, notes)
    ids = edges.ids
    if isinstance(ids, range) or (
        order is None and not isinstance(source, pd.DataFrame) and list(source) == list(range(len(ids)))
    ):
        order = range(len(ids))
    table: _core._Table | None = None
    if opinions is not None:
        frame = _table(opinions, stubbornness, ids, order, keywords)
        ids, rows = _match(frame.index, ids, notes)
        if edges.nodes is not None:
            # A label or a grouping may be a node attribute even when the opinions are not.
            named = {keywords.get("label"), keywords.get("group_by"), keywords.get("districts")}
            for name in edges.nodes:
                if name in named and name not in frame:
                    frame[name] = edges.nodes[name].reindex(rows).to_numpy()
        table = {"users": rows, "columns": _tables.cells(frame), "is_node_attributes": False}
    elif edges.nodes is not None:
        frame = edges.nodes.set_axis(_tables.index(ids))
        frame = frame if stubbornness is None else _tables.with_stubbornness(frame, stubbornness, order)
        table = {"users": list(range(len(ids))), "columns": _tables.cells(frame), "is_node_attributes": True}
    graphs: list[_core._Graph] = [
        {"candidate": candidate, "sources": edges.sources, "targets": edges.targets, "weights": weights}
        for candidate, weights in edges.weights.items()
    ]
    data = _core.from_arrays(len(ids), _labels(ids), graphs, table, as_text(keywords))
    if len(data) > len(ids):
        ids = [*ids, *data.ids()[len(ids) :]]
    return Election(data, ids, notes, [keywords["opinions"]] if "opinions" in keywords else [])


def _match(rows: pd.Index, ids: Sequence[Hashable], notes: list[str]) -> tuple[Sequence[Hashable], list[int]]:
    """The ids with those that only the table has, and each row's position among them."""
    if isinstance(ids, range) and isinstance(rows, pd.RangeIndex) and len(rows) == len(ids):
        return ids, list(ids)
    if rows.hasnans:
        raise ValueError("a row of the opinions has no user id; fill it in or remove the row")
    positions = {user: position for position, user in enumerate(ids)}
    if len(positions) < len(ids):
        raise ValueError("an id appears twice; give each user its own id")
    found = [positions.setdefault(user, len(positions)) for user in rows]
    if min(found, default=len(ids)) >= len(ids):
        raise ValueError(
            f"the table matches no user: it has ids like {list(rows[:3])}, and the network has {list(ids[:3])}"
        )
    added = list(positions)[len(ids) :]
    if added:
        notes.append(
            f"{len(added)} users not in the network (such as {added[:3]}) will vote without hearing from anybody"
        )
    return list(positions) if added else ids, found


def _labels(ids: Sequence[Hashable]) -> list[str] | None:
    """Distinct text for the ids, which 1 and "1" would not have as they print."""
    if isinstance(ids, range):
        return None
    labels = [str(user) for user in ids]
    return labels if len(set(labels)) == len(labels) else [f"{user!r} #{position}" for position, user in enumerate(ids)]
