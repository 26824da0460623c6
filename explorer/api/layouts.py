"""`explorer.sample` and `explorer.evaluate`."""

import numpy as np
import pandas as pd

from explorer.api.arguments import StudyLike, as_study, whole_number
from explorer.errors import InputError
from explorer.layouts.frames import evaluate_frame, layouts_frame, stack_plans
from explorer.layouts.sampling import Sampler, as_sampling
from explorer.text import Text


def sample(study: StudyLike, count: int, seed: int = 0, *, sampling: str = "uniform") -> pd.DataFrame:
    """Draw random layouts within `group`, `allowed` and `max_count`.

    Args:
        study: A loaded study, or its path.
        count: The number of layouts.
        seed: The same seed gives the same layouts.
        sampling: "uniform", or "useful" for layouts that comply or nearly do.

    Returns:
        A row for each layout, and a column for each position.

    >>> explorer.sample("studies/tiny", 3).shape
    (3, 8)
    """
    study, count, seed = as_study(study), whole_number(count, "count"), whole_number(seed, "seed")
    sampler = Sampler(study, as_sampling(sampling), seed)
    drawn = zip(sampler.spaces, sampler.draw(0, count, np.random.default_rng(seed)), strict=True)
    frames = {own.plan.name: layouts_frame(own.plan, own.options, own.codes(picks)) for own, picks in drawn}
    return stack_plans(study, frames)


def evaluate(study: StudyLike, layouts: pd.DataFrame) -> pd.DataFrame:
    """Check many layouts at once.

    Args:
        study: A loaded study, or its path.
        layouts: A row for each layout, as `sample` gives.

    Returns:
        For each row: the cost in the study's currency, the verdict, each criterion's utilisation
        (demand / limit), and the main responses, whose names end in their units.

    >>> layouts = explorer.sample("studies/tiny", 100, sampling="useful")
    >>> bool(explorer.evaluate("studies/tiny", layouts)["compliant"].any())
    True
    """
    if not isinstance(layouts, pd.DataFrame):
        raise InputError.of(
            Text("The layouts are not a DataFrame", "配置が DataFrame ではありません"),
            Text(
                "Give a row for each layout, as sample does.",
                "sample の出力と同じく、配置ごとに 1 行としてください。",
            ),
        )
    return evaluate_frame(as_study(study), layouts)
