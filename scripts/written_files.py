"""Checks that each file of written_forms.py gives the election's answer, or the refusal that names its cause.

usage: written_files.py FJVOTE
"""

import json
import re
import shlex
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Hashable
from pathlib import Path

import numpy as np
from written_forms import USERS, Election, Form, Role, forms

HORIZON = 3
STUBBORNNESS = 0.5
NAMES = ["ann", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ivy", "jo", "kit", "lu"]

#: Small numbers can be taken for row numbers, weights and ratings. R writes 100000 as 1e+05.
IDS: dict[str, list[Hashable]] = {
    "names": list(NAMES),
    "numbers from 0": [int(user) for user in np.random.default_rng(1).permutation(USERS)],
    "numbers from 1": list(range(1, USERS + 1)),
    "large numbers": list(range(99_995, 99_995 + USERS)),
}


def expected(election: Election, is_weighted: bool) -> list[float]:
    """The weighted sums of opinions of Yes without and with the seeds, and of No, by dense matrices."""
    position = {user: position for position, user in enumerate(election.ids)}
    hears = np.zeros((USERS, USERS))
    for source, target, weight in election.edges.itertuples(index=False):
        hears[position[target], position[source]] = weight if is_weighted else 1
    hears /= hears.sum(axis=1, keepdims=True)
    turnout = election.turnout.set_index("id").loc[election.ids, "weight"].to_numpy()

    def score(candidate: str, seeds: list[Hashable]) -> float:
        is_seed = np.array([user in seeds for user in election.ids])
        initial = np.where(is_seed, 1, election.opinions.set_index("id").loc[election.ids, candidate])
        firmness = np.where(is_seed, 1, STUBBORNNESS)
        opinions = initial
        for _ in range(HORIZON):
            opinions = firmness * initial + (1 - firmness) * (hears @ opinions)
        return float(turnout @ opinions)

    return [score("Yes", []), score("Yes", election.seeds), score("No", [])]


def fault(fjvote: str, election: Election, files: dict[Role, Path], form: Form) -> str | None:
    command: list[str | Path] = [fjvote, "score", files["network"], "--opinions", files["opinions"]]
    command += ["--seeds", files["seeds"]]
    command += ["--voter-weights", files["turnout"], "--target", "Yes", "--score", "cumulative", "--json"]
    command += [
        "--horizon",
        str(HORIZON),
        "--stubbornness",
        str(STUBBORNNESS),
        "--threads",
        "1",
        *shlex.split(form.flags),
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        # The file's own name does not count as naming the cause.
        message = done.stderr.replace(form.name, "")
        is_expected = done.returncode == 1 and form.refusal is not None and re.search(form.refusal, message)
        return None if is_expected else done.stderr.strip()
    if form.refusal:
        return "it was not refused"
    answer = json.loads(done.stdout)
    found = [answer["before"]["Yes"], answer["after"]["Yes"], answer["before"]["No"]]
    wanted = expected(election, form.is_weighted)
    if answer["users"] == USERS and len(answer["before"]) == 2 and np.allclose(found, wanted, rtol=1e-12, atol=0):
        return None
    return f"{answer['users']} users and the scores {found}, where {wanted} are right: {answer['notes']}"


def main(fjvote: str) -> int:
    warnings.simplefilter("ignore")
    checked = failed = 0
    for kind, ids in IDS.items():
        election = Election.random(ids)
        with tempfile.TemporaryDirectory() as folder:
            plain: dict[Role, Path] = {}
            written: list[tuple[Role, Form, Path]] = []
            for role, of_role in forms(election).items():
                Path(folder, role).mkdir()
                plain[role] = Path(folder, role, "pandas.csv")
                for form in of_role:
                    form.write(Path(folder, role, form.name))
                    written.append((role, form, Path(folder, role, form.name)))
            for role, form, path in written:
                checked += 1
                if problem := fault(fjvote, election, {**plain, role: path}, form):
                    failed += 1
                    print(f"FAIL {kind}, {role}, {form.name}: {problem.replace(folder, '')}")
    print(f"written files: {checked - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
