"""`explorer.sample` and `explorer.evaluate`."""

import numpy as np
import pandas as pd

from explorer.api.arguments import StudyLike, as_study, whole_number
from explorer.errors import Fault, InputError
from explorer.evaluation.frames import evaluate_frame, layouts_frame, stack_plans
from explorer.evaluation.space import Space


def sample(study: StudyLike, count: int, seed: int = 0) -> pd.DataFrame:
    """Layouts drawn uniformly within `group`, `allowed` and `max_count`: a column for each position."""
    study, count = as_study(study), whole_number(count, "count")
    random = np.random.default_rng(whole_number(seed, "seed"))
    frames = {}
    for index, plan in enumerate(study.plans):
        space = Space(study, plan)
        picks = space.uniform(len(range(index, count, len(study.plans))), random)
        frames[plan.name] = layouts_frame(plan, space.options, space.codes(picks))
    return stack_plans(study, frames)


def evaluate(study: StudyLike, layouts: pd.DataFrame) -> pd.DataFrame:
    """The cost, the verdict, each criterion's utilisation and the main responses of each row."""
    if not isinstance(layouts, pd.DataFrame):
        raise InputError(
            Fault("The layouts are not a DataFrame", "Give a row for each layout, as sample does.")
        )
    return evaluate_frame(as_study(study), layouts)
