import _thread
import inspect
import re
import signal
import threading
import time
from pathlib import Path

import networkx as nx
import pytest

import fjvote
from fjvote import _options


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(item) for key, item in value.items() if key not in ("seconds", "notes")}
    return [timeless(item) for item in value] if isinstance(value, list) else value


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("select", {"k": 3, "score": "cumulative", "horizon": 5}),
        ("select", {"k": 3, "method": "rs", "rng_seed": 4, "theta": 20, "exclude": "few", "group_by": "club"}),
        ("select", {"budget": 4.5, "costs": "amounts", "voter_weights": "amounts", "horizon": "converge"}),
        ("win", {"score": "copeland", "only": "few"}),
        ("win", {"persuasion": 0.6, "lever": "opinion", "min_opinion": 0.2, "districts": "club"}),
        ("score", {"seeds": "few", "score": "borda"}),
        ("compare", {"k": 2, "methods": "imm-lt", "epsilon": 0.3}),
        ("stress", {"seeds": "few", "draws": 20, "edge_noise": 0.3, "refusal": 0.4, "rng_seed": 2}),
    ],
)
def test_answers_equal_the_commands(command, name, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("few").write_text("0\n5\n8\n")
    Path("amounts").write_text("0,3\n1,0.5\n2,2\n*,1\n")
    flags = [part for key, value in options.items() for part in (f"--{key.replace('_', '-')}", value)]
    expected = command(name, "example:karate", "--target", "Officer", *flags)
    result = getattr(fjvote, name)("example:karate", target="Officer", **options)
    assert timeless(result.to_dict()) == timeless(expected)
    assert set(expected) == set(type(result).__annotations__) and len(result.to_frame()) > 0
    assert "Officer" in repr(result) and "Officer" in result._repr_html_()


def test_a_graph_in_memory_gives_the_answer_of_its_file(command, synthetic, tmp_path):
    karate = fjvote.select(fjvote.read(nx.karate_club_graph(), label="club", stubbornness=0.5), "Officer", 4)
    assert list(map(str, karate.seeds)) == command("select", "example:karate", "--target", "Officer", "-k", 4)["seeds"]
    synthetic.save(tmp_path / "x.csv")
    expected = command(
        "select", tmp_path / "x.csv", "--opinions", tmp_path / "x.opinions.csv", "--target", "a", "-k", 9
    )
    answer = fjvote.select(synthetic, "a", 9, report=tmp_path / "page.html")
    assert (list(map(str, answer.seeds)), answer.after) == (expected["seeds"], expected["after"])
    assert "fjvote.select(election, target=" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("name", ["select", "win", "score", "simulate", "compare", "stress", "audit", "fit"])
def test_every_flag_is_a_keyword(command, name):
    flags = {
        flag.replace("-", "_")
        for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(name, "--help", parse=False), re.M)
    }
    function = getattr(fjvote, name)
    typed = getattr(_options, re.findall(r"Unpack\[(\w+)]", function.__annotations__["options"])[0])
    known = {*inspect.signature(function).parameters, *typed.__optional_keys__}
    reading = {*inspect.signature(fjvote.read).parameters, *_options.ReadOptions.__optional_keys__}
    assert len(flags) > 30
    assert flags - known - reading <= {"help", "json", "csv", "output", "quiet", "verbose", "no_header"}


def test_errors_have_the_commands_messages(command):
    with pytest.raises(ValueError) as caught:
        fjvote.select("example:karate", "Oficer", 1)
    assert f"error: {caught.value}\n" == command("select", "example:karate", "--target", "Oficer", "-k", 1)
    for call in (
        {"k": 99},
        {"k": -1},
        {},
        {"k": 1, "keep": ["nobody"]},
        {"k": 1, "horizon": -1},
        {"k": 1, "method": "x"},
    ):
        with pytest.raises(ValueError):
            fjvote.select("example:karate", "Officer", **call)
    with pytest.raises(TypeError, match="chance"):
        fjvote.select("example:karate", "Officer", 1, chance=0.9)


@pytest.fixture
def ctrl_c():
    """A shell starts a job in the background with this signal ignored, and Python then leaves it so."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_stops_the_work_and_other_threads_run_meanwhile(synthetic, ctrl_c):
    # The timer can fire only if the GIL is free, and the work would otherwise take hours.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        fjvote.select(synthetic, "a", 3000, method="dm", horizon=500)
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.1)
        if time.process_time() - before < 0.01:
            return
    pytest.fail("the engine is still running")


def test_the_documented_example_runs():
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    names = {}
    exec(re.findall(r"```python\n(.*?)```", page, re.S)[0], names)
    assert names["answer"].wins
