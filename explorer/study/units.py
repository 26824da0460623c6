"""Units: the one that ends a column's name, and the others that convert to it."""

import re
from fractions import Fraction
from functools import cache

from explorer.study.spelling import folded

Sizes = dict[str, Fraction]


def _sizes(**sizes: str) -> Sizes:
    return {unit: Fraction(size) for unit, size in sizes.items()}


def _power(units: Sizes, power: int) -> Sizes:
    return {f"{unit}{power}": size**power for unit, size in units.items()}


def _per(upper: Sizes, lower: Sizes, *forms: str) -> Sizes:
    return {
        form.format(a, b): upper[a] / lower[b] for a in upper for b in lower for form in forms or ["{}_{}"]
    }


_LENGTH = _sizes(m="1", cm="1/100", mm="1/1000")
_MASS = _sizes(t="1", ton="1", kg="1/1000", g="1/1000000")
# A mass stands for its weight, as in older Japanese practice.
_FORCE = _sizes(kn="1", n="1/1000", mn="1000", tf="9.80665", tonf="9.80665", t="9.80665", ton="9.80665")
_FORCE |= _sizes(kgf="0.00980665", kg="0.00980665")
_TIME = _sizes(s="1", sec="1")
_VELOCITY = _per(_LENGTH, _TIME) | _sizes(kine="1/100")
_MOMENT = _per(_FORCE, {unit: 1 / size for unit, size in _LENGTH.items()}, "{}{}", "{}_{}")
_RATIO = {"%": Fraction(1, 100), "percent": Fraction(1, 100)}
# Each family of units, and those that may end a column's name.
_FAMILIES: tuple[tuple[Sizes, str], ...] = (
    (_LENGTH, "m cm mm"),
    (_power(_LENGTH, 2), "m2 cm2 mm2"),
    (_FORCE, "kn n"),
    (_per(_FORCE, _LENGTH), "kn_m n_m n_mm"),
    (_MOMENT, "knm"),
    (_per(_MOMENT, _sizes(rad="1")), "knm_rad"),
    (_per(_FORCE, _power(_LENGTH, 2)) | _sizes(pa="1/1000", kpa="1", mpa="1000"), "mpa kpa kn_m2 n_m2 n_mm2"),
    (_per(_FORCE, _power(_LENGTH, 3)), "kn_m3"),
    (_VELOCITY, "m_s cm_s"),
    (_per(_LENGTH, _power(_TIME, 2)) | _sizes(gal="1/100"), "m_s2"),
    (_per(_FORCE, _LENGTH, "{}s_{}", "{}_s_{}", "{}_sec_{}") | _per(_FORCE, _VELOCITY), "kns_m"),
    (_TIME | {"秒": Fraction(1)}, "s"),
    (_MASS, "kg t"),
    (_per(_MASS, _power(_LENGTH, 2)), "kg_m2"),
    (_per(_MASS, _power(_LENGTH, 3)), "kg_m3 t_m3"),
    (dict.fromkeys(("deg", "°", "度"), Fraction(1)), "deg"),
    (_RATIO, "percent"),
)
_PURE = _RATIO | dict.fromkeys(("", "基", "個", "台", "本", "枚", "倍", "pcs", "無次元"), Fraction(1))
_MONEY = re.compile(r"(([千万k]|百万|thousand_|1,?000_?)?(円|yen|jpy|usd|eur|[¥\\$€]))(_(基|個|台|unit))?")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


def with_powers(text: str) -> str:
    """Folded, but with 10³ as 10^3 and not 103."""
    return folded(
        re.sub("(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)
    )


def _key(unit: str) -> str:
    return re.sub(r"[\s_\-.,:/∕()\[\]{}<>【】〔〕・·⋅*]+", "_", unit.replace("^", "")).strip("_")


@cache
def own_unit(name: str) -> tuple[str, Sizes]:
    """The unit that ends a column's name, and what takes each unit of its family to that one."""
    found = [(end, sizes) for sizes, ends in _FAMILIES for end in ends.split() if name.endswith(f"_{end}")]
    if not found:
        return "", _PURE
    end, sizes = max(found, key=lambda pair: len(pair[0]))
    return end, {unit: size / sizes[end] for unit, size in sizes.items()}


def scale_of(unit: str, name: str) -> Fraction | None:
    """What takes a value in this unit, such as "(×10³ kN/m)", to the column's own. None if nothing does."""
    unit = with_powers(unit)
    if is_money(unit):
        return Fraction(1) if name == "price" else None
    power = re.match(r"[\s_(\[]*[x×*]?\s*10\^(-?[0-9])(?![0-9])", unit)
    scale = own_unit(name)[1].get(_key(unit[power.end() :] if power else unit))
    return scale * Fraction(10) ** int(power[1]) if power and scale else scale


def is_money(unit: str) -> bool:
    return _MONEY.fullmatch(_key(folded(unit))) is not None


def is_unit(text: str) -> bool:
    return any(_key(folded(text)) in sizes for sizes, _ in _FAMILIES)


def unit_name(name: str) -> str:
    """A column's own unit as people write it."""
    end = own_unit(name)[0].replace("_", "/")
    for plain, proper in (("kn", "kN"), ("n/", "N/"), ("mpa", "MPa"), ("kpa", "kPa"), ("percent", "%")):
        end = end.replace(plain, proper)
    return "N" if end == "n" else end
