"""A call is checked and carried out as the command's request is."""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import sparse

import fjvote

KARATE = "example:karate"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("win", {"seeds_out": "out", "report": "out"}, "two outputs are both named out"),
        ("score", {"seeds_out": "out", "report": "./out"}, "are the same file"),
        ("stress", {"seeds_out": "out", "report": "./out"}, "are the same file"),
        ("win", {"method": "rw", "save_walks": "out", "seeds_out": "out"}, "two outputs are both named out"),
        ("win", {"walks": "out"}, "`walks` and `save_walks` are for rw and rs; the method auto has no walks"),
        ("win", {"method": "dm", "walks": "missing"}, "the method dm has no walks"),
        ("win", {"keep": "-", "only": "-"}, "only one input can be -"),
        ("win", {"only": "list", "report": "list"}, "would replace the input list"),
        ("score", {"spread": 10**9}, "`spread` must be from 2 to 100000000 runs"),
        ("win", {"method": "dm", "effort": "fast"}, "`effort` is for auto; the method dm cannot honour it"),
        ("stress", {"edge_noise": 2}, "noise must be from 0 to 1"),
        ("compare", {"k": 1, "time_limit": -1}, "`time_limit` must be a number of seconds"),
        ("select", {"k": 1, "max_walks_per_user": 0}, "`max_walks_per_user` must be 1 or more"),
        ("select", {"k": 1, "method": "rw", "max_memory": 1}, "(`max_memory`); "),
        ("select", {"k": 1, "method": "imm-ic", "max_memory": 1}, "raise `max_memory` or `epsilon`"),
        ("select", {"k": 1, "horizon": "converge", "converge_error": 2}, "`converge_error` must be"),
    ],
)
def test_what_the_command_refuses_is_refused_in_keywords(
    command: Callable[..., Any], name: str, options: dict[str, Any], message: str
) -> None:
    Path("list").write_text("1\n")
    with pytest.raises(ValueError) as caught:
        getattr(fjvote, name)(KARATE, "Officer", **options)
    assert message in str(caught.value)

    as_flags = str(caught.value)
    for keyword in [*options, "walks", "save_walks", "epsilon", "theta"]:
        as_flags = as_flags.replace(f"`{keyword}`", "--" + keyword.replace("_", "-"))
    flags = [f"--{keyword.replace('_', '-')}={value}" for keyword, value in options.items()]
    assert command(name, KARATE, "--target", "Officer", "-q", *flags) == f"error: {as_flags}\n"
    assert [path.name for path in Path().iterdir()] == ["list"]


def test_a_simulation_needs_a_target_only_for_seeds() -> None:
    with pytest.raises(ValueError, match="need `target`"):
        fjvote.simulate(KARATE, keep=["1"])
    assert fjvote.simulate(KARATE, keep=None).equals(fjvote.simulate(KARATE, "Officer"))


def test_a_skipped_method_names_the_keyword() -> None:
    skipped = fjvote.compare(KARATE, "Officer", 1, methods="rw", max_memory=1).rows[0]["skipped"]
    assert "`max_memory`" in skipped and "--" not in skipped


@pytest.mark.parametrize("name", ["select", "compare"])
def test_the_notes_are_the_commands(command: Callable[..., Any], name: str) -> None:
    Path("amounts").write_text("0,3\n1,0.5\n*,1\nTotal,35.5\n")
    flags = ["--budget", 2, "--costs", "amounts", "--voter-weights", "amounts"]
    expected = command(name, KARATE, "--target", "Officer", *flags)["notes"]
    assert expected[-1] == 'amounts: skipped 1 row about nobody: "Total"'
    assert (
        getattr(fjvote, name)(KARATE, "Officer", budget=2, costs="amounts", voter_weights="amounts").notes == expected
    )


def test_amounts_by_id_count_as_those_in_a_file() -> None:
    Path("costs").write_text("1,3\n2,0.5\n3,2\n*,1\n")
    by_id = fjvote.win("example:paper", "c1", horizon=1, costs={1: 3, 2: 0.5, 3: 2, "*": 1})
    in_a_file = fjvote.win("example:paper", "c1", horizon=1, costs="costs")
    assert (by_id.seeds, by_id.cost) == (in_a_file.seeds, in_a_file.cost)
    with pytest.raises(ValueError, match='no cost for 1 user: "4"'):
        fjvote.win("example:paper", "c1", horizon=1, costs={1: 3, 2: 0.5, 3: 2})


def test_a_study_reads_lists_and_amounts_as_a_selection_does() -> None:
    Path("few").write_text("0\n5\n")
    Path("costs").write_text("0,3\n1,0.5\n*,1\n")
    options = {
        "exclude": "few",
        "costs": "costs",
        "voter_weights": {2: 4, "*": 1},
        "rival_seeds": {"Mr. Hi": "few"},
        "keep": None,
    }
    row = fjvote.study(KARATE, "Officer", budgets=2, **options).iloc[0]
    answer = fjvote.select(KARATE, "Officer", budget=2, **options)
    assert (row.seeds, row.gain) == (answer.seeds, answer.gain)


def test_spread_is_a_switch_or_a_number_of_runs() -> None:
    assert fjvote.score(KARATE, "Officer", [0], spread=False).spread is None
    assert fjvote.score(KARATE, "Officer", [0], spread=True).spread["runs"] == 10_000
    assert fjvote.score(KARATE, "Officer", [0], spread=50).spread["runs"] == 50


def test_saved_walks_serve_again() -> None:
    first = fjvote.select(KARATE, "Officer", 2, score="cumulative", method="rs", save_walks="walks")
    again = fjvote.select(KARATE, "Officer", 2, score="cumulative", method="rs", walks="walks")
    assert (again.seeds, again.sampling["rule"]) == (first.seeds, "loaded")
    with pytest.raises(FileNotFoundError, match="missing"):
        fjvote.select(KARATE, "Officer", 2, method="rs", walks="missing")


def test_scores_by_step_are_the_commands(command: Callable[..., Any]) -> None:
    table = fjvote.simulate(KARATE, by_step=True, horizon=3)
    assert table.to_dict("list") == command("simulate", KARATE, "--by-step", "--horizon", 3)["scores"]
    assert table.index.name == "step" and list(table.index) == [0, 1, 2, 3]


def test_save_tells_the_format_as_convert_does() -> None:
    election = fjvote.read("example:paper")
    Path("town.d").mkdir()
    election.save("town.d")
    election.save("town.CSV")
    election.save("town.bin", to="fjv")
    assert [fjvote.read(path).inspect()["format"] for path in ("town.d", "town.bin")] == ["folder", "fjv"]
    for path in "-", "town.txt":
        with pytest.raises(ValueError, match="cannot tell what to write .* or use `to`"):
            election.save(path)
    with pytest.raises(ValueError, match="no format to write"):
        election.save("town", to="xml")
    with pytest.raises(ValueError, match="would replace the input .*town.opinions.csv"):
        fjvote.read("town.CSV", "town.opinions.csv").save("town.txt", to="csv")


def test_a_delimiter_may_be_named() -> None:
    Path("edges").write_text("a,1\tb,2\n")
    assert fjvote.read("edges", delimiter="tab", header=False).users == ["a,1", "b,2"]


def test_values_that_the_command_has_no_flag_for() -> None:
    assert fjvote.select(KARATE, None, 1).target == fjvote.read(KARATE).candidates[0]
    assert [fjvote.score(KARATE, "Officer", [0], spread=runs).spread["runs"] for runs in (0, 1)] == [10_000, 2]
    answer = fjvote.win(KARATE, "Officer", method=["dm"], save_walks="walks")
    assert answer.method == "dm" and "none were saved" in answer.notes[-1] and not Path("walks").exists()


def test_a_win_has_a_floor_at_any_effort() -> None:
    for effort in ("fast", "normal", "thorough"):
        answer = fjvote.win(KARATE, "Officer", effort=effort)
        assert (len(answer.seeds), answer.win_floor, answer.optimal) == (1, 1, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells how much memory is left")
@pytest.mark.parametrize(("megabytes", "is_warned"), [(120, True), (2000, False)])
def test_a_run_that_may_not_fit_gets_a_warning(synthetic, megabytes, is_warned):
    synthetic.save("election.fjv")
    program = f"""
import re, resource, fjvote
election = fjvote.read("election.fjv", threads=1)
used = 1024 * int(re.search(r"VmData:\\s*(\\d+)", open("/proc/self/status").read())[1])
resource.setrlimit(resource.RLIMIT_DATA, (used + {megabytes} * 10**6,) * 2)
fjvote.select(election, "a", 3, threads=1)
"""
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", program], capture_output=True, text=True
    )
    assert ("RuntimeWarning: this run should fit in" in done.stderr) == is_warned, done.stderr
    assert (done.returncode == 0) != is_warned, done.stderr


REFUSED_AND_THEN_ALLOCATING = """
import ctypes, re, resource, fjvote

election = fjvote.read("ring.fjv", threads=1)
used = 1024 * int(re.search(r"VmData:\\s*(\\d+)", open("/proc/self/status").read())[1])
limits = resource.getrlimit(resource.RLIMIT_DATA)
resource.setrlimit(resource.RLIMIT_DATA, (used + 20 * 10**6, limits[1]))
try:
    fjvote.select(election, "a", 3, threads=1, seeds_out="seeds.txt")
except MemoryError as error:
    print(error)
resource.setrlimit(resource.RLIMIT_DATA, limits)

class Statistics(ctypes.Structure):
    _fields_ = [("others", ctypes.c_size_t * 3), ("mapped_blocks", ctypes.c_size_t), ("rest", ctypes.c_size_t * 6)]

glibc = ctypes.CDLL(None)
glibc.mallinfo2.restype = Statistics

# Left alone, glibc maps the first array of a size, and takes later ones from its heap, which is much faster.
def maps_an_array_again(size: int) -> bool:
    bytearray(size)
    before = glibc.mallinfo2().mapped_blocks
    array = bytearray(size)
    return glibc.mallinfo2().mapped_blocks > before

print(maps_an_array_again(20 * 10**6))
M_MMAP_THRESHOLD = -3
glibc.mallopt(M_MMAP_THRESHOLD, 2**18)
print(maps_an_array_again(30 * 10**6))
"""


@pytest.mark.skipif(sys.platform != "linux" or not hasattr(ctypes.CDLL(None), "mallinfo2"), reason="it asks glibc")
def test_a_refused_run_raises_and_leaves_the_allocator_as_it_was() -> None:
    users = np.arange(200_000)
    ring = sparse.coo_array((np.ones(len(users)), (users, np.roll(users, 1))))
    fjvote.read(ring, np.full((len(users), 2), 0.5), candidates=["a", "b"]).save("ring.fjv")
    done = subprocess.run([sys.executable, "-c", REFUSED_AND_THEN_ALLOCATING], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    refusal, is_tuned_by_fjvote, is_tuned_by_the_test = done.stdout.splitlines()
    assert refusal.startswith("this run needs about") and not Path("seeds.txt").exists()
    # The second figure shows that the probe can tell a tuned allocator.
    assert (is_tuned_by_fjvote, is_tuned_by_the_test) == ("False", "True")
