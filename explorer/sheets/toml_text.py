"""From a study file to TOML's values, and to the line that each key stands on."""

import re
import tomllib
from collections import Counter
from typing import Any

from explorer.sheets.formats.files import TOO_LARGE, Source
from explorer.sheets.spelling import half_width
from explorer.text import Text, printable

MAX_STUDY_KB = 256
MAX_NESTING = 16
_NOT_A_STUDY = Text("Check that it is a study file.", "検討ファイルかどうか確認してください。")
# Text in quotes, and comments.
_VERBATIM = re.compile(
    r'("""(?:\\.?|[^\\])*?(?:"{3,5}|\Z)'
    r"|'''.*?'{3,5}"
    r'|"(?:\\[^\n]|[^"\\\n])*(?:"|$)'
    r"|'[^'\n]*'"
    r"|[#＃][^\n]*)",
    re.DOTALL | re.MULTILINE,
)
# What a line that is not TOML may show → the remedy. The first that matches is taken.
_SLIPS = {
    r"\\": Text("Write / between folders, not \\.", "フォルダの区切りは \\ ではなく / としてください。"),
    r"[“”‘’「」]": Text(
        'Put text in plain quotes, as in name = "A".',
        '文字列は name = "A" のように半角の引用符で囲んでください。',
    ),
    r"=\s*-?\d+,\d": Text(
        "Write numbers with a point for decimals and no thousands separator.",
        "数値の小数点はピリオドとし、桁区切りは付けないでください。",
    ),
    r"=\s*(True|False|TRUE|FALSE)": Text(
        "Write true or false in small letters.", "true、false は小文字で書いてください。"
    ),
    r"=\s*-?[\d.]+\s*[^\d\s.#]": Text(
        "Write the number alone: its unit is the end of the key's name.",
        "数値だけを記入してください。単位はキー名の末尾に示されています。",
    ),
    "": Text(
        "Write each key once, as key = value, with text in quotes.",
        "各キーは key = value の形で 1 回だけ書き、文字列は引用符で囲んでください。",
    ),
}
# The parser's message → its Japanese. The first that matches is taken.
_REASONS_JA = {
    "^Cannot|^Duplicate": "同じキーまたは見出しが 2 回あります",
    "^Unclosed|^Expected '\\]": "括弧が閉じていません",
    "^Unterminated|^Illegal character '\\\\n'": "引用符が閉じていません",
    "^Invalid value": "値を読み取れません",
    "^Expected newline": "値の後に余分な文字があります",
    "^Expected '='": "キーの後に = がありません",
    "": "書き方に誤りがあります",
}


def toml_text(source: Source) -> str:
    """The file's text, with what an input method leaves outside quotes made plain."""
    if len(source.content) > MAX_STUDY_KB * 1024:
        raise source.refusal(TOO_LARGE.format(f"{MAX_STUDY_KB} kB"), _NOT_A_STUDY)
    parts = _VERBATIM.split(re.sub(r"\r{1,3}\n|\r", "\n", source.text()))
    parts[::2] = [re.sub("[▲△]", "-", half_width(part)) for part in parts[::2]]
    parts[1::2] = [re.sub("^＃", "#", part) for part in parts[1::2]]
    if _nesting("".join(parts[::2])) > MAX_NESTING:
        cause = Text(
            f"A value or a key is nested more than {MAX_NESTING} deep",
            f"値またはキーの入れ子が {MAX_NESTING} 段を超えています",
        )
        raise source.refusal(cause, _NOT_A_STUDY)
    return "".join(parts)


def _nesting(bare: str) -> int:
    deepest = max(piece.count(".") for piece in re.split(r"[,=\n]", bare))
    depth = 0
    for bracket in re.findall(r"[\[\]{}]", bare):
        depth = max(0, depth + (1 if bracket in "[{" else -1))
        deepest = max(deepest, depth)
    return deepest


def _reason(error: tomllib.TOMLDecodeError) -> Text:
    said = str(error)
    japanese = next(words for pattern, words in _REASONS_JA.items() if re.search(pattern, said))
    column = re.search(r"column (\d+)\)$", said)
    return Text(printable(said[:200]), japanese + (f"（{column[1]} 文字目）" if column else ""))


def parse_toml(text: str, source: Source) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+)", str(error))
        row = int(found[1]) if found else text.count("\n") + 1
        line = text.split("\n")[row - 1][:200]
        remedy = next(remedy for slip, remedy in _SLIPS.items() if re.search(slip, line))
        cause = Text("The file is not valid TOML: {}", "TOML として正しくありません：{}")
        raise source.refusal(cause.format(_reason(error)), remedy, row) from None
    except (RecursionError, ValueError):
        cause = Text("A value is too long or too deeply nested", "値が長すぎるか、入れ子が深すぎます")
        raise source.refusal(cause, _NOT_A_STUDY) from None


def key_lines(text: str) -> dict[str, int]:
    """Line numbers by dotted key, such as `site.gs` or `plans[1].name`. Only messages rest on this."""
    lines: dict[str, int] = {}
    entries: Counter[str] = Counter()
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        line = re.sub(r"""[\s"']""", "", line[:200])
        if header := re.match(r"(\[\[?)([\w.-]+)\]", line):
            section = header[2]
            lines.setdefault(section, number)
            if header[1] == "[[":
                entries[section] += 1
                section = f"{section}[{entries[section]}]"
                lines[section] = number
        elif key := re.match(r"([\w.-]+)=", line):
            lines.setdefault(f"{section}.{key[1]}".lstrip("."), number)
    return lines
