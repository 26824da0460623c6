"""A drafted study's notes in Japanese. Its keys and values, and so its hash, are the same in either."""

import re

from explorer.starter.workbook.labels import REMARKS
from explorer.study.model import STUDY_FILE
from explorer.text import Text

# Each comment of study.toml.jinja, with {} for what the template fills in.
COMMENTS = (
    Text("Drafted by `menshin init` from {}.", "{}から `menshin init` が作成しました。"),
    Text(
        "Structure: {}. Use: {}. Run it with `menshin run` and this folder.",
        "構造種別：{}、用途：{}。`menshin run` にこのフォルダを指定して実行します。",
    ),
    Text(
        "ESTIMATE (概算) marks a rule of thumb, and ASSUMED (仮定) a value that init could not know.",
        "「概算」は経験則による値、「仮定」は init が知りえない値です。",
    ),
    Text(
        "Replace each with your own before you rely on a result. Units are kN, m and s.",
        "結果を使う前に、実際の値に置き換えてください。単位は kN、m、s です。",
    ),
    Text(
        "change this when the catalogue has your own prices", '実際の価格を入力したら "千円" などに変更します'
    ),
    Text(
        "Plan {} has {} m2 a support, over the limit of {} m2 a bearing.",
        "支点配置 {} は 1 支点あたり {} m² で、支承材1基あたり {} m² の制限を超えます。",
    ),
    Text(
        "In law that limit binds only the prescriptive route, so this waiver is lawful on the",
        "この制限は仕様規定ルートだけのもので、構造計算ルート（第6）では適用外にできます。",
    ),
    Text(
        "calculation route. The criterion is still computed and shown. Delete the line to enforce it.",
        "値は計算して表示します。判定に含めるには次の行を削除します。",
    ),
    Text("rc, src, steel or timber", "rc、src、steel（鉄骨造）、timber（木造）"),
    Text(
        "ESTIMATE: the outside of the walls is {} m beyond the frame's centre lines.",
        "概算：外壁の外面は通り芯から {} m 外側とします。",
    ),
    Text(
        "ESTIMATE: the first floor is {} m above the ground, and the roof or parapet adds {} m.",
        "概算：1 階の床は地盤面から {} m、屋根またはパラペットの高さは {} m とします。",
    ),
    Text(
        "ESTIMATE: the slab on the isolators, at {} kN/m2, with its live load and half a storey of wall.",
        "概算：免震層直上の床 {} kN/m² に、積載荷重と半階分の壁を加えた値です。",
    ),
    Text("the table below lists the lowest storey first", "階の表は最下階から並べます"),
    Text(
        "ESTIMATE of every weight: floors {} kN/m2, live load {} kN/m2, outer walls {} kN/m2.",
        "概算（各階の重量）：床 {} kN/m²、積載荷重 {} kN/m²、外壁 {} kN/m²。",
    ),
    Text(
        "ESTIMATE of every stiffness: a drift of 1/{} under Co = {}. The drift check only echoes this.",
        "概算（各階の剛性）：層間変形角 1/{}（Co = {}）から逆算。その検定はこの仮定を映すだけです。",
    ),
    Text(
        "ESTIMATE of every load: tributary areas, with a live load of {} kN/m2. Snow is left out.",
        "概算（軸力）：負担面積によります。積載荷重は {} kN/m² で、積雪は含みません。",
    ),
    Text(
        "ASSUMED: opposite supports share a `group`, and so a device, which keeps the layout symmetric and",
        "仮定：点対称の支点は同じ `group`（同じ免震材料）とし、配置を対称に、探索を短くしています。",
    ),
    Text(
        "the search short. Clear that column to free them, and do so if your own loads are not symmetric.",
        "この列を空欄にすると別々に選べます。実際の軸力が対称でなければ空欄にしてください。",
    ),
    Text(
        "Supports with the same name in the column `group` take the same device.",
        "列 `group` が同じ支点には、同じ免震材料を使います。",
    ),
    Text(
        "ASSUMED places for dampers. A slot may stay empty. Opposite slots share a group, and so a device.",
        "仮定：減衰材の設置候補です（設置なしも可）。向かい合う候補には同じ免震材料を使います。",
    ),
    Text(
        "Another grid under the same building. The search compares the plans.",
        "同じ建物の別の支点配置です。探索で比較します。",
    ),
    Text(
        "ESTIMATE: from the foot of the first storey down to the bearings' mid-height. "
        "It adds to the overturning.",
        "概算：最下階の柱脚から支承の高さの中央までの深さです。転倒モーメントに加算します。",
    ),
    Text(
        "seismic axial forces frame by frame, where that gives more than a plane section",
        "地震時軸力は、構面ごとの概算と平面保持による概算の大きい方とします",
    ),
    Text("the displaced weight adds to the overturning", "P-δ 効果を転倒モーメントに加算します"),
    Text("also checks the bearings under an input at 45 degrees", "45°方向の入力でも支承材を検定する場合"),
    Text("ESTIMATE, as above", "概算（上と同じ）"),
    Text(
        "ASSUMED: what this grid adds to the cost of the frame and its foundations",
        "仮定：この支点配置による架構と基礎の追加費用",
    ),
    Text("ASSUMED: Z", "仮定：地震地域係数 Z"),
    Text(
        "ASSUMED: 1, 2 or 3. It sets Gs, by the simplified method",
        "仮定：地盤種別（1～3）。略算法の Gs を決めます",
    ),
    Text("ASSUMED", "仮定"),
    Text("ASSUMED: V0", "仮定：基準風速 V0"),
    Text("ASSUMED: 1 to 4", "仮定：地表面粗度区分（Ⅰ～Ⅳ を 1～4 で）"),
    Text("ASSUMED: in the isolation layer", "仮定：免震層の温度"),
    Text("your own Gs, used at every period", "Gs を直接指定する場合（全周期で同じ値）"),
    Text(
        "Or take Gs from a boring log. The table has thickness_m, "
        "vs_m_s, density_t_m3 and soil (clay or sand),",
        "Gs は地層からも精算できます。表の列は thickness_m、vs_m_s、density_t_m3、soil（clay か sand）で、",
    ),
    Text(
        "from the surface down to a layer with Vs of 400 m/s or more.",
        "地表から Vs が 400 m/s 以上の層まで入力します。",
    ),
    Text(
        "Generic devices, which are no maker's products. THE PRICES ARE MADE UP (価格は架空).",
        "汎用の免震材料で、どのメーカーの製品でもありません。【価格は架空です】",
    ),
    Text(
        "Only a device with a price is used, and these are the sizes that suit the loads above.",
        "価格のある免震材料だけを使います。上の軸力に合うサイズを選んでいます。",
    ),
    Text(
        "If the loads change much, take more rows from all-prices.csv, or name that file here.",
        "軸力が大きく変わるときは、all-prices.csv から行を加えるか、そのファイルを指定します。",
    ),
    Text("where a friction that depends on velocity is taken", "速度依存の摩擦係数を求める速度"),
    Text(
        "each device's low and high factors, in place of alpha and gamma",
        "α・γ に代えて、免震材料ごとのばらつき係数を使う場合",
    ),
    Text(
        "With no clearance given, the result says how much the layout needs.",
        "クリアランスを指定しなければ、必要な値を結果に表示します。",
    ),
    Text("none, people or passage", "none（人の通行なし）、people（あり）、passage（通行の用に供する）"),
    Text("keeps a restoring force", "接線周期の上限（復元力の確保）"),
    Text("passes with every weight 5 % lower, and 5 % higher", "重量が ±5 % 変わっても適合させる場合"),
)
_PATTERNS = {re.escape(en).replace(r"\{\}", "(.*)"): ja for en, ja in COMMENTS}


def _line(line: str, origin: Text) -> str:
    for pattern, words in _PATTERNS.items():
        if found := re.fullmatch(f"(|.*  )# {pattern}", line):
            before, *values = found.groups()
            return f"{before}# {words.format(*(origin.ja if own == origin.en else own for own in values))}"
    return line


def in_japanese(files: dict[str, bytes], origin: Text) -> dict[str, bytes]:
    """`origin` is that of the draft's frame."""
    found = {}
    for name, content in files.items():
        if name == STUDY_FILE:
            content = "\n".join(_line(line, origin) for line in content.decode().split("\n")).encode()
        else:
            # The note is a table's last column.
            for english, japanese in REMARKS.items():
                content = content.replace(f",{english}\r\n".encode(), f",{japanese}\r\n".encode())
        found[name] = content
    return found
