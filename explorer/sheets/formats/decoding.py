"""From bytes to text, in the encodings that Japanese Windows and Excel save."""

import codecs
import re

from explorer.text import Text

# UTF-32's marks start as UTF-16's do, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE = 100_000
# From this first byte on, cp932 holds the kanji of the second level.
_RARE_LEAD = 0x99
_KANA_WORD = re.compile("(?:(?:[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｱ-ﾝ])[ｧ-ｮ]?ｰ?ｯ?･?)+")


class Undecodable(ValueError):
    def __init__(self, cause: Text, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.row = cause, row


def decoded(content: bytes) -> str:
    text = _decoded(content).lstrip("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        raise Undecodable(Text("The file is not text", "テキストファイルではありません"))
    return text


def _decoded(content: bytes) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked is None and b"\0" in content:
        # UTF-16 with no mark: ASCII leaves every other byte zero.
        even, odd = content[0::2].count(0), content[1::2].count(0)
        if max(even, odd) < len(content) / 8:
            row = content.count(b"\n", 0, content.index(0)) + 1
            cause = Text(
                "The file holds a zero byte: it is damaged, or not text",
                "ファイルにゼロのバイトがあります。破損しているか、テキストではありません",
            )
            raise Undecodable(cause, row)
        marked = "utf-16-le" if odd > even else "utf-16-be"
    try:
        # UTF-8 first: cp932 would take most UTF-8 files, and garble them.
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        if marked:
            cause = Text(
                f"The file is damaged: its encoding is not all {marked.upper()}",
                f"ファイルが破損しています。文字コードが {marked.upper()} でない部分があります",
            )
            raise Undecodable(cause, row) from None
        if re.search("[\u3000-\u9fff]{2}", content[: error.start].decode()):
            raise Undecodable(
                Text("The file mixes UTF-8 with another encoding", "UTF-8 と他の文字コードが混在しています"),
                row,
            ) from None
    try:
        if _is_japanese(text := content.decode("cp932")):
            return text
    except UnicodeDecodeError:
        pass
    cause = Text(
        "The file's encoding is none of UTF-8, UTF-16 and Shift_JIS (cp932)",
        "文字コードが UTF-8、UTF-16、Shift_JIS（cp932）のいずれでもありません",
    )
    raise Undecodable(cause, row)


def _is_japanese(text: str) -> bool:
    """Other code pages often pass as cp932, but come out as rare kanji and lone half-width kana."""
    signs = re.sub(r"[\x00-\x7f]+", " ", text[: 10 * _SAMPLE])[:_SAMPLE]
    if re.search("[\x80-\x9f\ue000-\uf8ff]", signs):
        return False
    wide = [code[0] for sign in signs if len(code := sign.encode("cp932")) == 2]
    common = sum(lead < _RARE_LEAD for lead in wide)
    if common:
        return 2 * common >= len(wide) or common > 10
    return not wide and all(len(word) > 1 and _KANA_WORD.fullmatch(word) for word in signs.split())
