"""Optuna chooses where each trial goes, once the ladders have drawn the price curves."""

import json
import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import optuna
from optuna.storages.journal import BaseJournalBackend, JournalStorage

from explorer.search.axes import AXES
from explorer.search.curves import Curve

STUDY_NAME = "menshin"
STARTUP_TRIALS = 2
# Doubt under this share of the cost is not worth a trial.
SETTLED = 0.008


class Journal(BaseJournalBackend):
    """Optuna's journal, as the lines of its file. The run saves them with the rest of each round."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        self.lines = list(lines)

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.lines[log_number_from:]]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.lines += [json.dumps(log, separators=(",", ":")) for log in logs]


@contextmanager
def _quiet() -> Iterator[None]:
    """The log level is the caller's, so it is put back."""
    logger = logging.getLogger("optuna")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def doubts(curve: Curve) -> tuple[np.ndarray, np.ndarray]:
    """Each limit, and its weight: wide gaps count for more, and every curve alike however many its limits."""
    limits, unknown = curve.unknown()
    return limits, np.maximum(unknown - SETTLED, 0) ** 2 / len(limits)


class Steering:
    """A trial names a curve, and a place along its doubt. Its value is the doubt that it removes."""

    def __init__(self, seed: int, journal: Journal | None = None) -> None:
        self.seed, self._waiting = seed, dict[int, optuna.Trial]()
        self.journal = journal or Journal()
        with _quiet():
            storage = JournalStorage(self.journal)
            if self.journal.lines:
                self.study = optuna.load_study(storage=storage, study_name=STUDY_NAME)
            else:
                self.study = optuna.create_study(storage=storage, study_name=STUDY_NAME, direction="maximize")

    def _suggest(self, number: int) -> tuple[str, float]:
        # A sampler for each trial, so that a resumed run neither replays its trials nor departs from them.
        seed = int(np.random.SeedSequence([self.seed, number]).generate_state(1)[0])
        with _quiet():
            self.study.sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=STARTUP_TRIALS)
            self._waiting[number] = trial = self.study.ask()
            return str(trial.suggest_categorical("curve", list(AXES))), trial.suggest_float("place", 0.0, 1.0)

    def ask(self, number: int, curves: Mapping[str, Curve]) -> tuple[str, int]:
        """A curve and a limit. A curve that is settled hands its trial to the one most in doubt."""
        name, place = self._suggest(number)
        weights = {own: doubts(curve) for own, curve in curves.items()}
        if not weights[name][1].any():
            name = max(weights, key=lambda own: weights[own][1].sum())
        limits, weight = weights[name]
        at = min(int(np.searchsorted(weight.cumsum(), place * weight.sum())), len(limits) - 1)
        # A bound holds for tighter limits too, so it is worth most where this price begins.
        costs = curves[name].cost(limits)
        alike = (costs >= costs[at] - SETTLED * abs(costs[at])) & (weight >= weight[at] / 2)
        return name, int(limits[alike.argmax()])

    def tell(self, number: int, removed: float) -> None:
        with _quiet():
            self.study.tell(self._waiting.pop(number), removed)
