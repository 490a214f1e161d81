"""NetworkX graphs and sparse matrices as arrays of edges."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._frames import Frame


@dataclass
class Network:
    ids: Sequence[Hashable]
    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    #: By candidate, and under None for all the others.
    weights: dict[str | None, NDArray[np.float64]] = field(default_factory=dict)
    #: Node attributes, by position among the ids.
    nodes: Frame | None = None
    notes: list[str] = field(default_factory=list)


def is_graph(source: object) -> bool:
    return hasattr(source, "is_directed") and hasattr(source, "edges")


def from_sparse(source: Any, ids: Sequence[Hashable] | None, keywords: dict[str, Any]) -> Network:
    if not hasattr(source, "tocoo"):
        raise TypeError(
            f"cannot read a {type(source).__name__}; "
            "give a path, a NetworkX graph, a data frame or a scipy sparse matrix"
        )
    matrix = source.tocoo()
    ids = range(matrix.shape[0]) if ids is None else ids
    if matrix.shape != (len(ids), len(ids)):
        raise ValueError(
            f"the matrix has shape {matrix.shape}, but must be square with a row for each of {len(ids)} users"
        )
    if len(set(ids)) < len(ids):
        raise ValueError("an id appears twice; give each user its own id")
    network = Network(ids, matrix.row.astype(np.uint32), matrix.col.astype(np.uint32))
    network.weights[None] = _checked(matrix.data != 0 if keywords.get("unweighted") else matrix.data, network)
    return network


def from_graph(graph: Any, keywords: dict[str, Any]) -> Network:
    """Takes `weight_column` out of the `keywords`, and sets `undirected`."""
    # Whole numbers go in numeric order, as in the command, so that ties fall the same way.
    are_numbers = all(isinstance(user, int | np.integer) and user >= 0 for user in graph)
    positions = {user: position for position, user in enumerate(sorted(graph) if are_numbers else graph)}
    triples = list(graph.edges(data=True))
    sources, targets = (np.array([positions[edge[end]] for edge in triples], dtype=np.uint32) for end in (0, 1))
    network = Network(list(positions), sources, targets)
    nodes = pd.DataFrame([graph.nodes[user] for user in positions], index=range(len(positions)), dtype=object)
    network.nodes = Frame.of("the node attributes", nodes) if len(nodes.columns) else None
    _add_weights(network, pd.DataFrame([edge[2] for edge in triples]), keywords)
    keywords["undirected"] = keywords.get("undirected") or not graph.is_directed()
    return network


def _add_weights(network: Network, attributes: pd.DataFrame, keywords: dict[str, Any]) -> None:
    """As in NetworkX, the weights are the attribute `weight`, and an edge without one has weight 1."""
    common = keywords.pop("weight_column", None)
    if common is not None and common not in attributes:
        raise ValueError(f"no edge has the attribute {common!r}. The choices are {list(attributes)}")
    common = next((name for name in attributes if str(name).lower() == "weight"), None) if common is None else common
    marked = [name for name in attributes if str(name).lower().startswith("weight:")]
    if keywords.get("unweighted") or (common is None and not marked):
        network.weights[None] = np.ones(len(network.sources))
        if len(attributes.columns) and not keywords.get("unweighted"):
            network.notes.append(f"every edge has weight 1, unless weight_column names one of {list(attributes)}")
        return
    for name in marked:
        network.weights[str(name).partition(":")[2].strip()] = _checked(attributes[name].fillna(0), network)
    if common is not None:
        default = keywords.get("missing_weight", 1.0)
        network.weights[None] = _checked(attributes[common].to_numpy(dtype=np.float64, na_value=default), network)
        if gaps := int(attributes[common].isna().sum()):
            network.notes.append(f"{gaps} edges without a weight got weight {default}")


def _checked(weights: Any, network: Network) -> NDArray[np.float64]:
    values = np.ascontiguousarray(weights, dtype=np.float64)
    if len(values) and not 0 <= values.min() <= values.max() < np.inf:
        bad = int(np.flatnonzero(~((values >= 0) & (values < np.inf)))[0])
        source, target = network.ids[network.sources[bad]], network.ids[network.targets[bad]]
        raise ValueError(
            f"the edge {source!r} → {target!r} has weight {values[bad]}; "
            "weights must be finite and not negative (see missing_weight and unweighted)"
        )
    return values
