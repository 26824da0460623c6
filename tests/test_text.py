"""Every sentence for people is a Text with both its languages."""

import ast
import copy
import pickle
import re
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from explorer.errors import Fault, InputError, check_language, suggestion
from explorer.text import Notice, Text, Weight, listed

ROOT = Path(__file__).parents[1]
# A call → the places of its arguments that are sentences.
SENTENCES = {
    "Fault": (0, 1),
    "refusal": (0, 1),
    "BadCell": (0, 1),
    "report": (-2, -1),
    "AtMost": (1,),
    "notice": (0,),
}
JOINS = ("s", ", ", "、")
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
ENGLISH = re.compile(r"\b[A-Za-z][a-z]+ [a-z]{2,}\b")


def literal(node):
    """A literal's own words, without what an f-string puts in. None for any other expression."""
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "…" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def blanks(node):
    """The {blanks} of a pattern, or an f-string's variables. None if it works out words of its own."""
    if isinstance(node, ast.Constant):
        return {name for _, name, _, _ in Formatter().parse(node.value) if name is not None}
    values = [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    inner = [each for value in values for each in ast.walk(value)]
    if any(isinstance(each, ast.IfExp | ast.GeneratorExp) or literal(each) in JOINS for each in inner):
        return None
    # Functions and tables only look a word up.
    means = {each.func for each in inner if isinstance(each, ast.Call)}
    means |= {each.value for each in inner if isinstance(each, ast.Subscript)}
    names = {
        each.id.removesuffix("_JA") for each in inner if isinstance(each, ast.Name) and each not in means
    }
    return names - {"en", "ja"}


def lack(call):
    name, count = ast.unparse(call.func).rpartition(".")[2], len(call.args)
    if any(" " in (literal(call.args[at]) or "") for at in SENTENCES.get(name, ()) if -count <= at < count):
        return "a bare string"
    if name != "Text" or len(call.args) != 2:
        return None
    en, ja = map(literal, call.args)
    if en is None or ja is None:
        return None
    if bool(en.strip()) != bool(ja.strip()):
        return "an empty language"
    if ENGLISH.search(ja) and not JAPANESE.search(ja):
        return "English as its Japanese"
    first, second = map(blanks, call.args)
    return "differing blanks" if None not in (first, second) and first != second else None


@cache
def calls():
    return [
        (f"{path.relative_to(ROOT)}:{node.lineno}", node)
        for package in ("explorer", "dashboards")
        for path in sorted((ROOT / package).rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute)
    ]


def test_every_sentence_has_both_languages():
    assert len(calls()) > 1000
    assert [f"{place}: {found}" for place, call in calls() if (found := lack(call))] == []


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ('Fault("It is wrong", remedy)', "a bare string"),
        ('row.report("id", cause, f"Give {name}.")', "a bare string"),
        ('Text("Cost", "")', "an empty language"),
        ('Text("Check the path.", "Check the path.")', "English as its Japanese"),
        ('Text("{count} rows", "{total} 行")', "differing blanks"),
        ('Text(f"{count} rows of {name}", f"{count} 行")', "differing blanks"),
        ('Text(f"Give {names}.", f"{names.ja} を指定")', None),
    ],
)
def test_what_is_lacking_is_seen(source, found):
    assert lack(ast.parse(source, mode="eval").body) == found


def test_a_text_fills_a_blank_in_its_own_language():
    pattern = Text("{count} of {kind}", "{kind} {count} 基")
    assert pattern.format(count=2, kind=Text("dampers", "減衰材")) == ("2 of dampers", "減衰材 2 基")


def test_a_long_list_is_cut_short_in_each_language():
    assert listed("abc", 2) == ("a, b and 1 more", "a, b ほか 1 件")
    assert not listed([])


def test_a_fault_reads_in_each_language():
    fault = Fault(Text("Unknown key", "不明なキーです"), suggestion("nane", ["name"]), "study.toml", 3)
    assert str(fault) == 'study.toml, row 3: Unknown key. Did you mean "name"?'
    assert fault.text.ja == 'study.toml、3 行目：不明なキーです。"name" の誤りではありませんか？'


def test_an_unknown_language_is_bad_input():
    with pytest.raises(InputError, match="language is 'fr'"):
        check_language("fr")


def test_a_notice_outlasts_copying():
    notice = Notice.of("unused", Weight.NOTE, Text("a", "あ"), ["L"], ["devices.csv, row 2"])
    for own in (copy.deepcopy(notice), pickle.loads(pickle.dumps(notice)), notice._replace(en="b")):
        assert (own.ja, vars(own)) == ("あ", vars(notice))
    # As dataclasses.asdict does it. The weight is lost, so it takes the one that is never hidden.
    rebuilt = type(notice)(*notice)
    assert (rebuilt.code, rebuilt.weight, rebuilt.devices, rebuilt.cells) == ("", Weight.PROVISO, (), ())
