"""Opinions in any of their shapes as one table by id."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._networks import find_column

ID_NAMES = ("id", "user", "user_id", "node", "voter")
BY_POSITION = "an array says nothing of whose opinion each is; say so with ids=[...], or use a DataFrame or dict by id"


def index(ids: Any) -> pd.Index:
    """An index in which tuples are ids, not levels."""
    return pd.RangeIndex(len(ids)) if isinstance(ids, range) else pd.Index(list(ids), dtype=object, tupleize_cols=False)


def _column(values: Any, order: Sequence[Hashable] | None) -> pd.Series:
    if isinstance(values, pd.Series):
        return pd.Series(values.to_numpy(), index=_own_index(values.index, order))
    if isinstance(values, Mapping):
        return pd.Series(list(values.values()), index=index(values))
    if order is None:
        raise ValueError(BY_POSITION)
    if np.shape(values) != (len(order),):
        raise ValueError(f"expected a value for each of {len(order)} users, but got shape {np.shape(values)}")
    return pd.Series(values, index=index(order))


def _own_index(rows: pd.Index, order: Sequence[Hashable] | None) -> pd.Index:
    """A frame's index as ids. The row numbers that pandas makes up are ids only where positions are."""
    if not (isinstance(rows, pd.RangeIndex) and rows.name is None and (rows.start, rows.step) == (0, 1)):
        return index(rows)
    if order is None or len(order) != len(rows):
        raise ValueError(
            "the table has only row numbers; index it by id, name its column of ids with id_column, or give ids=[...]"
        )
    return index(order)


def by_id(
    opinions: Any, users: Sequence[Hashable], order: Sequence[Hashable] | None, options: dict[str, Any]
) -> pd.DataFrame:
    """`order` is whose value is at each position, if that is known. May set and take `options`."""
    if isinstance(opinions, pd.DataFrame):
        column = find_column(opinions, options.pop("id_column", None), ID_NAMES)
        if column is None:
            return opinions.set_axis(_own_index(opinions.index, order))
        return opinions.drop(columns=[column]).set_axis(index(opinions[column]))
    if not isinstance(opinions, Mapping | pd.Series):
        values = np.asarray(opinions, dtype=np.float64)
        values = values[:, None] if values.ndim == 1 else values
        names = options.pop("candidates", None) or range(values.shape[-1])
        if values.ndim != 2 or values.shape[1] != len(names):
            raise ValueError(
                f"opinions need a row for each user and a column for each of {len(names)} candidates, "
                f"but have shape {values.shape}"
            )
        return pd.DataFrame({name: _column(column, order) for name, column in zip(names, values.T, strict=True)})
    if isinstance(opinions, pd.Series) or all(np.isscalar(value) or value is None for value in opinions.values()):
        series = _column(opinions, order)
        name = options.get("label") or getattr(opinions, "name", None) or "opinion"
        if not pd.api.types.is_numeric_dtype(series.infer_objects()) and "opinion_scale" not in options:
            options["label"] = name
        return series.to_frame(name)
    return _from_nested(opinions, set(users), order)


def _from_nested(opinions: Mapping[Any, Any], users: set[Hashable], order: Sequence[Hashable] | None) -> pd.DataFrame:
    """{candidate: {id: opinion}}, {candidate: array} or {id: {candidate: opinion}}, told apart by where the ids are."""
    nested = all(isinstance(inner, Mapping) for inner in opinions.values())
    outer = len(users & opinions.keys())
    inner = len(users & {key for values in opinions.values() for key in values}) if nested else 0
    if nested and outer > inner:
        return pd.DataFrame(list(opinions.values()), index=index(opinions))
    if nested and outer == inner > 0:
        raise ValueError("both levels of the dict could be the users; pass a DataFrame with a row for each user")
    columns = {name: _column(values, order) for name, values in opinions.items()}
    return _joined(columns)


def _joined(columns: dict[Any, pd.Series]) -> pd.DataFrame:
    rows = index(dict.fromkeys(user for column in columns.values() for user in column.index))
    return pd.DataFrame({name: column.reindex(rows) for name, column in columns.items()}, index=rows)


def with_silent_users(table: pd.DataFrame, stubbornness: Any, order: Sequence[Hashable] | None) -> pd.DataFrame:
    """Adds a blank row for each user who has a stubbornness and no opinions. A long table has no such rows."""
    users = _column(stubbornness, order).index
    silent = users[~users.isin(table.index)]
    if silent.empty or not table.index.is_unique:
        return table
    # Blanks would turn whole numbers, which may be labels, into floats.
    kinds = {name: object for name, column in table.items() if not pd.api.types.is_float_dtype(column)}
    return table.astype(kinds).reindex(index([*table.index, *silent]))


def with_stubbornness(table: pd.DataFrame, stubbornness: Any, order: Sequence[Hashable] | None) -> pd.DataFrame:
    column = _column(stubbornness, order)
    if not column.index.isin(table.index).all():
        raise ValueError(f"{column.index[~column.index.isin(table.index)][0]!r} has a stubbornness, but no opinions")
    return table.assign(stubbornness=column.reindex(table.index).to_numpy())


def cells(table: pd.DataFrame) -> list[tuple[str, NDArray[np.float64] | list[str]]]:
    """The columns as the engine takes them."""
    columns: list[tuple[str, NDArray[np.float64] | list[str]]] = []
    for name, column in table.items():
        if pd.api.types.is_float_dtype(column):
            columns.append((str(name), column.to_numpy(dtype=np.float64, na_value=np.nan)))
        else:
            columns.append(
                (str(name), ["" if gap else str(cell) for cell, gap in zip(column, column.isna(), strict=True)])
            )
    return columns
