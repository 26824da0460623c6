"""Optuna chooses what each trial aims at, to fill the trade-offs between cost, δr, base shear and types."""

from pathlib import Path

import numpy as np
import optuna
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage

from explorer.evaluation.evaluator import Results
from explorer.search import tradeoffs
from explorer.search.problem import Goal, excess, ratios
from explorer.search.tasks import Intent, Report, Workshop
from explorer.search.tradeoffs import OBJECTIVES

STUDY_NAME = "menshin"
AIMS = ("movement", "ride", "types", "margin", "mix")
# How far below the cheapest layout's value each aim may reach.
DEEPEST = {"movement": 0.45, "ride": 0.35, "types": 0.8, "margin": 0.25}
GUIDED_TRIALS = 3 * len(DEEPEST)
LEAST_REACH = 0.02
FAILED = 1e12


def _goal(aim: str, reach: float, cheapest: Results) -> Goal:
    share = 1 - reach * DEEPEST.get(aim, 0.0)
    if aim == "movement":
        return Goal(delta_r_m=float(cheapest.of("delta_r_m")[0]) * share)
    if aim == "ride":
        return Goal(base_shear=float(cheapest.of("base_shear_coefficient")[0]) * share)
    if aim == "types":
        return Goal(types=max(1, int(cheapest.of("types")[0] * share)))
    return Goal(utilisation=float(tradeoffs.loading(cheapest)[0]) * share) if aim == "margin" else Goal()


class Steering:
    def __init__(self, workshop: Workshop, seed: int, journal: Path | None) -> None:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self.workshop, self.seed = workshop, seed
        backend = journal and JournalFileBackend(str(journal), lock_obj=JournalFileOpenLock(str(journal)))
        self.study = optuna.create_study(
            storage=JournalStorage(backend) if backend else None,
            study_name=STUDY_NAME,
            directions=["minimize"] * len(OBJECTIVES),
            load_if_exists=True,
        )
        self._waiting: dict[Intent, optuna.Trial] = {}

    def _next_reach(self, aim: str) -> float:
        """Between the furthest reach that was met and the nearest that was not."""
        told = [t for t in self.study.get_trials(deepcopy=False) if t.values and t.params["aim"] == aim]
        met = max((t.params["reach"] for t in told if t.user_attrs["met"]), default=0.0)
        missed = min((t.params["reach"] for t in told if not t.user_attrs["met"]), default=1.0)
        return max(LEAST_REACH, met + (missed - met) / 3)

    def ask(self, number: int, plan: int, oil: bool, cheapest: Results) -> Intent:
        """The first trials take each aim in turn, with the cheapest layout's plan and dampers."""
        study = self.workshop.study
        # A sampler for each trial, so that a resumed run neither replays its trials nor departs from them.
        seed = int(np.random.SeedSequence([self.seed, number]).generate_state(1)[0])
        self.study.sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=GUIDED_TRIALS)
        if number < GUIDED_TRIALS:
            aim = AIMS[number % len(DEEPEST)]
            self.study.enqueue_trial({"aim": aim, "reach": self._next_reach(aim), "plan": plan, "oil": oil})
        trial = self.study.ask()
        aim = trial.suggest_categorical("aim", AIMS)
        plan = trial.suggest_categorical("plan", range(len(study.plans)))
        oil = trial.suggest_categorical("oil", (False, True)) and bool(
            self.workshop.problem(plan).is_oil.any()
        )
        if aim == "mix":
            kinds = sorted({device.kind for device in study.catalogue})
            goal, without = Goal(), trial.suggest_categorical("without_kind", kinds)
        else:
            goal, without = _goal(aim, trial.suggest_float("reach", LEAST_REACH, 1.0), cheapest), None
        intent = Intent(plan, oil, goal, without, (self.seed, number))
        self._waiting[intent] = trial
        return intent

    def tell(self, intent: Intent, report: Report) -> bool:
        """Whether the intent was a trial's."""
        if (trial := self._waiting.pop(intent, None)) is None:
            return False
        values, miss = [FAILED] * len(OBJECTIVES), FAILED
        if report.reached:
            results = report.reached.results
            values = [float(np.fmin(v[0], FAILED)) for v in (results.cost, *map(results.of, OBJECTIVES[1:]))]
            miss = float(excess(ratios(results, intent.goal))[0])
        trial.set_constraint("excess", miss)
        trial.set_user_attr("met", miss == 0)
        self.study.tell(trial, values)
        return True
