"""Charts of results, on matplotlib axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The columns that can be the horizontal axis of gains, in the order of preference, each with its label.
AXES: dict[str, str] = {
    "k": "seeds or budget",
    "horizon": "horizon",
    "stubbornness": "stubbornness",
    "persuasion": "persuasion",
}
#: The columns that tell one line from another, besides those.
SERIES: list[str] = ["method", "target", "score"]


def gain_curve(curve: list[dict[str, float]], ceiling: float | None, unit: str, title: str, ax: Axes | None) -> Axes:
    """The gain of the first seeds, under the proven ceiling for all of them."""
    ax = _axes(ax)
    ax.plot([point["seeds"] for point in curve], [point["gain"] for point in curve], marker=".", label="these seeds")
    if ceiling is not None:
        ax.axhline(ceiling, color="grey", linestyle="--", label="proven ceiling")
        ax.legend()
    ax.locator_params(axis="x", integer=True)
    ax.set(xlabel="seeds", ylabel=unit, title=_plain(title))
    return ax


def bars(table: pd.DataFrame, unit: str, title: str, ax: Axes | None) -> Axes:
    """A group of bars for each row."""
    ax = _axes(ax)
    if not table.empty:
        table.rename(index=_plain).plot.bar(ax=ax, rot=0, ylabel=unit, title=_plain(title))
    return ax


def gains(rows: pd.DataFrame, series: list[str], ax: Axes | None) -> Axes:
    """A line of mean gains for each combination of `series`, along the first of `AXES` that varies, or else bars."""
    ax = _axes(ax)
    rows = rows.dropna(subset="gain").astype({"gain": float})
    varying = [name for name in [*AXES, *series] if name in rows and rows[name].astype(str).nunique() > 1]
    along = next((name for name in varying if name in AXES), None)
    apart = [name for name in varying if name != along] or ["method"]
    labels = [", ".join(_label(name, row[name]) for name in apart) for _, row in rows.iterrows()]
    ax.set_ylabel("gain")
    if along is None:
        means = rows["gain"].groupby(pd.Index(labels), sort=False).mean()
        spans = (
            [[*(rows["gain"] - rows["gain_p5"])], [*(rows["gain_p95"] - rows["gain"])]] if "gain_p5" in rows else None
        )
        ax.bar(means.index, means, yerr=None if spans is None else pd.DataFrame(spans).clip(lower=0).to_numpy())
        return ax
    if not pd.api.types.is_numeric_dtype(rows[along].infer_objects()):
        rows[along] = rows[along].astype(str)
    lines = []
    for label, group in rows.groupby(pd.Index(labels), sort=False):
        means = group.groupby(along, sort=pd.api.types.is_numeric_dtype(group[along]))["gain"].mean()
        lines += ax.plot(means.index, means, marker="o", label=label)
        if "gain_p5" in group:
            ordered = group.sort_values(along)
            ax.fill_between(
                ordered[along], ordered["gain_p5"], ordered["gain_p95"], color=lines[-1].get_color(), alpha=0.15
            )
    ax.legend(lines, [str(line.get_label()) for line in lines])
    ax.set_xlabel(AXES[along])
    if along in ("k", "horizon") and pd.api.types.is_integer_dtype(rows[along].infer_objects()):
        ax.locator_params(axis="x", integer=True)
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plot() needs matplotlib; install it, or fjvote with the extra [plot]") from error
    return pyplot.subplots()[1]


def _label(column: str, value: Any) -> str:
    return _plain(f"{column} {value}" if column in AXES else value)


def _plain(text: Any) -> str:
    """matplotlib takes text between dollar signs for a formula."""
    return str(text).replace("$", r"\$")
