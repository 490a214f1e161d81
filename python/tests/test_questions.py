import networkx as nx
import pandas as pd
import pytest

import fjvote

WARDS = {"hub": 1, "a": 1, "b": 2, "c": 2, "x": 3, ("y", 0): 4}


@pytest.fixture
def town():
    graph = nx.DiGraph([("hub", "a"), ("hub", "b"), ("hub", "c")])
    graph.add_nodes_from(WARDS)
    return fjvote.read(graph, {"us": dict.fromkeys(WARDS, 0.4), "them": dict.fromkeys(WARDS, 0.6)}, stubbornness=0.5)


@pytest.mark.parametrize("districts", [WARDS, pd.Series(WARDS, dtype=float)])
def test_districts_and_seats_go_by_id_and_by_name(town, districts):
    answer = fjvote.select(town, "us", k=1, districts=districts, seats={4: 7, 2.0: 3, "*": 1})
    assert (answer.seeds, answer.before, answer.gain) == ([("y", 0)], {"us": 0, "them": 12}, 7)
    assert answer.district_results().set_index("district").winner_after["4"] == "us"


def test_persuasion_is_one_number_or_by_user(town):
    def gain(**options):
        return fjvote.score(town, "us", ["x"], score="cumulative", **options).gain

    assert gain(persuasion=0.5) == pytest.approx(0.3)
    assert gain(persuasion={"x": 0.25}, lever="opinion") == pytest.approx(0.15)
    assert gain(persuasion=0.5, oppose=True) == pytest.approx(0.2)


def test_an_audit_returns_the_users_own_ids(town):
    audit = fjvote.audit(town, protect=1, only=["hub", "a", "x", ("y", 0)])
    assert (audit.winner, audit.protected, audit.unprotected["cost"], audit.cost, audit.floor) == (
        "them",
        ["hub"],
        1,
        3,
        3,
    )
    assert set(audit.to_frame().seeds[0]) == {"a", "x", ("y", 0)}
    assert str(audit).startswith('The winner is "them". Persuading 1 person would overturn')


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"persuasion": 1.5}, "persuasion"),
        ({"persuasion": {"x": -1}}, "persuasion"),
        ({"districts": {"hub": 1}}, "has no district"),
        ({"districts": WARDS, "seats": {9: 1}}, "district"),
        ({"seats": {1: 1}}, "districts"),
        ({"lever": "bribe"}, "lever"),
        ({"oppose": True, "method": "rs"}, "oppose"),
    ],
)
def test_mistakes_are_named(town, options, message):
    with pytest.raises(ValueError, match=message):
        fjvote.select(town, "us", k=1, **options)
