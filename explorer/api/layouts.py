"""`explorer.sample` and `explorer.evaluate`."""

import numpy as np
import pandas as pd

from explorer.api.arguments import StudyLike, as_study, whole_number
from explorer.errors import Fault, InputError
from explorer.layouts.frames import evaluate_frame, layouts_frame, stack_plans
from explorer.layouts.sampling import Sampler, as_sampling
from explorer.text import Text


def sample(study: StudyLike, count: int, seed: int = 0, *, sampling: str = "uniform") -> pd.DataFrame:
    """Layouts within `group`, `allowed` and `max_count`, with a column for each position.

    `sampling` is uniform, or useful for layouts that comply or nearly do.
    """
    study, count, seed = as_study(study), whole_number(count, "count"), whole_number(seed, "seed")
    sampler = Sampler(study, as_sampling(sampling), seed)
    drawn = zip(sampler.spaces, sampler.draw(0, count, np.random.default_rng(seed)), strict=True)
    frames = {own.plan.name: layouts_frame(own.plan, own.options, own.codes(picks)) for own, picks in drawn}
    return stack_plans(study, frames)


def evaluate(study: StudyLike, layouts: pd.DataFrame) -> pd.DataFrame:
    """The cost, the verdict, each criterion's utilisation and the main responses of each row."""
    if not isinstance(layouts, pd.DataFrame):
        raise InputError(
            Fault(
                Text("The layouts are not a DataFrame", "配置が DataFrame ではありません"),
                Text(
                    "Give a row for each layout, as sample does.",
                    "sample の出力と同じく、配置ごとに 1 行としてください。",
                ),
            )
        )
    return evaluate_frame(as_study(study), layouts)
