"""Units: the one that ends a column's name, and the others that convert to it."""

import re
from fractions import Fraction
from functools import cache

from explorer.sheets.spelling import folded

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
    (dict.fromkeys(("c", "°c", "度"), Fraction(1)), "c"),
    (_RATIO, "percent"),
)
_PURE = _RATIO | dict.fromkeys(("", "基", "個", "台", "本", "枚", "倍", "pcs", "無次元"), Fraction(1))
_MONEY = re.compile(r"(([千万k]|百万|thousand_|1,?000_?)?(円|yen|jpy|usd|eur|[¥\\$€]))(_(基|個|台|unit))?")
_POWER = re.compile(r"[\s_(\[]*[x×*]?\s*10\^(-?[0-9])(?![0-9])")
# Wider than what is read: ×1000, 1/100, E+03, 千kN, and ×103 whose raised 3 was lost. Not X10 or 10×100.
_MULTIPLIER = re.compile(
    # A bound, as in ≤ 10², multiplies nothing.
    r"(?:[x×*]\s*)?(?<![0-9.≤≥≦≧])(?<![≤≥≦≧] )10\s*(?:\^|\*\*)\s*[({]?[-+]?[0-9]"
    r"|(?:(?<![0-9])(?<![0-9] )|(?<=[a-z][0-9])|(?<=[a-z][0-9] ))"
    r"(?:[×✕*÷]\s*(?:1,?0[0-9,]*|0\.0*1)|x\s*(?:1,?00[0,]*|0\.0*1|10-?[1-9]))(?![0-9.])"
    r"|(?<![a-z0-9.])(?:[x×*]\s*)?(?:1(?:\.0*)?e[-+]?|e[-+])0?[1-9](?![0-9])"
    r"|(?<=[(\[])1/10+(?=\s*[a-z)\]])|(?<![0-9.,])(?:1,?000|100)\s*倍"
    r"|(?:(?<=[(\[:])|^)(?:1,?000|100)\s*(?=kn|tf)|(?:[千万]|百万)(?=kn|tf|n\b|t\b|トン|[)\]]|$)"
)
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
    # A depth is headed (GL-m).
    unit = re.sub(r"g\.?l\.? ?-(?= ?m)", "", with_powers(unit))
    if is_money(unit):
        return Fraction(1) if name == "price" else None
    power = _POWER.match(unit)
    scale = own_unit(name)[1].get(_key(unit[power.end() :] if power else unit))
    return scale * Fraction(10) ** int(power[1]) if power and scale else scale


def is_money(unit: str) -> bool:
    return _MONEY.fullmatch(_key(folded(unit))) is not None


def same_money(one: str, other: str) -> bool:
    first, second = (_MONEY.fullmatch(_key(folded(unit))) for unit in (one, other))
    return bool(first and second and first[1] == second[1])


def is_unit(text: str) -> bool:
    """Of any family, with or without a power of ten before it."""
    text = with_powers(text)
    key = _key(text[power.end() :] if (power := _POWER.match(text)) else text)
    return any(key in sizes for sizes, _ in _FAMILIES)


def multiplier_in(text: str) -> str:
    """A multiplier such as ×10³ anywhere in the text, or nothing. That of a price is none."""
    text = with_powers(text[:500])
    found = (m for m in _MULTIPLIER.finditer(text) if not _MONEY.match(text[m.end() :].lstrip()))
    return next((re.sub(r"^[x×✕*]|\s", "", m[0]) for m in found), "")


def before_multiplier(text: str) -> str:
    """What stands before a multiplier, or nothing if there is none."""
    found = _MULTIPLIER.search(text := with_powers(text[:500]))
    return text[: found.start()].rstrip(" ([") if found else ""


def unit_name(name: str) -> str:
    """A column's own unit as people write it."""
    end = own_unit(name)[0].replace("_", "/")
    for plain, proper in (("kn", "kN"), ("n/", "N/"), ("mpa", "MPa"), ("kpa", "kPa"), ("percent", "%")):
        end = end.replace(plain, proper)
    return {"n": "N", "c": "°C"}.get(end, end)
