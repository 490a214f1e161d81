"""Voting-based opinion maximization: the users whose support most raises a candidate's vote.

>>> import fjvote
>>> election = fjvote.read("example:karate")
>>> fjvote.select(election, target="Officer", k=2).wins
True
"""

from ._commands import audit, compare, score, select, simulate, stress, win
from ._core import __version__
from ._election import Election
from ._fitting import fit
from ._reading import read
from ._results import Answer, Audit, Comparison, Fit
from ._study import Study, study

__all__ = [
    "Answer",
    "Audit",
    "Comparison",
    "Election",
    "Fit",
    "Study",
    "__version__",
    "audit",
    "compare",
    "fit",
    "read",
    "score",
    "select",
    "simulate",
    "stress",
    "study",
    "win",
]
