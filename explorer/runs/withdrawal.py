"""Whether a folder's results still stand under today's rules, and the words for those that do not."""

from pathlib import Path
from typing import Any

from explorer.runs.corrections import (
    FAILS_NOW,
    HEADLINE,
    LAYOUTS,
    MISREAD,
    PAGE,
    RANGES,
    SENSITIVITY,
    Record,
    faults_in,
    is_old,
)
from explorer.runs.entries import passed_sheets
from explorer.study.archive import digest
from explorer.study.model import Study
from explorer.text import Text, joined

SUBJECTS = {
    LAYOUTS: Text("results here, and any proof, are", "結果と証明"),
    SENSITIVITY: Text("sensitivity results here are", "感度分析の結果"),
    HEADLINE: Text("conclusion from the time histories is", "時刻歴応答の結論"),
    RANGES: Text("conclusion from the sensitivity study is", "感度分析の結論"),
    PAGE: Text("page is", "結果画面"),
}


def layout_faults(study: Study, manifest: Record, result: dict[str, Any]) -> list[Text]:
    """Why nothing in this folder stands. Its layouts are checked again even if no correction is known."""
    if not is_old(manifest):
        return []
    faults = faults_in(study, LAYOUTS, manifest)
    if digest(study) != manifest.get("inputs_hash"):
        faults.append(MISREAD)
    if any(sheet and not sheet.compliant for _, sheet in passed_sheets(study, result)):
        faults.append(FAILS_NOW)
    return faults


def withdrawal(scope: str, faults: list[Text], kept: Path | None = None) -> Text:
    """`kept` is the folder that has the old files, once the work is being done again."""
    what, why = SUBJECTS[scope], joined(faults, "; ", "／")
    if kept:
        end = Text(f"The old files are kept in {kept.name}/.", f"以前のファイルは {kept.name}/ にあります。")
    elif scope in (HEADLINE, RANGES, PAGE):
        end = Text("The page now has the corrected one.", "現在の結果画面は訂正後の内容です。")
    else:
        end = Text(
            "Do not rely on the stored files: give the same command again, with this folder as --out.",
            "保存済みのファイルは使わず、このフォルダを --out に指定して同じコマンドを再実行してください。",
        )
    return Text(
        f"The earlier release's {what.en} withdrawn, as a rule has been corrected: {why.en}. {end.en}",
        f"計算規則の訂正により、旧版の{what.ja}を取り消しました（{why.ja}）。{end.ja}",
    )
