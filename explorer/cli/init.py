"""`menshin init`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from explorer.cli import console
from explorer.cli.options import Json
from explorer.cli.terminal.language import spoken
from explorer.cli.terminal.usage import argument, described, option
from explorer.errors import InputError
from explorer.text import Text, counted

if TYPE_CHECKING:
    from explorer.starter.draft import Draft

Structure = Literal["rc", "src", "steel", "timber"]
Use = Literal["house", "apartment", "office", "school", "shop", "hospital", "warehouse"]
_JAPANESE = {"rc": "RC 造", "src": "SRC 造", "steel": "鉄骨造", "timber": "木造", "house": "戸建住宅"}
_JAPANESE |= {"apartment": "共同住宅", "office": "事務所", "school": "学校", "shop": "店舗"}
_JAPANESE |= {"hospital": "病院", "warehouse": "倉庫"}
_ABOUT = Text(
    "Write a study that runs, from a grid or an ST-Bridge model.",
    "スパン割または ST-Bridge から、すぐ実行できる入力データを作ります。",
)
_FOLDER = Text("Where to write the study.", "入力データを書き出すフォルダ。")
_GRID = Text(
    "Spans in metres, x by y: 4@6x3@6, or 6+7.2+6x2@8. Repeat it for alternative plans.",
    "X×Y のスパン（m）。例：4@6x3@6、6+7.2+6x2@8。繰り返すと支点配置の比較案になります。",
)
_OMIT = Text(
    "Leave out the bays between these grid lines, for an L, a U or a courtyard: X3-X5,Y3-Y4. Repeatable.",
    "通り芯で囲んだ範囲を全階から除きます（L 形、コの字形、中庭）。例：X3-X5,Y3-Y4。複数指定できます。",
)
_SETBACK = Text(
    "Leave out bays from this storey up: 4F:X4-X5. Repeatable.",
    "指定した階から上で、通り芯で囲んだ範囲を除きます（セットバック）。例：4F:X4-X5。複数指定できます。",
)
_STOREYS = Text("How many storeys.", "階数。")
_STOREY_HEIGHT = Text("Each storey's, in metres.", "各階の階高（m）。")
_STRUCTURE = Text("Sets dead loads.", "構造種別。固定荷重を決めます。")
_USE = Text("Sets live loads, and whatever is not given.", "用途。積載荷重と、省略した項目の値を決めます。")
_MODEL = Text("Take the frame from ST-Bridge.", "架構を ST-Bridge ファイルから読み取ります。")
_EXCEL = Text(
    "Write the whole study as one workbook, study.xlsx.",
    "入力データ全体を 1 つの Excel ブック（study.xlsx）にします。",
)


@described(_ABOUT)
def command(
    folder: Annotated[Path, argument(_FOLDER, "FOLDER")],
    grid: Annotated[list[str] | None, option(_GRID, metavar="SPANS")] = None,
    omit: Annotated[list[str] | None, option(_OMIT, metavar="BAYS")] = None,
    setback: Annotated[list[str] | None, option(_SETBACK, metavar="STOREY:BAYS")] = None,
    storeys: Annotated[int | None, option(_STOREYS, min=1, max=60, metavar="N")] = None,
    storey_height: Annotated[float | None, option(_STOREY_HEIGHT, metavar="M")] = None,
    structure: Annotated[Structure | None, option(_STRUCTURE, case_sensitive=False)] = None,
    use: Annotated[Use | None, option(_USE, case_sensitive=False)] = None,
    model: Annotated[Path | None, option(_MODEL, "--from", metavar="MODEL.stb")] = None,
    excel: Annotated[bool, option(_EXCEL, "--excel")] = False,
    as_json: Json = False,
) -> int:
    from explorer.starter.draft import Draft
    from explorer.starter.estimates import Estimate
    from explorer.starter.folder import write_study
    from explorer.starter.model_frame import frame_from_model
    from explorer.starter.outlines import cut_frame
    from explorer.starter.spans import frame_from_spans
    from explorer.starter.typical import USES

    if model and (grid or omit or setback or storeys or storey_height is not None):
        remedy = Text(
            "Leave out --grid, --omit, --setback, --storeys and --storey-height, or leave out --from.",
            "--grid、--omit、--setback、--storeys、--storey-height を省くか、--from を省いてください。",
        )
        raise InputError.of(
            Text("The model gives the grid and the storeys", "スパン割と階はモデルから読み取ります"),
            remedy,
            column="--from",
        )
    use = use or ("house" if structure == "timber" else "office" if model else "apartment")
    usual = USES[use]
    if model:
        frame = frame_from_model(model)
    else:
        height = usual.storey_height_m if storey_height is None else storey_height
        frame = frame_from_spans(grid or [usual.grid], storeys or usual.storeys, height)
        frame = cut_frame(frame, omit or [], setback or [])
    name = Path(os.path.abspath(folder)).name.strip() or "study"
    draft = Draft(name, Estimate(frame, structure or frame.structure or usual.structure, use))
    files = _as_workbook(draft) if excel else draft.files(spoken())
    write_study(folder, files)

    console.notify(draft.notices)
    if as_json:
        console.print_json({"folder": str(folder), "files": list(files), **draft.summary()})
    else:
        _report(folder, next(iter(files)), draft)
    return 0


def _as_workbook(draft: "Draft") -> dict[str, bytes]:
    from explorer.starter.workbook.book import study_book
    from explorer.starter.workbook.guesses import guesses_of
    from explorer.study.model import STUDY_BOOK

    return {STUDY_BOOK: study_book(draft.files(), guesses_of(draft.estimate))}


def _report(folder: Path, study_file: str, draft: "Draft") -> None:
    estimate, storeys = draft.estimate, len(draft.estimate.storey_heights)
    wrote = Text("Wrote {0} and its tables, from {1}.", "{1}から {0} と各表を作成しました。")
    if study_file.endswith(".xlsx"):
        wrote = Text("Wrote {0}, from {1}.", "{1}から {0} を作成しました。")
    console.say(wrote.format(folder / study_file, estimate.frame.origin), "bold")
    building = Text(
        "Structure {}, use {}, {}, {:g} m high, about {:,.0f} kN.",
        "{}、{}、{}、高さ {:g} m、重量 約 {:,.0f} kN。",
    )
    names = (Text(name, _JAPANESE[name]) for name in (estimate.structure, estimate.use))
    tall = Text(counted(storeys, "storey"), f"{storeys} 階建て")
    console.say(building.format(*names, tall, estimate.height_m, sum(draft.weights_kn)))
    supports = Text(
        "Plan {}: {} supports of {:,.0f} to {:,.0f} kN, and {} damper slots.",
        "支点配置 {}：支点 {} か所（{:,.0f}～{:,.0f} kN）、減衰材の設置候補 {} か所。",
    )
    for plan in draft.plans:
        loads = plan.loads_kn
        console.say(supports.format(plan.grid.name, len(loads), min(loads), max(loads), len(plan.slots)))
    catalogue = Text(
        "Catalogue: {} generic devices, with made-up prices.",
        "カタログ：汎用の免震材料 {} 種類（価格は架空）。",
    )
    console.say(catalogue.format(len(draft.catalogue)))
    console.say(
        Text(
            "Weights, loads and stiffnesses are estimates, and the site is assumed: {} marks each.",
            "重量・軸力・剛性は概算、敷地条件は仮定です。該当箇所は {} に示しています。",
        ).format(study_file)
    )
    # A bare name that starts with a dash would be read as an option.
    path = os.path.join(".", folder) if str(folder).startswith("-") else str(folder)
    plain = all(sign.isalnum() or sign in "-_./\\:" for sign in path)
    console.say(
        Text("Next: menshin run {}", "次の手順：menshin run {}").format(path if plain else f'"{path}"')
    )
