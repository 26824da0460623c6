"""`--help` and usage errors, in the terminal's language. Typer's own are in English alone."""

import re
import shutil
from collections.abc import Callable
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

from explorer.cli.terminal import columns
from explorer.cli.terminal.language import OPTION, VARIABLE, said
from explorer.errors import Fault
from explorer.text import Text

F = TypeVar("F", bound=Callable[..., Any])

# Typer keeps a help as a str, so its Japanese is looked up by its English.
HELP_JA = {"Show this message and exit.": "このヘルプを表示します。"}
LANGUAGE_HELP = Text(
    f"The language. By default {VARIABLE}, or else the system's.",
    f"表示する言語。省略時は環境変数 {VARIABLE}、なければシステムの言語です。",
)
NAMES_WIDTH = 26

_VALUE = r"Invalid value for '?([^':]+)'?: "
# Typer's message → its Japanese. The first that matches is taken.
ERRORS_JA = {
    r"No such command '(.*)'\. Did you mean (.*)\?": "コマンド {0} はありません（候補：{1}）",
    r"No such command '(.*)'": "コマンド {0} はありません",
    r"No such option: (.*) \(Possible options: (.*)\)": "オプション {0} はありません（候補：{1}）",
    r"No such option: (.*)": "オプション {0} はありません",
    r"Missing (?:argument|option) '([^']*)'": "{0} を指定してください",
    r"Option '(.*)' requires": "{0} には値が必要です",
    r"Option '(.*)' does not take": "{0} に値は指定できません",
    r"Got unexpected extra argument\S* \((.*)\)": "余分な引数があります（{0}）",
    _VALUE + r".*is not one of (.*)": "{0} には次のいずれかを指定してください：{1}",
    _VALUE + r".*valid integer": "{0} には整数を指定してください",
    _VALUE + r".*(?:valid|finite) number": "{0} には数値を指定してください",
    _VALUE + r".*greater than or equal to (\S+)": "{0} には {1} 以上の値を指定してください",
    _VALUE + r".*less than or equal to (\S+)": "{0} には {1} 以下の値を指定してください",
    _VALUE + r".*is not readable": "{0} を読み取れません",
    _VALUE: "{0} の値が正しくありません",
    "": "コマンドの書き方が正しくありません",
}


def _english(text: Text) -> str:
    HELP_JA[text.en] = text.ja
    return text.en


def option(text: Text, *names: str, **settings: Any) -> Any:
    """`typer.Option` with its help in both languages, for use inside `Annotated`."""
    return typer.Option(*names, help=_english(text), **settings)


def argument(text: Text, metavar: str) -> Any:
    return typer.Argument(metavar=metavar, help=_english(text))


def described(text: Text) -> Callable[[F], F]:
    """Gives a command its help, in place of a docstring. The first line goes in the list of commands."""

    def describe(command: F) -> F:
        command.__doc__ = _english(text)
        return command

    return describe


def _help_of(thing: Any) -> str:
    english = thing.help or ""
    return said(Text(english, HELP_JA.get(english, english)))


def _entry(parameter: Any, context: Any) -> tuple[str, str]:
    notes = []
    if parameter.param_type_name == "argument":
        name = parameter.metavar
    else:
        name = parameter.get_help_record(context)[0]
        if parameter.default not in (None, "") and not parameter.is_flag:
            notes.append(Text("default: {}", "既定値：{}").format(parameter.default))
        if parameter.max is not None:
            notes.append(Text("{} to {}", "{}～{}").format(parameter.min or 0, parameter.max))
    return name, " ".join([_help_of(parameter), *(f"[{said(note)}]" for note in notes)])


def _listing(title: Text, entries: list[tuple[str, str]], room: int) -> list[str]:
    if not entries:
        return []
    left = max(len(name) for name, _ in entries if len(name) <= NAMES_WIDTH)
    lines = ["", said(title)]
    for name, text in entries:
        if len(name) > left:
            lines.append(f"  {name}")
        cells = ["" if len(name) > left else name, text]
        lines += [f"  {line}" for line in columns.row_lines(cells, [left, room - left - 4], [False, False])]
    return lines


def help_page(command: Any, context: Any) -> str:
    room = min(max(shutil.get_terminal_size().columns - 1, 60), 100)
    parameters = [each for each in command.get_params(context) if not each.hidden]
    arguments = [_entry(each, context) for each in parameters if each.param_type_name == "argument"]
    options = [_entry(each, context) for each in parameters if each.param_type_name == "option"]
    options.insert(-1, (f"{OPTION} <en|ja>", said(LANGUAGE_HELP)))
    commands = [
        (name, _help_of(each).partition("\n")[0]) for name, each in getattr(command, "commands", {}).items()
    ]
    words = " ".join([context.command_path, *(["COMMAND"] if commands else [name for name, _ in arguments])])
    lines = [said(Text("Usage: {} [OPTIONS]", "使い方：{} [オプション]").format(words)), ""]
    lines += [
        f"  {line}".rstrip()
        for text in _help_of(command).splitlines()
        for line in columns.wrapped(text, room - 2)
    ]
    lines += _listing(Text("Arguments:", "引数："), arguments, room)
    lines += _listing(Text("Options:", "オプション："), options, room)
    lines += _listing(Text("Commands:", "コマンド："), commands, room)
    return "\n".join(lines)


class Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return help_page(self, ctx)


class Group(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return help_page(self, ctx)


def usage_fault(error: Exception, command: str) -> Fault:
    english = getattr(error, "format_message", error.__str__)().rstrip(".")
    japanese = next(
        words.format(*found.groups())
        for pattern, words in ERRORS_JA.items()
        if (found := re.match(pattern, english, re.DOTALL))
    )
    remedy = Text(f"See {command} --help.", f"{command} --help を参照してください。")
    return Fault(Text(english, japanese), remedy)
