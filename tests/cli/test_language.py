"""The terminal in Japanese."""

import ctypes
import errno
import io
import re
import sys
from types import SimpleNamespace

import pytest
import typer

from explorer.cli import console
from explorer.cli.commands import app
from explorer.cli.main import main
from explorer.cli.terminal import language
from explorer.cli.terminal.usage import HELP_JA
from explorer.document import Column, Table
from explorer.errors import system_reason
from explorer.text import Text
from tests.test_text import ENGLISH, JAPANESE


def test_every_command_and_option_has_japanese_help():
    """Write them with `described`, `option` and `argument` of `cli.terminal.usage`."""
    group = typer.main.get_command(app)
    helps = {
        (command.name, thing.name): thing.help
        for command in (group, *group.commands.values())
        for thing in (command, *command.params)
    }
    assert len(helps) > 60
    assert [name for name, text in helps.items() if not JAPANESE.search(HELP_JA.get(text, ""))] == []


@pytest.mark.parametrize("command", [[], ["init"], ["verify"]])
def test_help_is_in_the_language_asked(command, capsys):
    assert main([*command, "--help", "--language", "ja"]) == 0
    said = capsys.readouterr().out
    assert said.startswith("使い方：menshin")
    assert "--language" in said
    assert "Show this" not in said


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("chek", "コマンド chek はありません（候補：'check'）"),
        ("run", "STUDY を指定してください"),
        ("run a b", "余分な引数があります（b）"),
        ("run a --sed 1", "オプション --sed はありません（候補：--"),
        ("run a --seed", "--seed には値が必要です"),
        ("run a --seed x", "--seed には整数"),
        ("run a --seed -1", "--seed には 0 以上"),
        ("run a --time-limit x", "--time-limit には数値"),
        ("run a --json=1", "--json に値は指定できません"),
        ("init a --storeys 99", "--storeys には 60 以下"),
        ("init a --use pub", "--use には次のいずれか"),
        ("check nowhere.toml a.csv", "nowhere.toml："),
    ],
)
def test_a_refusal_is_japanese(words, said, capsys):
    assert main(["--language=ja", *words.split()]) == 2
    error = capsys.readouterr().err
    assert error.startswith("エラー：")
    assert said in error
    assert not ENGLISH.search(error.replace("menshin ", ""))


@pytest.mark.parametrize(
    ("variables", "words", "expected"),
    [
        ({}, [], "en"),
        ({"LANG": "ja_JP.UTF-8"}, [], "ja"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "en_GB.UTF-8"}, [], "en"),
        ({"LANG": "ja_JP.UTF-8", "MENSHIN_LANGUAGE": "en"}, [], "en"),
        ({"MENSHIN_LANGUAGE": "en"}, ["run", "--language", "JA"], "ja"),
        ({}, ["run", "--", "--language=ja"], "en"),
    ],
)
def test_the_flag_beats_the_variable_which_beats_the_system(variables, words, expected, monkeypatch):
    monkeypatch.setattr(language, "os", SimpleNamespace(environ=variables))
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="linux"))
    assert language.chosen(words)[0] == expected


@pytest.mark.parametrize(("identifier", "expected"), [(0x0411, "ja"), (0x0409, "en")])
def test_windows_gives_its_display_language(identifier, expected, monkeypatch):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(language, "os", SimpleNamespace(environ={}))
    monkeypatch.setattr(language, "sys", SimpleNamespace(platform="win32"))
    assert language.chosen([])[0] == expected


def test_an_unknown_language_is_refused(capsys):
    assert main(["check", "--language", "fr"]) == 2
    assert "--language: 'fr' is not one of" in capsys.readouterr().err


def test_columns_line_up_on_a_cp932_console(monkeypatch):
    """There a character is as wide as it has bytes."""
    stream = io.TextIOWrapper(io.BytesIO(), "cp932")
    monkeypatch.setattr(sys, "stdout", stream)
    names = ["応答変位 δr", "≤ 1 N/mm²", "ばらつき（−）", "ｺﾞﾑ×2", "plain"]
    table = Table(None, [Column(Text("A", "項目")), Column(Text("B", "値"))], [[name, 1] for name in names])
    with language.speaking("ja"):
        console.show_blocks([table])
    stream.flush()
    lines = stream.buffer.getvalue().strip().splitlines()
    assert len(lines) == 7
    assert len(set(map(len, lines))) == 1
    assert b"?" not in b"".join(lines)


def english_in(text):
    """Runs of English words, commands and paths aside."""
    return ENGLISH.findall(re.sub(r"menshin [a-z-]+|\S*[/\\]\S*", "", text))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("format = 1", "同じキーまたは見出しが 2 回あります"),
        ('plan = "A', "引用符が閉じていません"),
        ("[site", "括弧が閉じていません"),
        ("gs = 1.5 m", "値の後に余分な文字があります（10 文字目）"),
        ("gs = yes", "値を読み取れません"),
        ("gs 1.5", "キーの後に = がありません"),
        ("敷地", "書き方に誤りがあります"),
    ],
)
def test_the_reason_that_toml_is_refused_is_japanese(line, said, tiny, capsys):
    tiny.edit("study.toml", "format = 1\n", f"format = 1\n{line}\n")
    assert main(["check", str(tiny.folder), "a.csv", "--language", "ja"]) == 2
    error = capsys.readouterr().err
    assert said in error
    assert english_in(error) == []


def test_the_reason_that_the_system_gives_is_japanese(tmp_path, capsys):
    assert main(["init", str(tmp_path / ("a" * 300)), "--language", "ja"]) == 2
    assert english_in(capsys.readouterr().err) == []
    assert system_reason(OSError(errno.EXDEV, "Cross link")) == ("Cross link", "システムのエラー EXDEV")


def test_a_first_study_has_no_english_sentence(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MENSHIN_LANGUAGE", "ja")
    for words in (
        "init flats --grid 2@6x1@6 --storeys 3",
        "run flats --out run --quick --full",
        "check flats run/best.csv",
        "report run",
        "export run",
    ):
        assert main(words.split()) == 0
        assert english_in("".join(capsys.readouterr())) == []
    lines = (tmp_path / "flats" / "study.toml").read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if english_in(line.partition("# ")[2])] == []
