"""Checks that what was written against an earlier commit, or stored with it, works with this checkout.

    python scripts/check_release.py COMMIT [--only api,python,flags,json,stored]

It needs git, Rust and cargo-semver-checks, and builds both versions under target/.
"""

import argparse
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import venv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
WORK = ROOT / "target" / "check-release"

#: A synthetic election with ids, weights, three candidates and an attribute, so that every part of a snapshot is used.
USERS = 60
FILES = {
    "edges.csv": "source,target,weight\n"
    + "".join(f"u{user},u{(user * step + 1) % USERS},{step}\n" for user in range(USERS) for step in (2, 7, 11)),
    "opinions.csv": "id,A,B,C,stubbornness,ward\n"
    + "".join(
        f"u{user},{user * 7 % 10 / 10},{user * 3 % 11 / 10},{user % 9 / 10},{(1 + user % 8) / 10},w{user % 3}\n"
        for user in range(USERS)
    ),
    "seeds.txt": "u1\nu20\nu33\n",
    "costs.csv": "id,cost\nu1,2\nu2,0.5\n",
    "waves.csv": "id,w1,w2,w3\n" + "".join(f"u{user},{user % 10 / 10},{user % 7 / 10},0.4\n" for user in range(USERS)),
}
ELECTION = "edges.csv --opinions opinions.csv"

#: Between them, these fill every key. Those that the earlier commit does not know are left out.
JSON_COMMANDS = [
    f"select {ELECTION} --target A -k 3 --group-by ward --explain",
    f"select {ELECTION} --target A -k 3 --method rs",
    f"select {ELECTION} --target A -k 3 --districts ward",
    f"select {ELECTION} --target A --budget 3 --costs costs.csv --horizon converge",
    f"win {ELECTION} --target A",
    f"score {ELECTION} --target A --seeds seeds.txt --spread=20",
    f"compare {ELECTION} --target A -k 1,2 --methods auto,dm,degree",
    f"stress {ELECTION} --target A --seeds seeds.txt --draws 3",
    f"audit {ELECTION} --protect 1",
    f"simulate {ELECTION}",
    f"simulate {ELECTION} --by-step",
    f"simulate {ELECTION} -o final.csv",
    f"inspect {ELECTION}",
    f"convert {ELECTION} -o converted.fjv",
    "fit edges.csv --waves waves.csv -o fitted.csv",
]
SCORES = ["cumulative", "plurality", "approval:2", "positional:1,0.5", "borda", "copeland"]
BAD_USAGE = 2


def run(*arguments: str | Path, folder: Path = ROOT) -> str:
    return subprocess.run(arguments, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


@dataclass
class Version:
    """The sources of one version, and its command."""

    sources: Path
    target: Path

    @cached_property
    def command(self) -> Path:
        run("cargo", "build", "--locked", "--bin", "fjvote", "--target-dir", self.target, folder=self.sources)
        return self.target / "debug" / ("fjvote.exe" if os.name == "nt" else "fjvote")

    def json(self, line: str, folder: Path) -> Any:
        return json.loads(run(self.command, *line.split(), "--json", "-q", folder=folder))

    def libraries(self) -> set[str]:
        """The crates that are published for other programs to import."""
        packages = json.loads(run("cargo", "metadata", "--no-deps", "--format-version=1", folder=self.sources))
        return {
            package["name"]
            for package in packages["packages"]
            if package["publish"] != [] and any("lib" in target["kind"] for target in package["targets"])
        }


def export(commit: str) -> Version:
    """The commit's sources, in a folder of their own."""
    full = run("git", "rev-parse", "--verify", f"{commit}^{{commit}}").strip()
    sources = WORK / full / "sources"
    if not sources.exists():
        archive = subprocess.run(["git", "archive", full], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(sources, filter="data")
    return Version(sources, WORK / full / "target")


def check_api(old: Version, new: Version, desk: Path) -> Iterator[str]:
    """Every public item of every library is still there."""
    if not shutil.which("cargo-semver-checks"):
        yield "cargo-semver-checks is missing; install it with: cargo install --locked cargo-semver-checks"
        return
    yield from (f"the crate {name} is gone" for name in old.libraries() - new.libraries())
    packages = [f"--package={name}" for name in sorted(old.libraries() & new.libraries())]
    line = ["cargo", "semver-checks", "--release-type=minor", f"--baseline-root={old.sources}", *packages]
    if subprocess.run(line, cwd=ROOT).returncode != 0:
        yield "cargo-semver-checks failed"


def check_python(old: Version, new: Version, desk: Path) -> Iterator[str]:
    """The earlier Python tests pass on the new package, installed as a user would."""
    venv.create(WORK / "venv", with_pip=True)
    python = WORK / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    requirements = old.sources / "scripts" / "requirements.txt"
    run(python, "-m", "pip", "install", "--quiet", "pytest", "dask[distributed]", "-r", requirements)
    run(python, "-m", "pip", "install", "--quiet", "--force-reinstall", "--no-deps", new.sources)
    # A copy, so that the earlier package beside them cannot be imported by mistake.
    tests = shutil.copytree(old.sources / "python" / "tests", desk / "python" / "tests")
    shutil.copytree(old.sources / "docs", desk / "docs")
    environment = {**os.environ, "FJVOTE": str(new.command)}
    line = [str(python), "-m", "pytest", "--quiet", str(tests)]
    if subprocess.run(line, cwd=desk, env=environment).returncode != 0:
        yield "the earlier Python tests fail"


def flags(version: Version, subcommand: str) -> set[str]:
    """Its long and short flags, and the words that each of them takes."""
    # The short help leaves out the flags that are seldom used.
    manual = subprocess.run([version.command, subcommand, "--help"], capture_output=True, text=True).stdout
    found = set()
    for entry in re.split(r"\n(?=(?:  -\w, | {6})--\w)", manual)[1:]:
        names = re.findall(r"--?\w[\w-]*", entry.strip().split("  ")[0].split("\n")[0].split("<")[0])
        # Its words are in one line, or else in a list where each is explained.
        in_line = re.search(r"\[possible\s+values:([^]]*)]", entry)
        words = in_line[1].split(",") if in_line else re.findall(r"(?m)^ {10}- ([\w-]+)", entry)
        found |= {*names, *(f"{names[-1]} {word.strip()}" for word in words)}
    return found


def check_flags(old: Version, new: Version, desk: Path) -> Iterator[str]:
    """Every subcommand still has every flag."""
    listing = run(old.command, "-h").split("Commands:\n")[1].split("\n\n")[0]
    for subcommand in set(re.findall(r"(?m)^  (\w+)", listing)) - {"help"}:
        earlier = flags(old, subcommand)
        if not earlier:
            yield f"the flags of {subcommand} could not be read"
        yield from (f"{subcommand} has lost {flag}" for flag in sorted(earlier - flags(new, subcommand)))


def keys(value: Any, path: str = "") -> set[str]:
    """The path of every key at every depth, and the kind of every value but null."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in {f"{path}.{key}", *keys(inner, f"{path}.{key}")}}
    if isinstance(value, list):
        return {found for item in value for found in keys(item, f"{path}[]")}
    kind = "number" if type(value) in (int, float) else type(value).__name__
    return set() if value is None else {f"{path} as {kind}"}


def check_json(old: Version, new: Version, desk: Path) -> Iterator[str]:
    """Every key is still printed, with a value of the same kind."""
    compared = 0
    for line in JSON_COMMANDS:
        tried = subprocess.run([old.command, *line.split(), "--json"], cwd=desk, capture_output=True, text=True)
        if tried.returncode == BAD_USAGE:
            print(f"  not in the earlier commit: {line}")
            continue
        tried.check_returncode()
        lost = keys(json.loads(tried.stdout)) - keys(new.json(line, desk))
        yield from (f"{line} has lost {key}" for key in sorted(lost))
        compared += 1
    if not compared:
        yield "the earlier commit knows none of the commands"


def check_stored(old: Version, new: Version, desk: Path) -> Iterator[str]:
    """A snapshot and walk stores that the earlier commit wrote give the scores that they gave it."""

    def differences(line: str, *figures: str) -> Iterator[str]:
        then, now = old.json(line, desk), new.json(line, desk)
        yield from (f"{line}: {key} was {then[key]}, and is {now[key]}" for key in figures if then[key] != now[key])

    old.json(f"convert {ELECTION} -o old.fjv", desk)
    yield from differences("inspect old.fjv", "users", "edges", "campaigns", "attributes")
    for score in SCORES:
        line = f"score old.fjv --target A --seeds seeds.txt --score {score} --group-by ward"
        yield from differences(line, "before", "after", "groups")
    for method in ("rw", "rs"):
        for score in ("cumulative", "plurality"):
            question = f"select old.fjv --target A -k 3 --method {method} --score {score}"
            old.json(f"{question} --save-walks old.fjw --rng-seed 7", desk)
            line = f"{question} --walks old.fjw"
            yield from differences(line, "seeds", "before", "after")
            # Fresh walks would often find the same seeds, so the stored ones must be seen to be used, and whole.
            then, now = old.json(line, desk)["sampling"], new.json(line, desk)["sampling"]
            if now["rule"] != "loaded" or now["walks"] != then["walks"]:
                yield f"{line}: the sample was {then}, and is {now}"


CHECKS: dict[str, Callable[[Version, Version, Path], Iterator[str]]] = {
    "flags": check_flags,
    "json": check_json,
    "stored": check_stored,
    "python": check_python,
    "api": check_api,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit", help="the earlier release")
    parser.add_argument("--only", type=lambda names: names.split(","), default=list(CHECKS), help="some of the checks")
    arguments = parser.parse_args()
    for name in set(arguments.only) - CHECKS.keys():
        parser.error(f"there is no check {name!r}; the choices are {', '.join(CHECKS)}")
    # A job in the background ignores Ctrl-C and hands that on, so that a test of Ctrl-C would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    old, new = export(arguments.commit), Version(ROOT, ROOT / "target")
    is_sound = True
    for name in arguments.only:
        with tempfile.TemporaryDirectory() as folder:
            for file, text in FILES.items():
                Path(folder, file).write_text(text)
            faults = list(CHECKS[name](old, new, Path(folder)))
        print(f"{name}: {'broken' if faults else 'kept'}", *faults, sep="\n  ", flush=True)
        is_sound &= not faults
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
