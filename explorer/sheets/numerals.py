"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from explorer.text import Text, quoted

# Narrower than float(), which also takes nan, inf and 1_000.
_NUMERAL = re.compile(
    r"(?P<sign>[-+▲△–]?) ?(?P<money>[¥￥\\$€]?) ?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*)"
    r"(?P<power>[eE][-+]?[0-9]{1,3})? *(?P<unit>[^0-9].*)?"
)
MAX_LENGTH = 80
PLAIN = Text(
    "Write a plain number, such as 1234.5 or -0.25.", "1234.5 や -0.25 のように数値だけを記入してください。"
)


class BadCell(ValueError):
    """Its arguments are a cause and a remedy."""


def not_a_number(cell: str) -> Text:
    return Text("{} is not a number", "{} は数値ではありません").format(quoted(cell))


def _grammar(point: str, comma: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<mark>[{comma} '’])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    return re.compile(rf"(?:[0-9]+|{grouped})(?:[{point}][0-9]*)?|[{point}][0-9]+")


# By the decimal mark.
_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def numeral(cell: str) -> re.Match[str] | None:
    return _NUMERAL.fullmatch(cell) if len(cell) <= MAX_LENGTH else None


def _marks(digits: str) -> list[str]:
    """The decimal marks under which these digits are a number."""
    return [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(digits)]


@dataclass(frozen=True)
class Notation:
    """A file's decimal mark, or None if it does not show one; and whether the other mark groups digits."""

    mark: str | None = "."
    grouped: bool = True

    def value(self, found: re.Match[str], scale: Fraction) -> float:
        digits, marks = found["digits"], _marks(found["digits"])
        if not marks:
            raise BadCell(not_a_number(found[0]), PLAIN)
        if self.mark and self.mark not in marks:
            name = Text("point", "ピリオド") if self.mark == "." else Text("comma", "カンマ")
            cause = Text(
                f"{quoted(found[0])} is not a number in a file whose decimal mark is a {name}",
                f"{quoted(found[0])} は、小数点が{name.ja}のファイルでは数値として読めません",
            )
            remedy = Text(
                f"Use a {name} for decimals in every cell.",
                f"すべてのセルで小数点に{name.ja}を使用してください。",
            )
            raise BadCell(cause, remedy)
        if len(marks) == 2 and re.search("[.,]", digits) and not self._settles(digits):
            cause = Text(
                f"{quoted(found[0])} is ambiguous: its mark may be for decimals or for thousands",
                f"{quoted(found[0])} の区切りは、小数点か桁区切りか判別できません",
            )
            remedy = Text(
                "Remove a thousands mark, or add a 0 to the decimals.",
                "桁区切りを除くか、小数の末尾に 0 を付けてください。",
            )
            raise BadCell(cause, remedy)
        whole, _, decimals = digits.partition(self.mark or marks[0])
        minus = "-" if found["sign"] not in "+" else ""
        text = f"{minus}{re.sub('[^0-9]', '', whole) or 0}.{decimals or 0}{found['power'] or ''}"
        # Exact, so that 3200 mm is the very float that 3.2 m is.
        if scale == 1 or abs(float(text)) > 1e100:
            return float(text) + 0.0
        return float(Fraction(text) * scale)

    def _settles(self, digits: str) -> bool:
        return self.mark is not None and (self.grouped or self.mark in digits)


def notation_of(cells: Iterable[str], separator: str | None) -> Notation:
    """Decimal commas come only with semicolons or tabs between the cells, and the numbers must show them."""
    if separator in (None, ","):
        return Notation()
    telling: dict[str, list[str]] = {".": [], ",": []}
    for cell in cells:
        if (found := numeral(cell)) and len(marks := _marks(found["digits"])) == 1:
            telling[marks[0]].append(found["digits"])
    mark = max(telling, key=lambda mark: len(telling[mark]))
    if mark == "." and separator != ";":
        return Notation()
    other = "," if mark == "." else "."
    return Notation(mark if telling[mark] else None, any(other in digits for digits in telling[mark]))
