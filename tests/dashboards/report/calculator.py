"""A checker's calculator: it knows only what is printed."""

import math
import re
from html.parser import HTMLParser

import pytest

SIGNS = {"×": "*", "−": "-", "√": "sqrt", "²": "**2", "^": "**", "π": "*pi", "∞": "inf"}
NAMES = {"sqrt": math.sqrt, "pi": math.pi, "inf": math.inf, "min": min, "max": max, "abs": abs}
EXPRESSION = re.compile(r"(?:min|max|[-0-9.,()|+/ ×−√²^π∞])+")


def calculate(printed):
    text = re.sub(r"\|(.+?)\|", r"abs(\1)", printed.translate(str.maketrans(SIGNS)))
    try:
        return eval(text, {"__builtins__": {}}, NAMES)
    except ZeroDivisionError:
        return math.inf


def numeral(text):
    return math.inf if text == "∞" else float(text.replace(",", ""))


class Printed(HTMLParser):
    """The tables of a sheet as rows of text, headings first, and the names of all its elements."""

    def __init__(self, html):
        super().__init__()
        self.tables, self.steps, self.tags, self.text, self._cell = [], [], set(), "", False
        self.feed(html[: html.index('<script type="application/json"')])

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "table":
            self.tables.append([])
            if ("class", "steps") in attributes:
                self.steps.append(self.tables[-1])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("td", "th"):
            self.tables[-1][-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._cell:
            self.tables[-1][-1][-1] += data

    def having(self, *heads):
        """Each table with these headings, as a dictionary for each row."""
        found = (table for table in self.tables if set(heads) <= set(table[0]))
        return [[dict(zip(table[0], row, strict=True)) for row in table[1:]] for table in found]


def recompute(printed):
    """Work every step again from its printed numbers. Gives the formulas that were worked."""
    worked = []
    for table in printed.steps:
        for _, formula, numbers, result, *_ in table[1:]:
            if " = " not in formula and " / " not in formula:
                continue
            assert EXPRESSION.fullmatch(numbers), (formula, numbers)
            # Half a unit of the last digit, and the rounding of five or six factors to five figures.
            last = 0.5 * 10.0 ** -len(result.partition(".")[2]) if "." in result else 1e-9
            slack = last + 3e-4 * abs(numeral(result))
            if formula.startswith(("Qe =", "KR =", "cx =", "cy =")):
                slack += 1e-4 * abs(calculate(numbers.replace(" − ", " + ")))
            expected = pytest.approx(numeral(result), abs=slack if math.isfinite(slack) else 0)
            assert calculate(numbers) == expected, (formula, numbers)
            worked.append(formula)
    return worked
