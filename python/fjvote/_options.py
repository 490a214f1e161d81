"""The keyword arguments. Each is the command's flag of the same name, with _ for -."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from os import PathLike
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = str | PathLike[str]
#: Ids, a Series that is True for them, or a file or a frame that lists them.
Users: TypeAlias = Iterable[Hashable] | PathLike[str]
#: A mapping or Series by id, a file or a frame.
Amounts: TypeAlias = Mapping[Any, float] | Path | Any

#: The keywords whose value is `Users`.
USER_LISTS: frozenset[str] = frozenset({"seeds", "keep", "only", "exclude"})
#: The keywords whose value is `Amounts`, each with the heading of its column.
AMOUNTS: dict[str, str] = {"costs": "cost", "voter_weights": "weight", "persuasion": "persuasion"}


class ByPosition(NamedTuple):
    """`Amounts` that have been matched to the users already."""

    values: NDArray[np.float64]


class FileOptions(TypedDict, total=False):
    opinion_range: tuple[float, float]
    opinion_scale: Sequence[Hashable]
    missing_codes: Sequence[Hashable]
    candidates: Sequence[Hashable]
    missing_opinion: float
    id_column: Hashable
    opinions_sheet: str
    reverse: bool
    undirected: bool
    unweighted: bool
    counts: bool | float
    source_column: Hashable
    target_column: Hashable
    split: str
    within: Hashable
    weight_column: Hashable
    missing_weight: float
    format: str
    delimiter: str
    header: bool
    decimal: Literal["point", "comma"]
    encoding: str
    sheet: str
    threads: int


class ReadOptions(FileOptions, total=False):
    label: Hashable
    label_opinions: tuple[float, float]
    group_by: Hashable
    districts: Hashable
    rng_seed: int


class FitOptions(FileOptions, total=False):
    date_order: Literal["dmy", "mdy", "ymd"]
    report: Path


class NoiseOptions(TypedDict, total=False):
    opinion_noise: float
    stubbornness_noise: float
    weight_noise: float
    edge_noise: float


class DrawOptions(TypedDict, total=False):
    draws: int


class RuleOptions(NoiseOptions, total=False):
    scenarios: int
    refusal: float
    score: str
    horizon: int | Literal["converge"]
    converge_error: float
    tie_tolerance: float
    voter_weights: Amounts
    #: The name of a column, or a mapping or Series by id.
    districts: Hashable | Mapping[Any, Hashable] | Any
    #: A mapping or Series by district, or a file.
    seats: Amounts
    persuasion: float | Amounts
    lever: Literal["pin", "opinion"]
    rng_seed: int
    threads: int


class VoteOptions(RuleOptions, total=False):
    oppose: bool
    rival_seeds: Mapping[Any, Users]
    keep: Users


class SearchOptions(TypedDict, total=False):
    only: Users
    exclude: Users
    costs: Amounts
    min_opinion: float
    effort: Literal["fast", "normal", "thorough"]


class AuditOptions(RuleOptions, SearchOptions, DrawOptions, total=False):
    chance: float
    method: Literal["auto", "dm"]
    seeds_out: Path
    protected_out: Path
    report: Path


class SimulateOptions(VoteOptions, DrawOptions, total=False):
    pass


class AnswerOptions(VoteOptions, DrawOptions, total=False):
    reply: int
    explain: bool
    group_by: Hashable
    seeds_out: Path
    report: Path


class ChoiceOptions(VoteOptions, SearchOptions, total=False):
    delta: float
    rho: float
    epsilon: float
    ell: float
    theta: int
    max_walks_per_user: int
    max_memory: int | str


class SelectOptions(AnswerOptions, ChoiceOptions, total=False):
    method: str
    walks: Path
    save_walks: Path


class WinOptions(SelectOptions, total=False):
    chance: float


class ScoreOptions(AnswerOptions, total=False):
    costs: Amounts
    spread: bool | int


class CompareOptions(ChoiceOptions, DrawOptions, total=False):
    #: Seeds of your own by name, as in `methods`.
    plan: Mapping[str, Users]
    time_limit: float
    report: Path


class StudyOptions(ChoiceOptions, total=False):
    pass


def by_user(options: Mapping[str, Any]) -> set[str]:
    """The keywords among these that give an amount for each user. `persuasion` may be one number instead."""
    return {name for name in options.keys() & AMOUNTS if name != "persuasion" or not isinstance(options[name], Real)}


def check(options: Mapping[str, object], allowed: Any) -> None:
    """Refuses a keyword that this kind of call would ignore."""
    for name in options.keys() - allowed.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}; the choices are {sorted(allowed.__optional_keys__)}")
