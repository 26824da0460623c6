"""Which of a record's columns a header names, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple, get_origin

from explorer.sheets.formats.grid import MAX_TITLE_ROWS, Line
from explorer.sheets.schema import EitherSign, Headers, Record, Words, field_type, mark_of
from explorer.sheets.spelling import word_key
from explorer.sheets.units import is_unit, own_unit, scale_of, with_powers
from explorer.text import printable

MAX_LENGTH = 80
# Two typed letters swapped in a word of five score 0.8; "comment" against "count" scores 0.67.
LIKENESS = 0.75
_BRACKET = r"[(\[{<【〔]"
# Where a unit may start: at a separator, or where Japanese gives way to Latin letters.
_BOUNDARY = re.compile(rf"(?=[\s_,:/]|{_BRACKET})|(?<=[^\x00-\x7f])(?=[a-z%])")
_SIGN = re.compile(r"([+正右]|[-負左]|±)(?:加力時?|側|方向)?")
_AXIS = re.compile(r"(?:(?<![a-z])k?)([xy])(?![a-z])")
_MARK = "(?:[*※†]+|注)[1-9]?(?:,[1-9])*"
_FOOTNOTE = re.compile(rf"(?<=.)(?:\({_MARK}\)|{_MARK}\)?(?=\s*(?:[(\[【〔*※]|$)|\s+[a-zα-ω]))")
# Words that change no quantity, as in 見積単価 and ゴム外径.
_FILLER = re.compile("^(?:御?見積り?|概算|ゴム|湿潤)")
_SYMBOL = "[a-zα-ω][a-zα-ω]{0,3}[0-2]?"
_WORD_AND_SYMBOL = (
    re.compile(rf"(?P<word>.+?)(?:[\s_,:(]+|(?<=[ぁ-鿿]))(?P<symbol>{_SYMBOL})\)?\s*"),
    re.compile(rf"(?P<symbol>{_SYMBOL})[\s:]+(?P<word>[^a-z].+)"),
)
# The place, among a column's names, of a loose one.
_LOOSE = -1


def japanese_headers(model: type[Record], name: str) -> list[str]:
    mark = mark_of(model, name, Headers)
    return [header for header in (mark.names if mark else ()) if not header.isascii()]


def column_labels(model: type[Record], headers: Mapping[str, str]) -> dict[str, str]:
    """What a workbook calls each column and each choice. `headers` are those that its sheet has."""
    labels: dict[str, str] = {}
    for name in model.model_fields:
        if mark := mark_of(model, name, Words):
            labels |= {str(own): word for own, words in mark.words.items() for word in words[:1]}
    for name in model.model_fields:
        header = headers.get(name) or next(iter(japanese_headers(model, name)), "")
        labels[name] = printable(header.partition("(")[0].strip()[:40])
    return labels


class Match(NamedTuple):
    """`unit` is as written, and `scale` None unless that is a unit of the column."""

    name: str
    unit: str
    scale: Fraction | None
    # Of two headers for one column, the lower is read.
    rank: tuple[bool, float]
    loose: bool = False
    # One beside the quantity that the column is not known by.
    symbol: str = ""


@cache
def column_names(model: type[Record]) -> tuple[str, ...]:
    return tuple(name for name in model.model_fields if get_origin(field_type(model, name)) is not tuple)


@cache
def required_names(model: type[Record]) -> tuple[str, ...]:
    return tuple(name for name in column_names(model) if model.model_fields[name].is_required())


def is_numeric(model: type[Record], name: str) -> bool:
    return field_type(model, name) in (int, float)


@cache
def _labels(model: type[Record], name: str) -> tuple[str, ...]:
    """The column's name, that without its unit, and its other names."""
    unit = own_unit(name)[0] if is_numeric(model, name) else ""
    others = mark.names if (mark := mark_of(model, name, Headers)) else ()
    return tuple(dict.fromkeys(map(word_key, (name, name.removesuffix(f"_{unit}"), *others))))


@cache
def _by_label(model: type[Record]) -> dict[str, list[tuple[str, int]]]:
    found: dict[str, list[tuple[str, int]]] = {}
    for name in column_names(model):
        labels = _labels(model, name)
        # A name in both languages, as in 階高 Height.
        pairs = [a + b for a in labels for b in labels[1:] if not a.isascii() and b.isascii()]
        for place, label in enumerate(dict.fromkeys([*labels, *pairs])):
            found.setdefault(label, []).append((name, min(place, 1) if is_numeric(model, name) else place))
        for label in mark.loose if (mark := mark_of(model, name, Headers)) else ():
            found.setdefault(word_key(label), []).append((name, _LOOSE))
    return found


# Finding a table's encoding, separator and header row asks of each cell many times.
@lru_cache(maxsize=8192)
def match_header(model: type[Record], header: str) -> Match | None:
    if not header or len(header) > MAX_LENGTH:
        return None
    text = re.sub("([12])次", lambda order: "一二"[int(order[1]) - 1] + "次", with_powers(header))
    text = _FOOTNOTE.sub("", text)
    if sign_of(header):
        unsigned = _match_text(model, _SIGN.sub("", text, 1).replace("()", ""))
        if unsigned and not unsigned.rank[0] and mark_of(model, unsigned.name, EitherSign):
            return unsigned
    match = _match_text(model, text)
    # ΣW is not W.
    if (match is None or match.rank[0]) and "Σ" not in header:
        return _match_parts(model, text) or match
    return match


def sign_of(header: str) -> int:
    """1 for a load case such as X+ or X正加力, -1 for its opposite, and 0 for neither."""
    found = _SIGN.search(re.sub(r"\^-|-(?=[a-z]{2})", "", with_powers(header)))
    return 0 if found is None else -1 if found[1] in "-負左" else 1


def _splits(text: str) -> list[tuple[str, str]]:
    """Each way to part a header into a name and a unit, the longest name first."""
    ends = (len(text), *reversed([found.start() for found in _BOUNDARY.finditer(text)]))
    return [(text[:end], text[end:].strip()) for end in ends]


def _named(model: type[Record], word: str) -> list[tuple[str, float]]:
    """The columns that a word names, each with the word's place among its names."""
    labels, key = _by_label(model), word_key(word)
    bare = [(name, max(place, 1) + 0.5) for name, place in labels.get(_FILLER.sub("", key), ()) if place >= 0]
    return [*labels.get(key, bare)]


def _match_parts(model: type[Record], text: str) -> Match | None:
    """A quantity, a symbol and a unit, as in 層厚 H(m). The first two must not name different columns."""
    for (head, unit), pattern in product(_splits(text), _WORD_AND_SYMBOL):
        if not (parts := pattern.fullmatch(head)) or unit.startswith("/"):
            continue
        word, symbol = word_key(parts["word"]), parts["symbol"]
        # The k of "k N/m" belongs to the unit.
        if symbol in ("k", "m", "c", "g", "μ") and re.match("[a-z]", unit):
            continue
        # The columns with a name that ends in the word: 減衰係数 is either of two, and C1 says which.
        wider = {name for key, own in _by_label(model).items() if key.endswith(word) for name, _ in own}
        named, unknown = {name for name, _ in _named(model, word)}, ""
        if by_symbol := {name for name, _ in _named(model, symbol)}:
            named = by_symbol & (wider | named)
        elif wider <= named and _says_no_more(symbol, word, unit):
            unknown = symbol
        else:
            continue
        if word and len(named) == 1 and is_numeric(model, name := named.pop()):
            match = _match(model, name, _LOOSE if (name, _LOOSE) in _named(model, word) else 1, unit)
            if match and not match.rank[0]:
                return match._replace(rank=(False, 3), symbol=unknown)
    return None


def _says_no_more(symbol: str, word: str, unit: str) -> bool:
    """Whether an unknown symbol is no unit, multiplier or extreme, nor narrows a short word, as 剛性 Kv."""
    if re.search("^[ex]|max|min", symbol) or (len(word) < 3 and not re.fullmatch(".[0iot]?", symbol)):
        return False
    if unit:
        return len(symbol) == 1 or not is_unit(symbol)
    return not is_unit(symbol) and not re.fullmatch("[a-z]{2,}", symbol)


def _match_text(model: type[Record], text: str) -> Match | None:
    for head, unit in _splits(text):
        matches = [
            match for name, place in _named(model, head) if (match := _match(model, name, place, unit))
        ]
        if matches := [match for match in matches if not match.rank[0]] or matches:
            own = [match for match in matches if match.rank[1] == 0]
            return (own or matches)[0] if len(own or matches) == 1 else None
    return None


def _match(model: type[Record], name: str, place: float, unit: str) -> Match | None:
    bracketed = re.match(_BRACKET, unit) is not None
    if place == _LOOSE:
        match = _match(model, name, 1, unit)
        return match and match._replace(rank=(match.rank[0], 2), loose=True)
    if not is_numeric(model, name):
        return Match(name, unit, None, (bool(unit), place)) if bracketed or not unit else None
    in_name = place == 0 and bool(own_unit(name)[0])
    if not unit:
        return Match(name, "", Fraction(1) if in_name else None, (False, place))
    scale = scale_of(unit, name)
    # As in "x_m (mm)".
    if in_name and scale != 1:
        scale = None
    return Match(name, unit, scale, (scale is None, place)) if scale or bracketed else None


def header_matches(model: type[Record], line: Line) -> list[Match | None]:
    # Some programs write the header as a comment.
    cells = [line.cells[0].removeprefix("#"), *line.cells[1:]] if line.cells else []
    return [match_header(model, cell) for cell in cells]


def _fit(model: type[Record], line: Line) -> tuple[float, int]:
    names = {match.name for match in header_matches(model, line) if match}
    required = required_names(model)
    return len(names.intersection(required)) / max(len(required), 1), len(names)


def best_fit(model: type[Record], lines: Sequence[Line]) -> tuple[float, int]:
    return max((_fit(model, line) for line in lines), default=(0, 0))


def header_index(model: type[Record], lines: Sequence[Line]) -> int | None:
    """The first of the rows that name most of the columns."""
    counts = [_fit(model, line)[1] for line in lines[:MAX_TITLE_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def resembled(model: type[Record], header: str, names: Sequence[str]) -> str | None:
    """The one of these columns that an unknown header may be meant for."""
    names = [name for name in names if model.IN_PLACE_OF.get(name, name) in names]
    text = with_powers(header[:MAX_LENGTH])
    # 剛性率(kN/m2) is no slip for a ratio.
    if unit := next((unit for _, unit in _splits(text) if re.match(_BRACKET, unit) and is_unit(unit)), ""):
        names = [name for name in names if not is_numeric(model, name) or scale_of(unit, name)]
    keys = {word_key(text), word_key(re.split(_BRACKET, text)[0])} - {""}
    scores = [
        (_likeness(key, label), name) for name in names for label in _labels(model, name) for key in keys
    ]
    score, name = max(scores, key=lambda pair: pair[0], default=(0, None))
    if name is None or score < LIKENESS:
        return None
    # Following a hint to the other axis would swap the two silently.
    if len(axes := set(_AXIS.findall(text))) == 1:
        own = re.sub("(?<![a-z])[xy](?![a-z])", axes.pop(), name)
        return own if own in column_names(model) else name
    return name


def header_like(model: type[Record], name: str, header: str) -> str:
    """The column's name in the script that a header is written in."""
    others = mark.names if (mark := mark_of(model, name, Headers)) and not header.isascii() else ()
    japanese = (other for other in others if re.search("[ぁ-鿿]", other))
    return max(japanese, key=lambda other: _likeness(word_key(other), word_key(header)), default=name)


def _likeness(one: str, other: str) -> float:
    short, long = sorted((one, other), key=len)
    inside = short in long and len(short) >= (4 if short.isascii() else 2)
    swapped = len(short) > 3 and sorted(one) == sorted(other)
    return max(SequenceMatcher(None, one, other).ratio(), LIKENESS if inside or swapped else 0)
