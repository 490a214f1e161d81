"""Data frames as the engine takes them: as Parquet in memory, which it reads by the rules for any table."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

#: Gives the text for a value that is neither a number nor missing.
Spell = Callable[[Any], str]


@dataclass
class Frame:
    """Columns of pandas or Arrow, each with its label. A pandas index comes first, as it does in CSV."""

    #: What messages call it.
    name: str
    labels: list[Hashable]
    columns: list[Any]

    @staticmethod
    def of(name: str, table: Any) -> "Frame":
        """From pandas, or from anything with the Arrow interface, such as polars and pyarrow."""
        if not isinstance(table, pd.DataFrame):
            table = pa.table(table)
            if not table.schema.pandas_metadata:
                return Frame(name, table.column_names, [_decoded(column) for column in table.columns])
            table = table.to_pandas()
        levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
        # `pivot` with two levels of columns has the candidate in one and the wave in the other.
        labels = [":".join(map(str, label)) for label in table] if table.columns.nlevels > 1 else list(table)
        columns = [column for _, column in table.items()]
        return Frame(name, [*table.index.names, *labels], [*levels, *columns])

    @staticmethod
    def by_id(name: str, heading: str, values: Mapping[Any, Any] | pd.Series) -> "Frame":
        """Two columns: the keys, and their values."""
        keys = values.index if isinstance(values, pd.Series) else index(values)
        column = values if isinstance(values, pd.Series) else pd.Series(list(values.values()))
        return Frame(name, ["id", heading], [keys.to_flat_index(), column])

    def encoded(self, spell: Spell = str) -> tuple[str, bytes]:
        """The name, and the bytes of the Parquet file."""
        names = ["" if label is None else spell(label) for label in self.labels]
        table = pa.Table.from_arrays([_array(column, spell) for column in self.columns], names)
        sink = pa.BufferOutputStream()
        pq.write_table(table, sink, compression="none", write_statistics=False, store_schema=False)
        return self.name, sink.getvalue().to_pybytes()

    def values(self, position: int) -> list[Hashable]:
        """The distinct values of a column, as Python's own objects. Of a list, its items count."""
        column = self.columns[position]
        if isinstance(column, pa.ChunkedArray):
            while hasattr(column.type, "value_field"):
                column = pc.list_flatten(column)
            return [] if pa.types.is_nested(column.type) else list(column.unique().to_pylist())
        # `explode` gives a row for each item of a list, and would for those of a tuple too, which is an id.
        has_lists = column.dtype == object and any(isinstance(cell, list | set | np.ndarray) for cell in column)
        return list((pd.Series(column).explode() if has_lists else column).unique().tolist())


def is_frame(value: object) -> bool:
    """Whether it is a table, and not one column."""
    return isinstance(value, pd.DataFrame) or (hasattr(value, "__arrow_c_stream__") and not is_column(value))


def is_column(value: object) -> bool:
    return isinstance(value, pd.Series | pd.Index | pa.Array | pa.ChunkedArray) or hasattr(value, "dtype")


def as_list(values: Iterable[Any]) -> list[Any]:
    """The items of an array come out as Python's own objects."""
    method = next((name for name in ("to_pylist", "tolist", "to_list") if hasattr(values, name)), None)
    return list(getattr(values, method)() if method else values)


def index(ids: Any) -> pd.Index:
    """An index in which tuples are ids, not levels."""
    return pd.RangeIndex(len(ids)) if isinstance(ids, range) else pd.Index(list(ids), dtype=object, tupleize_cols=False)


def _decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Categories as their values, since pyarrow cannot write those of polars."""
    kind = column.type
    if not pa.types.is_dictionary(kind) or not pa.types.is_string_view(kind.value_type):
        return column
    chunks = [chunk.dictionary.cast(pa.large_string()).take(chunk.indices) for chunk in column.chunks]
    return pa.chunked_array(chunks, pa.large_string())


def _array(column: Any, spell: Spell) -> Any:
    """Numbers and plain text go as they are. Any other value goes as its text, which is what CSV would have."""
    if isinstance(column, pa.ChunkedArray):
        return column.cast(pa.float32()) if pa.types.is_float16(column.type) else column
    is_text = spell is str and pd.api.types.infer_dtype(column) == "string"
    if is_text or (column.dtype.kind in "iuf" and column.dtype != np.float16):
        return pa.array(column, from_pandas=True)
    cells = zip(column.tolist(), pd.isna(column), strict=True)
    return pa.array([None if is_gap else spell(cell) for cell, is_gap in cells], pa.large_string())
