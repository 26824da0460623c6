"""[practice] The warning of a layout that fails under the stricter axial forces."""

import json
from collections.abc import Iterable
from functools import lru_cache

from explorer.evaluation.criteria import utilisation_of
from explorer.evaluation.response import Response
from explorer.evaluation.structure import Structure
from explorer.rules.limits import PASS_LIMIT
from explorer.study.axial import left_off, with_stricter_axial_forces
from explorer.study.criteria import BY_NAME
from explorer.text import Notice, Text, Weight, joined

WITH_AXIAL_FORCE = ("short_term_pressure", "ultimate_pressure", "uplift")
MEANINGS = {
    "isolation_depth_m": Text("the depth down to the bearings", "支承中心までの深さ"),
    "axial_estimate": Text("the estimate frame by frame", "構面ごとの軸力の概算"),
    "p_delta": Text("P-δ", "P-δ 効果"),
    "diagonal": Text("an input at 45°", "45°方向の入力"),
}


@lru_cache(maxsize=8)
def _stricter(structure: Structure) -> Structure:
    return Structure(with_stricter_axial_forces(structure.study), structure.plan)


def failures(names: Iterable[str], response: Response) -> list[Text]:
    """Those of these criteria that a batch of one fails, each with its utilisation."""
    failing = []
    for name in names:
        if not (ratio := utilisation_of(name, response)[0]) <= PASS_LIMIT:
            label, shown = BY_NAME[name].label, f"{max(ratio, 1.001):.3f}"
            failing.append(Text(f"{label.en.lower()} (utilisation {shown})", f"{label.ja}（検定比 {shown}）"))
    return failing


def stricter_axial_warning(response: Response) -> list[Text]:
    """For a batch of one."""
    keys = {key: value for section in left_off(response.study).values() for key, value in section.items()}
    if not keys:
        return []
    stricter = response.with_axial_forces_of(_stricter(response.structure))
    if not (failing := failures(WITH_AXIAL_FORCE, stricter)):
        return []
    lifts = failing == failures(["uplift"], stricter)
    text = Text(
        "Under stricter axial forces the layout {outcome} {failing}. The study leaves off {meanings}. "
        "To enforce them, set {settings}.",
        "地震時軸力をより厳しく見込むと、{failing}が{outcome}。この検討では{meanings}を考慮していません。"
        "{settings} とすると検定に含められます。",
    ).format(
        failing=joined(failing),
        outcome=Text("fails", "生じます" if lifts else "許容値を超えます"),
        meanings=joined(MEANINGS[key] for key in keys),
        settings=", ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items()),
    )
    return [Notice.of("stricter_axial_forces", Weight.GRAVE, text)]
