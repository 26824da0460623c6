"""Lead rubber's changes that a maker prints as those of Keq and Heq, as those of k2 and Qd."""

from collections.abc import Sequence

import numpy as np

from explorer.rules import devices
from explorer.study.behaviour import USUAL_DISPLACEMENT_M
from explorer.study.readers.catalogue.draft import Draft
from explorer.text import Notice, Text, Weight


def _shares(draft: Draft, at: float) -> tuple[float, float]:
    """Qd's share of the force at this displacement, and dy's share of the displacement."""
    if curve := draft.lines.get("curve") or draft.listed_curve:
        # A curve's loop varies as Qd alone.
        return float(np.interp(at, [p.displacement_m for p in curve], [p.qd_ratio for p in curve])), 0.0
    k1, k2, qd = (draft.get(column) or 0.0 for column in ("k1_kn_m", "k2_kn_m", "qd_kn"))
    if not qd or k1 <= k2:
        return 0.0, 0.0
    return qd / (qd + k2 * at), devices.yield_displacement(k1, k2, qd) / at


def as_k2_and_qd(
    draft: Draft, owner: str, changes: Sequence[tuple[float, float]], by_keq: bool, by_heq: bool
) -> list[tuple[float, float]]:
    """Pairs in per cent. The first of each is of Keq if `by_keq`, and the second of Heq if `by_heq`."""
    at = draft.get("sheet_displacement_m") or draft.get("rubber_thickness_m") or USUAL_DISPLACEMENT_M
    stiffness, strength = 1 + np.transpose(changes) / 100
    with np.errstate(all="ignore"):
        factors = np.array(
            devices.k2_and_qd_factors(stiffness, strength, *_shares(draft, at), by_keq, by_heq)
        )
    if not (np.isfinite(factors) & (factors > 0)).all():
        text = Text(
            "{}: no k2 and Qd give these changes of Keq and Heq at {:g} m, so they are taken as those of k2 "
            "and Qd. Check them and sheet_displacement_m.",
            "{}: 変位 {:g} m でこの Keq・Heq の変化率となる k2・Qd がないため、"
            "k2・Qd の変化率とみなしました。"
            "変化率と sheet_displacement_m を確認してください。",
        )
        proviso = Notice.of("keq_not_converted", Weight.PROVISO, text.format(owner, at), [draft.name])
        draft.provisos.append(("strength", proviso))
        return list(changes)
    text = Text(
        "{}: lead rubber's changes of Keq or Heq are converted to those of k2 and Qd, at {:g} m [practice]. "
        "If the maker states them at another displacement, give it as sheet_displacement_m.",
        "{}: 鉛プラグ入り積層ゴムの Keq・Heq の変化率を、変位 {:g} m で k2・Qd の変化率に換算しました"
        "[実務慣行]。資料の規定変形が異なる場合は sheet_displacement_m に記入してください。",
    )
    draft.notice("keq_converted", Weight.NOTE, text.format(owner, at))
    return [(k2, qd) for k2, qd in (100 * (factors.T - 1)).round(8).tolist()]
