"""[practice] Whether α covers the spread that the catalogue itself gives a layout's devices."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from explorer.checking.axial import failures
from explorer.checking.devices import used_devices
from explorer.evaluation.layer import Layer
from explorer.evaluation.response import Response
from explorer.evaluation.structure import Structure
from explorer.evaluation.tables import Tables
from explorer.study.records import FACTORS
from explorer.text import Notice, Text, Weight, joined

CRITERIA = ("displacement", "damper_share")


# The layouts of a page share their tables.
@lru_cache(maxsize=1)
def _under_bounds(tables: Tables) -> Tables:
    study = tables.structure.study
    bounded = replace(study, isolation=study.isolation.model_copy(update={"variation": "bounds"}))
    entries = tables.position, tables.device, tables.count
    structure = Structure(bounded, tables.structure.plan)
    return Tables(structure, *entries, tables.assumptions, np.zeros_like(tables.device))


def spread_warning(response: Response) -> list[Text]:
    """For a batch of one. A factor that the catalogue leaves blank counts as 1."""
    study, layer = response.study, response.layer
    if study.route != "calculation" or study.isolation.variation != "factors":
        return []
    if not any(getattr(device, factor) for device in used_devices(response) for factor in FACTORS):
        return []
    passed = [n for n in CRITERIA if n not in study.waive and not failures([n], response)]
    bounded = Response(Layer(_under_bounds(layer.tables), layer.entries), response.assumptions)
    if not (failed := failures(passed, bounded)):
        return []
    text = Text(
        "α = {:g} does not cover the catalogue's own spread: in its soft and stiff states the layout fails "
        '{}. Set variation = "bounds" to enforce them [practice].',
        "α = {:g} ではカタログのばらつきを包含できません。ばらつき（−）・（＋）の特性では{}が不適合です。"
        'variation = "bounds" とすると検定に反映されます [実務慣行]。',
    ).format(study.isolation.alpha, joined(failed, " and "))
    return [Notice.of("alpha_too_small", Weight.GRAVE, text)]
