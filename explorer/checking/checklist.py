"""The clauses of the prescriptive route that are not numbers, which the engineer must confirm."""

from explorer.document import Column, Table
from explorer.rules.building import is_low
from explorer.study.model import Study
from explorer.study.routes import eligible
from explorer.text import Text

# What is to be confirmed, by clause.
PRESCRIPTIVE = {
    "第2第1項第1号": Text(
        "The Act frees the building from structural calculation, "
        "and it meets Order Chapter 3, Sections 1 and 2.",
        "構造計算を要しない規模の建築物であり、令第3章第1節・第2節に適合する。",
    ),
    "第3第1号": Text(
        "The foundation is piles, or one reinforced concrete raft.",
        "基礎はくい基礎または一体のRC造べた基礎である。",
    ),
    "第3第2号": Text(
        "The foundation reaches ground of class 1 or 2 that will not liquefy.",
        "基礎の底部が、液状化のおそれのない第1種または第2種地盤に達している。",
    ),
    "第3第3号": Text(
        "Piles carry the building safely and follow Notification 1347.",
        "くい基礎は上部を安全に支える配置で、平12建告1347号に適合する。",
    ),
    "第3第4号イ, ロ": Text(
        "A raft is at least 0.25 m thick. "
        "Unless on dense, sound ground, it is at least 0.15 m deep and below the frost.",
        "べた基礎の底盤は厚さ 25 cm 以上。密実で良好な地盤を除き、根入れは 15 cm 以上かつ凍結深度以深。",
    ),
    "第3第4号ハ, ニ, ホ": Text(
        "A raft's upstands have 12 mm deformed main bars (one above, "
        "two below) tied to 9 mm bars at 0.30 m "
        "or less. Its slab has two layers of 12 mm bars at 0.20 m or less each way.",
        "立上りの主筋は径 12 mm 以上の異形鉄筋（上端1本以上、下部2本以上）で、"
        "径 9 mm 以上・間隔 30 cm 以下の"
        "補強筋と緊結する。底盤は径 12 mm 以上・縦横 20 cm 以下の複配筋。",
    ),
    "第4第1号イ": Text(
        "The layer is high enough to inspect devices and pipes.",
        "免震層に、免震材料や配管を点検できる高さがある。",
    ),
    "第4第1号ロ": Text(
        "Only the devices carry loads down, apart from a wind restraint shown to be safe in an earthquake.",
        "荷重・外力は免震材料だけで下部構造に伝える（地震時に支障のない風拘束部材を除く）。",
    ),
    "第4第1号ハ": Text(
        "The devices are easy to inspect, balanced under columns and walls, and fixed above and below.",
        "免震材料は点検しやすく、柱・耐力壁に対して釣合いよく配置し、上下の構造に緊結する。",
    ),
    "第4第2号イ": Text(
        "The superstructure meets Order Chapter 3, Sections 3 to 7-2, save for the listed foundation rules.",
        "上部構造は令第3章第3節から第7節の2（基礎に関する所定の規定を除く）に適合する。",
    ),
    "第4第2号ロ": Text(
        "The lowest columns, walls and sills are fixed to the base slab.",
        "最下階の柱・耐力壁の脚部と土台を床版に緊結する。",
    ),
    "第4第2号ハ, ニ": Text(
        "The plan and the elevation are regular, near rectangles.",
        "平面・立面とも長方形に近い整形な形状である。",
    ),
    "第4第2号ホ": Text(
        "It is not a warehouse, or any use whose live load varies widely.",
        "倉庫など、積載荷重の変動が大きい用途ではない。",
    ),
    "第4第2号ヘ": Text(
        "Every part of the superstructure has its clearance.",
        "上部構造のすべての部分で所定のクリアランスを確保する。",
    ),
    "第4第2号ト": Text(
        "The base slab is one piece of reinforced concrete, "
        "with two layers of 12 mm deformed bars at 0.20 m or less each way.",
        "最下階の床版は一体のRC造で、径 12 mm 以上の異形鉄筋を縦横 20 cm 以下の複配筋とする。",
    ),
    "第4第3号": Text(
        "The substructure is one piece of reinforced concrete. A slab under the devices is built and "
        "fixed as the base slab is. A basement has even earth pressure all round.",
        "下部構造は一体のRC造。免震材料を緊結する床版は厚さ 18 cm 以上の複配筋で周囲に緊結する。"
        "階を設ける場合は土圧が全周に一様に作用する。",
    ),
    "第4第4号": Text("No gap around the building is a hazard.", "建築物の周囲に危険な空隙がない。"),
    "第4第5号": Text(
        "A sign at the entrance says that the building is isolated.",
        "出入口などに免震建築物であることを表示する。",
    ),
    "第4第6号": Text(
        "Any wind restraint is shown to be strong enough.",
        "暴風時の変位を抑える措置は、構造耐力上の安全を確かめる。",
    ),
    "第4第7号": Text(
        "Where it lies, snow does not stop the building from moving.",
        "必要な場合、積雪が変位を妨げない措置を講じる。",
    ),
    "第4第8号": Text("The devices can be replaced.", "免震材料を交換できる構造とする。"),
    "第4第9号": Text(
        "Where the layer may flood, it is drained.", "浸水のおそれがある場合、排水口などで冠水を防ぐ。"
    ),
}

NOTICE = Text(
    f"Prescriptive route: a verdict holds only once the engineer has confirmed the {len(PRESCRIPTIVE)} "
    "items of the checklist. The response to an earthquake is shown for information, and is not checked.",
    f"仕様規定ルート：判定は、設計者がチェックリストの {len(PRESCRIPTIVE)} 項目を確認することを条件とします。"
    "地震応答の値は参考値であり、検定の対象ではありません。",
)
UNUSUAL_SIZE = Text(
    "[unchecked] The Act seldom frees a building of this structure and size from structural calculation: "
    "confirm small_building.",
    "[未照合] この構造・規模の建築物は、通常は構造計算が必要です。small_building の指定を確認してください。",
)
LIGHT_CONCRETE = Text(
    "light = true gives a concrete building the weaker bands of 第4第1号ヘ, which are for timber, steel and "
    "the like: confirm it.",
    "light = true により、コンクリート系の建築物に木造・鉄骨造等の範囲（第4第1号ヘ）を適用しています。"
    "指定を確認してください。",
)
# [unchecked] The floor area beyond which a calculation is needed (Act Art. 6 and 20).
# Timber's was 500 until April 2025.
SMALL_AREA_M2 = {"timber": 300.0, "other": 200.0}


def checklist_of(study: Study) -> dict[str, Text]:
    return PRESCRIPTIVE if study.route == "prescriptive" else {}


def route_notices(study: Study) -> list[Text]:
    """An eligible house is also costed by this route, so doubts about it hold whichever route it names."""
    chosen = study.route == "prescriptive"
    if study.prescriptive is None or not (chosen or eligible(study)):
        return []
    body, storeys = study.building, len(study.storeys)
    if body.structure == "timber":
        small = body.area_m2 * storeys <= SMALL_AREA_M2["timber"] and is_low(body.height_m, body.eaves_m)
    else:
        small = storeys == 1 and body.area_m2 <= SMALL_AREA_M2["other"]
    concrete = study.prescriptive.light and body.structure in ("rc", "src")
    optional = {NOTICE: chosen, UNUSUAL_SIZE: not small, LIGHT_CONCRETE: concrete}
    return [text for text, holds in optional.items() if holds]


def checklist_table(checklist: dict[str, Text]) -> Table:
    columns = [
        Column(Text("Clause", "条項")),
        Column(Text("To confirm", "確認事項")),
        Column(Text("Done", "確認")),
    ]
    title = Text("Checklist, for the engineer to confirm", "チェックリスト（設計者が確認する規定）")
    return Table(title, columns, [(clause, text, "□") for clause, text in checklist.items()])


def checklist_json(checklist: dict[str, Text]) -> list[dict[str, str]]:
    return [{"clause": clause, "text": text.en} for clause, text in checklist.items()]
