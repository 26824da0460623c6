"""The sections of `study.toml`, each checked against its record as it is asked for."""

from dataclasses import dataclass, field
from typing import Any, Generic

from explorer.errors import Fault, Findings, unknown
from explorer.sheets.formats.files import Source
from explorer.sheets.schema import Record
from explorer.sheets.toml_text import key_lines, parse_toml, toml_text
from explorer.sheets.values import R, validate
from explorer.text import Text, printable

FORMAT = 1
MAX_ENTRIES = 200


@dataclass
class Section(Generic[R]):
    """`given` has what was written, `values` what is sound of that, and `record` the whole if all is."""

    findings: Findings
    file: str
    lines: dict[str, int]
    prefix: str
    present: bool = False
    given: dict[str, Any] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    record: R | None = None

    def report(self, key: str | None, cause: Text, remedy: Text) -> None:
        place = dotted = ".".join(part for part in (self.prefix, key) if part)
        while place and place not in self.lines:
            place = place.rpartition(".")[0]
        self.findings.add(Fault(cause, remedy, self.file, self.lines.get(place), printable(dotted[:100])))

    @property
    def sound(self) -> R:
        """The record, once the faults have been raised."""
        assert self.record is not None, "a section with no fault has its record"
        return self.record


class Sections:
    """A key or section that nothing asks for is unknown, which `report_unknown` says at the end."""

    def __init__(self, source: Source, findings: Findings) -> None:
        self._document, lines = self._parsed(source)
        self._root: Section[Any] = Section(findings, source.name, lines, "")
        # Every section that was asked for, whether or not the study has it, and those that are lists.
        self.models: dict[str, type[Record]] = {}
        self.lists: set[str] = set()
        self._read: list[tuple[Section[Any], type[Record]]] = []
        # Another format may have other keys, so their faults would mislead.
        if type(version := self._document.get("format")) is int and version != FORMAT:
            cause = Text(
                f"This release reads format {FORMAT}, and the study is in another format",
                f"このバージョンが読めるのは format {FORMAT} ですが、検討ファイルは別の形式です",
            )
            remedy = Text(
                f"Write format = {FORMAT}, or install a newer release.",
                f"format = {FORMAT} と書くか、新しいバージョンをインストールしてください。",
            )
            raise source.refusal(cause, remedy, self._root.lines.get("format"))

    def _parsed(self, source: Source) -> tuple[dict[str, Any], dict[str, int]]:
        """The values, and the line of each dotted key."""
        text = toml_text(source)
        return parse_toml(text, source), key_lines(text)

    def top(self, model: type[R]) -> Section[R]:
        """The keys above the first section."""
        return self._section("", model, self._given("", model))

    def optional(self, name: str, model: type[R]) -> Section[R] | None:
        """`[name]`, or None if the study has none. `[a.b]` needs a field `b: dict | None` in a's record."""
        given = self._given(name, model)
        return None if given is None else self._section(name, model, given)

    def required(self, name: str, model: type[R]) -> Section[R]:
        given = self._given(name, model)
        if given is None:
            cause = Text(f"The section [{name}] is missing", f"セクション [{name}] がありません")
            remedy = Text("Add it: it is required.", "必須のため、追加してください。")
            self._root.report(name, cause, remedy)
        return self._section(name, model, given)

    def partial(self, name: str, model: type[R]) -> Section[R]:
        """`[name]`, of which nothing is required."""
        given = self._given(name, model)
        return self._section(name, model, {} if given is None else given, whole=False)

    def each(self, name: str, model: type[R]) -> list[Section[R]]:
        """Every `[[name]]`."""
        self.lists.add(name)
        given = self._given(name, model)
        if given is None:
            return []
        if not (isinstance(given, list) and all(isinstance(entry, dict) for entry in given)):
            remedy = Text(
                f"Start each entry with [[{name}]], in double brackets.",
                f"各項目を二重の角括弧 [[{name}]] で始めてください。",
            )
            self._root.report(
                name, Text(f"This is not a list of {name}", f"{name} のリストになっていません"), remedy
            )
        elif len(given) > MAX_ENTRIES:
            cause = Text(
                f"There are more than {MAX_ENTRIES} {name}", f"{name} が {MAX_ENTRIES} 件を超えています"
            )
            remedy = Text("Split the study.", "検討を分割してください。")
            self._root.report(name, cause, remedy)
        else:
            return [self._section(f"{name}[{n}]", model, entry) for n, entry in enumerate(given, 1)]
        return []

    def report_unknown(self) -> None:
        for section, model in self._read:
            known = [*model.model_fields, *(() if section.prefix else filter(None, self.models))]
            for key in section.given:
                if key not in known:
                    cause, remedy = unknown(Text("key", "キー"), key, known)
                    section.report(key, cause, self._home(key) or remedy)

    def _home(self, key: str) -> Text | None:
        """The remedy for a key that belongs in another section."""
        home = next((name for name, model in self.models.items() if key in model.model_fields), None)
        if home == "":
            return Text(
                "Move it to the top, above the first [section].",
                "ファイルの先頭（最初のセクションより上）へ移してください。",
            )
        return Text(f"Move it to [{home}].", f"[{home}] へ移してください。") if home else None

    def _given(self, name: str, model: type[Record]) -> Any:
        self.models[name] = model
        given: Any = self._document
        for step in filter(None, name.split(".")):
            given = given.get(step) if isinstance(given, dict) else None
        return given

    def _section(self, prefix: str, model: type[R], given: object, whole: bool = True) -> Section[R]:
        section: Section[R] = Section(self._root.findings, self._root.file, self._root.lines, prefix)
        if not isinstance(given, dict):
            if given is not None:
                section.report(
                    None,
                    Text("This is not a section", "セクションになっていません"),
                    Text(
                        f"Write [{prefix}] once, with its keys below.",
                        f"[{prefix}] を 1 回だけ書き、その下にキーを記入してください。",
                    ),
                )
            return section

        def report(key: str | None, cause: Text, remedy: Text) -> None:
            if whole or str(key).partition(".")[0] in given:
                section.report(key, cause, remedy)

        section.present, section.given = True, given
        known = {key: value for key, value in given.items() if key in model.model_fields}
        section.record, section.values = validate(model, known, report)
        self._read.append((section, model))
        return section
