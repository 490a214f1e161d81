from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

_Path: TypeAlias = str | PathLike[str]
_Numbers: TypeAlias = NDArray[np.float64]
_Users: TypeAlias = NDArray[np.uint32]
_Columns: TypeAlias = Sequence[tuple[str, _Numbers | list[str]]]

__all__ = [
    "Data",
    "Shown",
    "__version__",
    "audit",
    "compare",
    "convert",
    "fit",
    "from_arrays",
    "opinions",
    "read",
    "score",
    "select",
    "stress",
    "timeline",
    "win",
]
__version__: str

@type_check_only
class _Graph(TypedDict):
    candidate: str | None
    sources: _Users
    targets: _Users
    weights: _Numbers

@type_check_only
class _Table(TypedDict):
    users: Sequence[int]
    columns: _Columns
    is_node_attributes: bool

@type_check_only
class _Fitted(TypedDict):
    shown: Shown
    columns: list[tuple[str, _Numbers]]
    added: list[str]

@final
class Data:
    def __len__(self) -> int: ...
    def ids(self) -> list[str]: ...
    def find(self, ids: Sequence[str]) -> list[int | None]: ...
    def candidates(self) -> list[str]: ...
    def notes(self) -> list[str]: ...
    def inspect(self) -> tuple[str, str]: ...
    def resolve_users(self, users: _Path | Sequence[int]) -> list[int]: ...
    def resolve_costs(self, costs: _Path | _Numbers) -> list[float]: ...
    def resolve_voter_weights(self, weights: _Path | _Numbers) -> list[float]: ...
    def resolve_persuasion(self, persuasion: _Path | _Numbers) -> list[float]: ...
    def resolve_seats(self, keywords: dict[str, Any]) -> list[tuple[str, float]]: ...
    def with_noise(self, rng_seed: int, draw: int, keywords: dict[str, Any]) -> Data: ...

@final
class Shown:
    @property
    def json(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def html(self) -> str: ...
    @property
    def seed_sets(self) -> list[list[int]]: ...

def read(path: _Path, keywords: dict[str, Any]) -> Data: ...
def from_arrays(
    users: int,
    ids: Sequence[str] | None,
    graphs: Sequence[_Graph],
    table: _Table | None,
    keywords: dict[str, Any],
) -> Data: ...
def select(data: Data, keywords: dict[str, Any]) -> Shown: ...
def win(data: Data, keywords: dict[str, Any]) -> Shown: ...
def audit(data: Data, keywords: dict[str, Any]) -> Shown: ...
def score(data: Data, keywords: dict[str, Any]) -> Shown: ...
def compare(data: Data, keywords: dict[str, Any]) -> Shown: ...
def stress(data: Data, keywords: dict[str, Any]) -> Shown: ...
def fit(data: Data, waves: _Path | _Columns, keywords: dict[str, Any]) -> _Fitted: ...
def opinions(data: Data, keywords: dict[str, Any]) -> list[_Numbers]: ...
def timeline(data: Data, keywords: dict[str, Any]) -> str: ...
def convert(data: Data, output: _Path, keywords: dict[str, Any]) -> None: ...
