"""Checks `fjvote.fit` against a calculation that works another way, on synthetic waves.

The engine has closed forms and a search in one dimension. Here each user's answers get their full covariance matrix,
and scipy maximises the likelihood over all three parameters.

usage: pip install . -r scripts/requirements.txt && python scripts/fit_check.py
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, sparse

import fjvote

Array = NDArray[np.float64]

USERS = 400
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Case:
    waves: int
    noise: float
    gaps: float


@dataclass(frozen=True)
class Group:
    #: Row v has the weights of those whom v hears.
    hears: Array
    stubbornness: Array
    #: By user and wave. NaN is no answer.
    answers: Array


def group(case: Case, seed: int) -> Group:
    """Everybody hears somebody. The model makes the waves, and they are then measured with noise and gaps."""
    rng = np.random.default_rng(seed)
    hears = rng.random((USERS, USERS)) * (rng.random((USERS, USERS)) < 3 / USERS) + np.roll(np.eye(USERS), 1, axis=1)
    stubbornness, waves = rng.beta(2, 2, USERS), [rng.random(USERS)]
    for _ in range(case.waves - 1):
        waves.append(stubbornness * waves[0] + (1 - stubbornness) * (hears @ waves[-1]) / hears.sum(axis=1))
    answers = (np.stack(waves, axis=1) + rng.normal(0, case.noise, (USERS, case.waves))).clip(0, 1)
    return Group(hears, stubbornness, np.where(rng.random(answers.shape) < case.gaps, np.nan, answers))


def steps(hears: Array, answers: Array) -> tuple[Array, Array]:
    """For each user and each wave after the first, the first answer and m, or NaN where they are not known by then."""
    answered = ~np.isnan(answers)
    with np.errstate(invalid="ignore"):
        heard = (hears @ np.nan_to_num(answers)) / (hears @ answered)
    first = pd.DataFrame(answers).bfill(axis=1).to_numpy()[:, :1]
    return np.where(answered.cumsum(axis=1) > 0, first, np.nan)[:, :-1], heard[:, :-1]


def estimates(hears: Array, answers: Array) -> dict[str, Array]:
    """Every user's stubbornness: shrunk, one value for all, and unshrunk."""
    initial, heard = steps(hears, answers)
    known = ~np.isnan(answers[:, :1] + heard + answers[:, 1:])
    x, y = np.where(known, initial - heard, 0), np.where(known, answers[:, 1:] - heard, 0)

    def covariances(noise: float, spread: float) -> Array:
        """A step that is not known gets the variance 1, and so adds nothing."""
        variances = np.where(known, noise**2, 1)
        matrices: Array = variances[:, :, None] * np.eye(x.shape[1]) + spread**2 * x[:, :, None] * x[:, None, :]
        return matrices

    def deviance(parameters: Array) -> float:
        matrices, residuals = covariances(*np.exp(parameters[1:])), (y - parameters[0] * x)[:, :, None]
        return float(np.linalg.slogdet(matrices)[1].sum() + (residuals * np.linalg.solve(matrices, residuals)).sum())

    options = {"xatol": 1e-8, "fatol": 1e-10, "maxiter": 2000}
    best = optimize.minimize(deviance, np.array([0.5, -3, -1.5]), method="Nelder-Mead", options=options).x
    common, (noise, spread) = best[0], np.exp(best[1:])
    weighted = np.linalg.solve(covariances(noise, spread), (y - common * x)[:, :, None])[:, :, 0]
    squares = (x * x).sum(axis=1)
    own = np.divide((x * y).sum(axis=1), squares, out=np.full(USERS, common), where=squares > 0)
    shrunk = common + spread**2 * (x * weighted).sum(axis=1)
    return {"shrunk": shrunk.clip(0, 1), "common": np.full(USERS, common), "unshrunk": own.clip(0, 1)}


def root_mean_square(errors: Array) -> float:
    return float(np.sqrt(np.nanmean(errors**2)))


def static_predictions(hears: Array, earlier: Array) -> Array:
    """Each user's mean answer, shrunk toward the friends' mean by the share that noise has in the gap between them."""
    answers = pd.DataFrame(earlier)
    own, counts = answers.mean(axis=1), answers.count(axis=1)
    noise = (answers.var(axis=1) * (counts - 1)).sum() / (counts - 1).clip(lower=0).sum()
    others = hears - np.diag(np.diag(hears))
    friends = pd.Series(others @ own.fillna(0).to_numpy()) / (others @ own.notna().to_numpy())
    spread = max(0.0, ((own - friends) ** 2 - noise / counts).mean())
    trust = spread / (spread + noise / counts)
    predictions: Array = (trust * own + (1 - trust) * friends).fillna(own).to_numpy()
    return predictions


def held_out_errors(hears: Array, answers: Array) -> dict[str, float]:
    """Of each way to predict the last wave, on the same answers."""
    initial, heard = (values[:, -1] for values in steps(hears, answers))
    observed = np.where(np.isnan(heard + answers[:, -2]), np.nan, answers[:, -1])
    values = {**estimates(hears, answers[:, :-1]), "default": np.full(USERS, 0.5)}
    errors = {name: root_mean_square(d * initial + (1 - d) * heard - observed) for name, d in values.items()}
    everybody = np.ones_like(hears)
    d, mean = estimates(everybody, answers[:, :-1])["shrunk"], np.nanmean(answers[:, -2])
    errors["without_network"] = root_mean_square(d * initial + (1 - d) * mean - observed)
    errors["static"] = root_mean_square(static_predictions(hears, answers[:, :-1]) - observed)
    return {**errors, "fitted": errors["shrunk"], "no_change": root_mean_square(answers[:, -2] - observed)}


def faults(case: Case, seed: int) -> list[str]:
    known = group(case, seed)
    table = pd.DataFrame(known.answers, columns=[f"wave{wave}" for wave in range(case.waves)]).rename_axis("user")
    fit = fjvote.fit(sparse.csr_array(known.hears.T), table)
    # The table has stubbornness only if the model fits exactly, or beats the static prediction.
    ours = fit.to_frame().get("stubbornness")
    if case.noise == 0:
        is_recovered = ours is not None and np.abs(ours - known.stubbornness).max() < 1e-6
        return [] if is_recovered else ["stubbornness is not recovered"]
    theirs = estimates(known.hears, known.answers)
    distances = {name: root_mean_square(values - known.stubbornness) for name, values in theirs.items()}
    checks = {
        "stubbornness differs": ours is None or np.abs(ours - theirs["shrunk"]).max() < TOLERANCE,
        "the table and the verdict disagree": (ours is not None) == (fit.beats_static is True),
        "the common value differs": abs(fit.candidates[0]["common"] - theirs["common"][0]) < TOLERANCE,
        "shrinking is no nearer the truth": distances["shrunk"] < min(distances["common"], distances["unshrunk"]),
    }
    if case.waves > 2:
        errors = held_out_errors(known.hears, known.answers)
        checks["the errors differ"] = fit.error is not None and all(
            abs(error - errors[name]) < TOLERANCE * error for name, error in fit.error.items()
        )
        checks["shrinking predicts no better"] = errors["shrunk"] < min(errors["common"], errors["unshrunk"])
    return [fault for fault, holds in checks.items() if not holds]


def main() -> int:
    cases = [Case(2, 0, 0), Case(5, 0, 0), Case(2, 0.05, 0), Case(3, 0.03, 0.1), Case(4, 0.05, 0), Case(6, 0.05, 0.3)]
    failed = [f"{case}: {fault}" for seed, case in enumerate(cases) for fault in faults(case, seed)]
    print(*failed, f"{len(cases)} cases, {len(failed)} faults", sep="\n")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
