"""Where δr meets δs more than once. Each crossing is lawful, but the evaluator finds only one."""

from functools import lru_cache

import numpy as np

from explorer.evaluation.convergence import MM_PER_M, in_metres
from explorer.evaluation.response import Response
from explorer.evaluation.structure import DIRECTIONS
from explorer.evaluation.tables import Curves
from explorer.rules import devices
from explorer.rules import response as rules
from explorer.rules.arrays import Array
from explorer.study.model import Study
from explorer.study.records import Device
from explorer.text import Notice, Text, Weight, listed

# A rise of δr/δs below this is taken for the rounding of a curve's rows.
LEAST_RISE = 0.01


def _millimetres(delta_max: float) -> Array:
    return in_metres(np.arange(1, np.ceil(delta_max * MM_PER_M) + 1), delta_max)


def _zig_zags(device: Device) -> bool:
    """Whether δr/δs rises anywhere for a layer of this device alone, where δr goes as Fh·Ts."""
    curves, at = Curves([device]), _millimetres(devices.design_limit(device.traits.beta, device.delta_u_m))
    loop = devices.curve_loop(at, *curves.properties(0, curves.locate(at)))
    reduction = rules.damping_reduction(rules.hysteretic_damping(loop.area, loop.force, at))
    ratio = reduction * rules.period(1.0, loop.force / at) / at
    return bool((ratio > (1 + LEAST_RISE) * np.minimum.accumulate(ratio)).any())


# Every layout's verdict asks for these.
@lru_cache(maxsize=4)
def zig_zag_notices(study: Study) -> tuple[Text, ...]:
    names = [d.id for d in study.catalogue if study.isolation.converge and d.curve and _zig_zags(d)]
    if not names:
        return ()
    text = Text(
        f"The curve of {listed(names)} zig-zags, so a layout may have several δs. Each is lawful, but "
        "verdicts, and a search's bound, hold for the one found. Check the curve's rows, or add more.",
        f"{listed(names).ja} の特性曲線は増減を繰り返すため、設計限界変位 δs が複数ありえます。"
        "いずれも適法ですが、判定とコストの下限値は、求まった δs に対するものです。"
        "曲線の各行を確認するか、行を増やしてください。",
    )
    return (Notice.of("zig_zag", Weight.WARNING, text, names),)


def crossing_warning(response: Response) -> list[Text]:
    """For a batch of one: every millimetre is tried, and the case furthest from its least δs is named."""
    if not response.study.isolation.converge:
        return []
    tried = _millimetres(response.delta_max.item())
    copies = response.layer.repeated(len(tried))
    with np.errstate(all="ignore"):
        fits = Response(copies, response.assumptions).at_limit(tried[None, None]).delta_r <= tried
    fits, used = np.broadcast_arrays(fits, response.limit.delta_s)
    several = (fits[..., :-1] & ~fits[..., 1:]).any(axis=2)
    if not several.any():
        return []
    least = tried[fits.argmax(axis=2)]
    state, direction = np.unravel_index(np.where(several, used[..., 0] - least, -1).argmax(), several.shape)
    own, lowest, way = used[state, direction, 0], least[state, direction], DIRECTIONS[direction]
    en = f"The curves allow several δs in {way}, each lawful. This result takes {own:.3f} m"
    ja = f"{way}方向の設計限界変位 δs は複数あり、いずれも適法です。この結果は {own:.3f} m によります"
    if lowest == own:
        return [Text(f"{en}, the least.", f"{ja}（最小の値）。")]
    return [
        Text(
            f"{en}; the least is {lowest:.3f} m, where the verdict may differ. "
            "Lower max_delta_s_m to calculate it there.",
            f"{ja}。最小の値は {lowest:.3f} m で、判定が変わることがあります。"
            "その値で計算するには max_delta_s_m を小さくしてください。",
        )
    ]
