"""NetworkX graphs, edge tables and sparse matrices as arrays of edges."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

SOURCES = ("source", "from", "src")
TARGETS = ("target", "to", "dst")


@dataclass
class Network:
    ids: Sequence[Hashable]
    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    #: By candidate, and under None for all the others.
    weights: dict[str | None, NDArray[np.float64]]
    #: Node attributes, in the order of the ids.
    nodes: pd.DataFrame | None = None


def network(source: Any, ids: Sequence[Hashable] | None, options: dict[str, Any], notes: list[str]) -> Network:
    """Takes the options about edge columns out of `options`."""
    if isinstance(source, pd.DataFrame):
        is_matrix = "source_column" not in options and _is_matrix(source)
        return _from_matrix(source, options, notes) if is_matrix else _from_table(source, options, notes)
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _from_graph(source, options, notes)
    if not hasattr(source, "tocoo"):
        raise TypeError(
            f"cannot read a {type(source).__name__}; "
            "give a path, a NetworkX graph, a DataFrame of edges or a scipy sparse matrix"
        )
    matrix = source.tocoo()
    ids = range(matrix.shape[0]) if ids is None else ids
    if matrix.shape != (len(ids), len(ids)):
        raise ValueError(
            f"the matrix has shape {matrix.shape}, but must be square with a row for each of {len(ids)} users"
        )
    edges = Network(ids, matrix.row.astype(np.uint32), matrix.col.astype(np.uint32), {})
    edges.weights[None] = _checked(np.ones(matrix.nnz) if options.get("unweighted") else matrix.data, edges)
    return edges


def find_column(frame: pd.DataFrame, chosen: Hashable, names: Sequence[str]) -> Hashable:
    """The chosen column, or else the first with one of these names in any letter case, or else None."""
    if chosen is not None and chosen not in frame.columns:
        raise ValueError(f"there is no column {chosen!r}. The choices are {list(frame.columns)}")
    alike = (column for name in names for column in frame.columns if str(column).strip().lower() == name)
    return next(alike, None) if chosen is None else chosen


def _in_order(ids: list[Any]) -> list[Any]:
    """Whole numbers go in numeric order, as in the command, so that ties fall the same way."""
    return sorted(ids) if all(isinstance(user, int | np.integer) and user >= 0 for user in ids) else ids


def _checked(weights: Any, edges: Network) -> NDArray[np.float64]:
    values = np.ascontiguousarray(weights, dtype=np.float64)
    if len(values) and not 0 <= values.min() <= values.max() < np.inf:
        bad = int(np.flatnonzero(~((values >= 0) & (values < np.inf)))[0])
        source, target = edges.ids[edges.sources[bad]], edges.ids[edges.targets[bad]]
        raise ValueError(
            f"the edge {source!r} → {target!r} has weight {values[bad]}; "
            "weights must be finite and not negative (see missing_weight and unweighted)"
        )
    return values


def _add_weights(
    edges: Network, frame: pd.DataFrame, options: dict[str, Any], notes: list[str], missing: float
) -> None:
    common = find_column(frame, options.pop("weight_column", None), ["weight"])
    marked = [name for name in frame.columns if str(name).lower().startswith("weight:")]
    own = {str(name).partition(":")[2].strip(): name for name in marked}
    if options.get("unweighted") or (common is None and not own):
        edges.weights[None] = np.ones(len(edges.sources))
        if len(frame.columns) and not options.get("unweighted"):
            notes.append(f"every edge has weight 1, unless weight_column names one of {list(frame.columns)}")
        return
    for candidate, column in own.items():
        edges.weights[candidate] = _checked(frame[column].fillna(0), edges)
    if common is not None:
        default = options.get("missing_weight", missing)
        edges.weights[None] = _checked(frame[common].to_numpy(dtype=np.float64, na_value=default), edges)
        if gaps := int(frame[common].isna().sum()):
            notes.append(f"{gaps} edges without a weight got weight {default}")


def _from_table(frame: pd.DataFrame, options: dict[str, Any], notes: list[str]) -> Network:
    ends = [
        find_column(frame, options.pop(f"{end}_column", None), names)
        for end, names in [("source", SOURCES), ("target", TARGETS)]
    ]
    if ends == [None, None] and len(frame.columns) in (2, 3):
        ends = list(frame.columns[:2])
        notes.append(f"edges run from column {ends[0]!r} to column {ends[1]!r}")
    if None in ends:
        raise ValueError(
            f"name the two columns of users, of {list(frame.columns)}, with source_column and target_column"
        )
    # Columns of two types would be cast to one, which can turn 7 into 7.0.
    alike = frame[ends].dtypes.nunique() == 1
    codes, unique = pd.factorize(frame[ends].to_numpy(dtype=None if alike else object).ravel())
    if (codes < 0).any():
        row = frame.index[int(np.argmax(codes < 0)) // 2]
        raise ValueError(f"row {row!r}: an edge needs two users; fill it in or remove the row")
    seen = unique.tolist()
    positions = {user: position for position, user in enumerate(_in_order(seen))}
    users = np.array([positions[user] for user in seen], dtype=np.uint32)[codes]
    edges = Network(list(positions), users[0::2].copy(), users[1::2].copy(), {})
    _add_weights(edges, frame.drop(columns=ends), options, notes, np.nan)
    return edges


def _is_matrix(frame: pd.DataFrame) -> bool:
    """Whether the rows and the columns have the same ids. A small edge table can have 0, 1, 2 for both by chance."""
    if len(frame) != len(frame.columns) or len(frame) < 2 or set(frame.index) != set(frame.columns):
        return False
    is_numbered = all(axis.equals(pd.RangeIndex(len(frame))) for axis in frame.axes)
    return not is_numbered or len(frame) > 3 or not np.diag(frame).any()


def _from_matrix(frame: pd.DataFrame, options: dict[str, Any], notes: list[str]) -> Network:
    ids = _in_order(list(frame.columns))
    cells = frame.loc[ids, ids].to_numpy(dtype=np.float64, na_value=0.0)
    sources, targets = np.nonzero(cells)
    edges = Network(ids, sources.astype(np.uint32), targets.astype(np.uint32), {})
    weights = _checked(cells[sources, targets], edges)
    edges.weights[None] = np.ones(len(weights)) if options.get("unweighted") else weights
    notes.append("read the frame as a matrix in which the row's user influences the column's")
    return edges


def _from_graph(graph: Any, options: dict[str, Any], notes: list[str]) -> Network:
    positions = {user: position for position, user in enumerate(_in_order(list(graph)))}
    triples = list(graph.edges(data=True))
    sources, targets = (np.array([positions[edge[end]] for edge in triples], dtype=np.uint32) for end in (0, 1))
    edges = Network(list(positions), sources, targets, {})
    edges.nodes = pd.DataFrame([graph.nodes[user] for user in positions], index=range(len(positions)), dtype=object)
    _add_weights(edges, pd.DataFrame([edge[2] for edge in triples]), options, notes, 1.0)
    options["undirected"] = options.get("undirected") or not graph.is_directed()
    return edges
