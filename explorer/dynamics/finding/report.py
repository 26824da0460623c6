"""What was found, or what blocks it, as the terminal and the page show it."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.checking.advice import waiver_notices
from explorer.checking.layout import check_layout
from explorer.document import Block, Paragraph, Section, money, utilisation_text
from explorer.dynamics import advice
from explorer.dynamics.comparison import Entry
from explorer.dynamics.exceedance import peaks_by_limit
from explorer.dynamics.finding.candidates import worst_peaks
from explorer.dynamics.report import LIMITS, Shown, peak_table, series
from explorer.layouts.files import layout_of
from explorer.study.model import Study
from explorer.text import Text, both, joined, listed

TITLE = Text("Search by time history", "時刻歴応答による探索")
FOUND, NEAREST = Text("found", "探索結果"), Text("nearest", "最も近い配置")
# By limit: what would let the nearest layout keep it.
NEEDS = {
    "delta_max": Text("devices with a δmax of {:.3f} m", "設計限界変位が {:.3f} m 以上の免震材料"),
    "clearance": Text("a clearance of {:.3f} m", "{:.3f} m 以上のクリアランス"),
    "limit_velocity": Text("oil dampers for {:.3f} m/s", "限界速度が {:.3f} m/s 以上のオイルダンパー"),
    "drift": Text("more stiffness in {soft}", "{soft} の層剛性の増加"),
    "storey_strength": Text("stronger storeys, {storey} first", "{storey} をはじめとする層の耐力の増加"),
    "acceleration": Text("an acceleration limit of {:.3f} m/s²", "床加速度の上限 {:.3f} m/s² への緩和"),
}
RECORDS_ONLY = Text(
    "Only your records chose it. The fresh motions are fitted to the notification and not scaled, "
    "so they may be stronger or weaker than those.",
    "配置の選定に用いたのは指定の記録だけです。確認用の告示波には倍率を乗じていないため、"
    "記録より強い場合も弱い場合もあります。",
)
MORE_MOTIONS = Text(
    "For more room, find it again under more fitted motions, or stronger ones (--scale).",
    "余裕を増やすには、告示波の数または倍率（--scale）を増やして再探索してください。",
)


def _limits(names: Sequence[str]) -> Text:
    return series([LIMITS[name][0] for name in names], " and ")


class Finding:
    """The words for a result that has `finding`. They speak of the layout found, or else of the nearest."""

    def __init__(self, study: Study, result: Entry) -> None:
        self.study, self.result, self.facts = study, result, result["finding"]
        self.found, self.fresh = result["found"] is not None, self.facts["fresh"]
        entry = result["found"] or self.facts["nearest"]
        self.sheet = check_layout(study, layout_of(study, entry))
        label = FOUND if self.found else NEAREST
        self.shown = Shown(entry, label, self.sheet.verdict, peaks_by_limit(study, entry))
        self.peaks = worst_peaks(study, entry)

    @property
    def headline(self) -> Paragraph:
        cost, count = money(self.sheet.cost, self.study.currency), len(self.result["motions"])
        motions = Text("the motion" if count == 1 else f"all {count} motions", f"{count} 波の地震動")
        if not self.found:
            text = Text(
                "No layout was found that keeps every limit under {}. The nearest, at {}, exceeds {}.",
                "{}で制限値内に収まる配置は見つかりませんでした。最も近い配置（{}）は{}を超えます。",
            )
            return Paragraph(text.format(motions, cost, _limits(self.facts["blocking"])), "fail")
        text = Text(
            "A layout that costs {0} complies, and keeps within {1} under {2}.",
            "コスト {0} の配置は告示に適合し、{2}で{1}を超えません。",
        )
        said = text.format(cost, _limits(list(self.peaks)), motions)
        return Paragraph(joined([said, self._premium()], " ", ""), "pass")

    def _premium(self) -> Text:
        least = self.facts["cheapest_cost"]
        if self.sheet.cost <= least:
            return Text("No compliant layout tried costs less.", "試した適合配置の中で最小コストです。")
        more = money(self.sheet.cost - least, self.study.currency)
        share = f" ({100 * (self.sheet.cost / least - 1):.1f} %)" if least > 0 else ""
        return Text(
            "That is {0}{1} more than the cheapest, which exceeds {2}.",
            "最小コストの配置（{2}を超過）より {0}{1} 高くなります。",
        ).format(more, share, _limits(self.facts["cheapest_exceeds"]))

    def _fresh(self) -> Paragraph:
        count, within = len(self.fresh["motions"]), self.fresh["within"]
        text = Text(
            "Under {0} fresh motions that did not choose it (seed {1}), it keeps them in {2} of {0}.",
            "選定に用いていない告示波 {0} 波（seed {1}）では、{2} 波で制限値内に収まります。",
        )
        said = [text.format(count, self.fresh["seed"], within)]
        excess = Text("It exceeds {} by up to {:.1f} %.", "{}を最大 {:.1f} % 超えます。")
        over = {name: ratio - 1 for name, ratio in self.fresh["ratios"].items() if ratio > 1}
        said += [excess.format(LIMITS[name][0], max(100 * share, 0.1)) for name, share in over.items()]
        if all(own["source"] != "fitted" for own in self.result["motions"]):
            said.append(RECORDS_ONLY)
        if within < count:
            said.append(MORE_MOTIONS)
        return Paragraph(joined(said, " ", ""), "warning" if within < count else "plain")

    def _clearance(self) -> list[Paragraph]:
        entry = self.shown.entry
        if entry["clearance_m"]:
            return []
        moved = max(own["peaks"]["displacement_m"] for own in (entry, self.fresh))
        text = Text(
            "The study gives no clearance, so none was kept. The layer moves up to {:.3f} m in all: "
            "leave more than that.",
            "クリアランスの指定がないため、探索の条件にしていません。"
            "確認用を含む最大変位 {:.3f} m を上回るクリアランスを確保してください。",
        )
        return [Paragraph(text.format(moved), "warning")]

    def _blocking(self) -> list[Paragraph]:
        drifts = np.max([case["storey_drifts"] for case in self.shown.entry["cases"]], axis=0)
        storeys = zip(self.study.storeys, drifts, strict=True)
        soft = listed(storey.name for storey, drift in storeys if drift > self.peaks["drift"].limit)
        needs = [
            NEEDS[name].format(math.ceil(peak.value * 1000) / 1000, storey=peak.storey, soft=soft)
            for name, peak in self.peaks.items()
            if peak.over
        ]
        need = Text("To keep its limits, that layout would need {}.", "この配置で収めるには、{}が必要です。")
        none = Text(
            "No layout that was tried keeps within {}: the best reaches {} times it.",
            "試したどの配置も{}を超えます（最小で {} 倍）。",
        )
        some = Text("Those that keep within {} exceed another.", "{}に収まる配置は他の制限値を超えます。")
        said = [need.format(series(needs, " and "))]
        for name in self.facts["blocking"]:
            text = some if (least := self.facts["least_ratios"][name]) <= 1 else none
            said.append(text.format(LIMITS[name][0], utilisation_text(least, False)))
        return [Paragraph(text) for text in said]

    @property
    def warnings(self) -> list[Text]:
        """Those of its check, and of the limits that it is not held to."""
        said = [*self.sheet.warnings, *advice.layout_warnings(self.shown.entry, self.shown.exceeds)]
        return said if self.found else []

    @property
    def summary(self) -> list[Paragraph]:
        return [self.headline, *([self._fresh(), *self._clearance()] if self.found else self._blocking())]

    def section(self, warnings: Sequence[Text] = (), charts: Sequence[Block] = ()) -> Section:
        devices = joined(both(f"{line['device']} × {line['count']}") for line in self.sheet.bill)
        effort = Text(
            "This is no proof. Layouts analysed: {}; new searches: {}.",
            "これは証明ではありません（解析した配置 {} 件、再探索 {} 回）。",
        ).format(self.facts["layouts_tried"], self.facts["searches"])
        blocks = [
            *self.summary,
            Paragraph(Text("{}. Devices: {}.", "{}。免震材料：{}。").format(self.sheet.verdict, devices)),
            *(Paragraph(text, "fail") for text in waiver_notices(self.study)),
            Paragraph(joined([effort, advice.ADVICE], " ", "")),
            *(Paragraph(text, "warning") for text in warnings),
            peak_table(self.shown),
            *charts,
        ]
        return Section("found", TITLE, blocks)
