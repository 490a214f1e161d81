"""Checks fjvote against independent packages, on synthetic elections.

usage: pip install . -r scripts/requirements.txt && python scripts/cross_check.py
"""

import sys
from collections.abc import Callable

import networkx as nx
import numpy as np
import pandas as pd
from cynetdiff.utils import networkx_to_ic_model, networkx_to_lt_model
from ndlib.models.ModelConfig import Configuration
from ndlib.models.opinions import FJModel
from pref_voting.iterative_methods import instant_runoff, plurality_with_runoff_put
from pref_voting.profiles import Profile

import fjvote

USERS = 60
CANDIDATES = ["a", "b", "c", "d"]
RUNS = 20_000
#: The elections that are counted in rounds, for each of the three seeds.
RUNOFFS = 170


def election(seed: int, weighted: bool = True) -> tuple[nx.DiGraph, pd.DataFrame, fjvote.Election]:
    """A graph whose weights into each user sum to 1, its opinions and stubbornness, and the two as an election."""
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(USERS, 0.08, seed, directed=weighted).to_directed()
    for user in graph:
        weights = rng.random(graph.in_degree(user)) if weighted else np.ones(graph.in_degree(user))
        for (_, _, data), weight in zip(graph.in_edges(user, data=True), weights / weights.sum(), strict=True):
            data["weight"] = weight
    table = pd.DataFrame(rng.random((USERS, 5)), columns=[*CANDIDATES, "stubbornness"])
    return graph, table, fjvote.read(graph, table)


def ndlib_opinions(seed: int) -> bool:
    """NDlib's FJModel ignores weights, so the graph has none."""
    graph, table, ours = election(seed, weighted=False)
    model, configuration = FJModel(graph.to_undirected()), Configuration()
    for user in graph:
        configuration.add_node_configuration("stubbornness", user, table.stubbornness[user])
    model.set_initial_status(configuration)
    model.status, model.initial_status = table.a.to_dict(), table.a.to_dict()
    model.iteration_bunch(1 + 7, progress_bar=False)
    return bool(np.allclose(pd.Series(model.status), fjvote.simulate(ours, horizon=7).a, rtol=0, atol=1e-12))


def pref_voting_scores(seed: int) -> bool:
    ours = election(seed)[2]
    profile = Profile(np.argsort(-fjvote.simulate(ours, "a", [0, 1]).to_numpy()).tolist())
    theirs = {
        "plurality": list(profile.plurality_scores().values()),
        "borda": [points / 3 for points in profile.borda_scores().values()],
        "copeland": list(profile.copeland_scores(scores=(1, 0, 0)).values()),
        "approval:2": [profile.num_rank(name, 1) + profile.num_rank(name, 2) for name in profile.candidates],
    }
    return all(
        np.allclose(list(fjvote.score(ours, "a", [0, 1], score=score).after.values()), scores)
        for score, scores in theirs.items()
    )


def pref_voting_runoffs(seed: int) -> bool:
    """Random elections in which no two candidates are level in any round, since the packages break ties differently."""
    rng = np.random.default_rng(seed)
    agreed = 0
    while agreed < RUNOFFS:
        users, candidates = int(rng.integers(40, 400)), int(rng.integers(3, 8))
        graph = nx.gnp_random_graph(users, 2 / users, int(rng.integers(1 << 30)), directed=True)
        ours = fjvote.read(graph, rng.random((users, candidates)), stubbornness=0.6)
        profile = Profile(np.argsort(-fjvote.simulate(ours, "0", [0], horizon=3).to_numpy()).tolist())
        answers = [fjvote.score(ours, "0", [0], score=score, horizon=3) for score in ("runoff", "irv")]
        rounds = [answer.rounds or [] for answer in answers]
        if any(len(set(votes.values())) < len(votes) for votes in [*rounds[0], *rounds[1]]):
            continue
        for answer, counted, rule in zip(answers, rounds, [plurality_with_runoff_put, instant_runoff], strict=True):
            theirs = [profile.plurality_scores([int(name) for name in votes]) for votes in counted]
            has_same_votes = theirs == [{int(name): count for name, count in votes.items()} for votes in counted]
            if not has_same_votes or rule(profile) != [int(max(answer.after, key=answer.after.__getitem__))]:
                return False
        agreed += 1
    return True


def cynetdiff_spreads(seed: int) -> bool:
    """CyNetDiff reads `activation_prob` and `influence`, not `weight`."""
    graph, _, ours = election(seed)
    spread = fjvote.score(ours, "a", [0, 1], spread=RUNS).spread or {}
    for _, _, data in graph.edges(data=True):
        data["activation_prob"] = data["influence"] = data["weight"] * (1 - 1e-7)
    agree = []
    for name, build in [("ic", networkx_to_ic_model), ("lt", networkx_to_lt_model)]:
        model, numbers = build(graph, rng=seed)
        model.set_seeds([numbers[0], numbers[1]])
        total = 0
        for _ in range(RUNS):
            model.reset_model()
            model.advance_until_completion()
            total += model.get_num_activated_nodes()
        agree.append(abs(total / RUNS - spread[name]["mean"]) < 4 * 2**0.5 * spread[name]["standard_error"])
    return all(agree)


def networkx_rankings(seed: int) -> bool:
    """The walk goes toward influencers, so against the edges."""
    graph, table, ours = election(seed)
    agree = []
    for method, restart in [("pagerank", None), ("rwr", (1 - table.a).to_dict())]:
        ranks = nx.pagerank(graph.reverse(), personalization=restart, tol=1e-13, max_iter=1000)
        agree.append(
            fjvote.select(ours, "a", 30, method=method).seeds == sorted(ranks, key=ranks.get, reverse=True)[:30]
        )
    return all(agree)


def main() -> int:
    checks: list[Callable[[int], bool]] = [
        ndlib_opinions,
        pref_voting_scores,
        pref_voting_runoffs,
        cynetdiff_spreads,
        networkx_rankings,
    ]
    failed = [f"{check.__name__}({seed})" for check in checks for seed in range(3) if not check(seed)]
    print(
        *(f"disagrees: {name}" for name in failed),
        f"{3 * len(checks) - len(failed)} passed, {len(failed)} failed",
        sep="\n",
    )
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
