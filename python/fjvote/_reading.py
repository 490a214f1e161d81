"""`fjvote.read`: an election from a path or from objects in memory."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _core
from ._election import Election
from ._frames import Frame, as_list, is_frame
from ._ids import originals, spelling
from ._networks import Network, from_graph, from_sparse, is_graph
from ._options import ReadOptions, check
from ._tables import IDS_OR_ROWS, Order, by_id, check_is_by_id, has_row_numbers, opinions_frame

if TYPE_CHECKING:
    from typing_extensions import Unpack

DEFAULT_MU = 10.0

#: The keywords that still matter once the election is read: for its questions, and for the tables that go with them.
LASTING = ("group_by", "districts", "within", "missing_codes", "decimal", "encoding")
#: Those that are about the opinions alone.
OF_OPINIONS = ("label", "candidates", "opinion_range", "opinion_scale", "id_column")


def read(
    source: Any,
    opinions: Any = None,
    *,
    stubbornness: Any = None,
    ids: Sequence[Hashable] | None = None,
    **options: Unpack[ReadOptions],
) -> Election:
    """Makes an election. An edge u → v means that u influences v.

    source: any path that the command reads, a data frame in any shape that a file may have, a NetworkX graph, or a
        scipy sparse matrix whose entry (u, v) is the weight of u → v. A frame may be of pandas, polars or pyarrow.
    opinions: a path, a data frame (wide or long), a dict, a Series of labels, or an array with a row for
        each user. Without it, the source's own opinions or node attributes are used.
    stubbornness: a number, "random", a range such as (0.3, 0.7), or values by id. By default it is the data's, or
        else unknown.
    ids: whose row each is, in a matrix or in an array of opinions. A matrix without them has the ids 0, 1, ...
    """
    check(options, ReadOptions)
    earlier = source if isinstance(source, Election) else None
    keywords = tidied({**earlier._options, **options} if earlier is not None else options)
    if hasattr(keywords.get("districts"), "items"):
        raise TypeError("districts is the name of a column here; give districts by id when you ask")
    network, order = _network(source, None if ids is None else as_list(ids), keywords)
    spell = spelling(_known_ids(network))
    given = _for_engine(network)
    inputs = [os.path.abspath(path) for path in (source, opinions) if _is_path(path)]
    inputs += [] if earlier is None else [os.fspath(path) for path in earlier._inputs]

    if opinions is not None and not _is_path(opinions):
        opinions = opinions_frame(opinions, order, _user_counter(given, keywords), keywords)
    keywords["opinions"] = opinions.encoded(spell) if isinstance(opinions, Frame) else opinions
    if isinstance(stubbornness, tuple) and len(stubbornness) == 2:
        keywords["stubbornness"] = f"{stubbornness[0]}..{stubbornness[1]}"
    elif stubbornness is None or np.isscalar(stubbornness):
        keywords["stubbornness"] = stubbornness
    else:
        name = "the stubbornness"
        if isinstance(opinions, Frame) and isinstance(stubbornness, pd.Series):
            check_is_by_id(stubbornness, opinions)
        is_table = is_frame(stubbornness)
        table = (
            Frame.of(name, stubbornness) if is_table else Frame.by_id(name, "stubbornness", by_id(stubbornness, order))
        )
        keywords["stubbornness_by_id"] = table.encoded(spell)

    data = _core.read(given, as_text(keywords))
    if earlier is not None and stubbornness is None:
        data = data.with_stubbornness_of(earlier._data)
    if is_graph(source) and order is None and data.id_columns()[1] == 0 and has_row_numbers(opinions):
        raise ValueError(IDS_OR_ROWS)
    notes = network.notes if isinstance(network, Network) else []
    lasting = {name: keywords[name] for name in LASTING if name in keywords}
    return Election(data, _own_ids(data, network, opinions), notes, inputs, lasting)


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


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def as_text(keywords: dict[str, Any]) -> dict[str, Any]:
    return {**keywords, "candidates": [str(name) for name in keywords.get("candidates", [])]}


def _network(source: Any, order: Order, keywords: dict[str, Any]) -> tuple[Network | Frame | Any, Order]:
    """The source as arrays, a frame or a path, and the users in the order that an array of opinions would have."""
    if _is_path(source):
        return source, order
    if isinstance(source, Election):
        return source, source.users if order is None else order
    if is_frame(source):
        return Frame.of("the network", source), order
    if not is_graph(source):
        network = from_sparse(source, order, keywords)
        return network, network.ids
    network = from_graph(source, keywords)
    if order is None and list(source) == list(range(len(source))):
        order = range(len(source))
    return network, order


def _for_engine(network: Network | Frame | Any) -> _core._Source:
    if isinstance(network, Election):
        return "the election", network._snapshot()
    if not isinstance(network, Network):
        return network.encoded() if isinstance(network, Frame) else os.fspath(network)
    return {
        "users": len(network.ids),
        "ids": None if isinstance(network.ids, range) else list(map(spelling(network.ids), network.ids)),
        "sources": network.sources,
        "targets": network.targets,
        "weights": list(network.weights.items()),
        "nodes": network.nodes.encoded() if network.nodes else None,
    }


def _user_counter(network: _core._Source, keywords: Mapping[str, Any]) -> Callable[[set[Any]], int]:
    """Only a dict of dicts needs the users, to tell which of its levels they are. The network is read for that."""
    bare = {name: value for name, value in keywords.items() if name not in OF_OPINIONS}
    data = functools.cache(lambda: _core.read(network, bare))
    return lambda keys: sum(user is not None for user in data().find([str(key) for key in keys]))


def _known_ids(network: Network | Frame | Any) -> Sequence[Hashable] | None:
    """The caller's own ids, if the network has them before it is read."""
    if isinstance(network, Election):
        return network._ids
    return network.ids if isinstance(network, Network) else None


def _own_ids(data: _core.Data, network: Network | Frame | Any, opinions: Any) -> Sequence[Hashable] | None:
    """The ids as they went in. Those of a file stay text."""
    of_network, of_opinions = data.id_columns()
    listed = opinions.values(of_opinions) if isinstance(opinions, Frame) and of_opinions is not None else []
    if isinstance(network, Frame):
        values = [value for column in of_network for value in network.values(column)]
        # A matrix has ids among its labels too.
        return originals(data.ids(), [*values, *network.labels, *listed])
    known = _known_ids(network)
    return known if known is None or len(data) == len(known) else [*known, *originals(data.ids()[len(known) :], listed)]
