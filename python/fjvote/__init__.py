"""Voting-based opinion maximization: the users whose support most raises a candidate's vote.

>>> import fjvote
>>> election = fjvote.read("example:karate")
>>> fjvote.select(election, target="Officer", k=2).wins
True
"""

from ._commands import compare, score, select, simulate, stress, win
from ._core import __version__
from ._election import Election
from ._reading import read
from ._results import Answer, Comparison, Stress
from ._study import study

__all__ = [
    "Answer",
    "Comparison",
    "Election",
    "Stress",
    "__version__",
    "compare",
    "read",
    "score",
    "select",
    "simulate",
    "stress",
    "study",
    "win",
]
