"""Optuna's search of the schemes. A trial chooses a family of bearing for each zone, and the dampers' types.

Its sizes and counts are then drawn as one batch for the evaluator. The least cost that complies is its value.
"""

import json
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import optuna
from optuna.storages.journal import BaseJournalBackend, JournalStorage

from explorer.schemes.sizing import Scheme, Sized, families_by_zone
from explorer.search import tuning
from explorer.search.formulation import Formulation

STUDY_NAME = "menshin"
SizeAll = Callable[[list[Scheme]], Iterable[Sized]]


class Journal(BaseJournalBackend):
    """Optuna's journal, as the lines of its file."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.lines[log_number_from:]]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.lines += [json.dumps(log, separators=(",", ":")) for log in logs]


class Trials(NamedTuple):
    journal: list[str]
    sized: list[Sized]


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


def _tell(study: optuna.Study, trial: optuna.Trial, sized: Sized) -> None:
    trial.set_constraint("excess", sized.excess)
    trial.set_user_attr("devices", sized.devices)
    trial.set_user_attr("governing", sized.governing)
    study.tell(trial, sized.cost)


def run_trials(
    zones: Formulation | None, count: int, seed: int, size_all: SizeAll, at_random: bool = False
) -> Trials:
    """`zones` is of one plan. Trials go in batches of one size, so the workers do not change the result."""
    journal, found = Journal(), list[Sized]()
    sampler_seed = int(np.random.SeedSequence(seed).generate_state(1)[0])
    families = families_by_zone(zones) if zones else {}
    with _quiet():
        startup = count if at_random else tuning.TRIALS_A_BATCH
        sampler = optuna.samplers.TPESampler(seed=sampler_seed, n_startup_trials=startup)
        study = optuna.create_study(storage=JournalStorage(journal), study_name=STUDY_NAME, sampler=sampler)
    while zones and len(found) < count:
        with _quiet():
            trials = [study.ask() for _ in range(min(tuning.TRIALS_A_BATCH, count - len(found)))]
            schemes = [
                Scheme(
                    {zone: str(trial.suggest_categorical(zone, own)) for zone, own in families.items()},
                    (seed, trial.number),
                )
                for trial in trials
            ]
        found += size_all(schemes)
        with _quiet():
            for trial, sized in zip(trials, found[-len(trials) :], strict=True):
                _tell(study, trial, sized)
    return Trials(journal.lines, found)
