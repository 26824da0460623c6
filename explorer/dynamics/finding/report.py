"""What was found, or what blocks it, as the terminal and the page show it."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.checking.advice import waiver_notices
from explorer.checking.layout import check_layout
from explorer.document import Block, Cell, Column, Paragraph, Section, Table, Tone, money, utilisation_text
from explorer.dynamics import advice
from explorer.dynamics.comparison import Entry
from explorer.dynamics.exceedance import Peak, peaks_by_limit
from explorer.dynamics.finding.candidates import worst_peaks
from explorer.dynamics.motions.motion import motion_label
from explorer.dynamics.report import COLUMNS, LIMITS, MOTION, Shown, peak_text, series
from explorer.layouts.files import layout_of
from explorer.study.model import Study
from explorer.text import Text, both, joined, listed

TITLE = Text("Search by time history", "時刻歴応答による探索")
FOUND, NEAREST = Text("found", "探索結果"), Text("nearest", "最も近い配置")
# By limit: its column's heading, and what would let the nearest layout keep it.
HEADINGS = {
    "delta_max": both("δmax"),
    "clearance": Text("Clearance", "クリアランス"),
    "limit_velocity": Text("Velocity", "限界速度"),
    "drift": Text("Drift", "層間変形角"),
    "storey_strength": Text("Storey shear", "層せん断力"),
    "acceleration": Text("Acceleration", "床加速度"),
}
NEEDS = {
    "delta_max": Text("devices with a δmax of {:.3f} m", "設計限界変位が {:.3f} m 以上の免震材料"),
    "clearance": Text("a clearance of {:.3f} m", "{:.3f} m 以上のクリアランス"),
    "limit_velocity": Text("oil dampers for {:.3f} m/s", "限界速度が {:.3f} m/s 以上のオイルダンパー"),
    "drift": Text("more stiffness in {soft}", "{soft} の層剛性の増加"),
    "storey_strength": Text("stronger storeys, {storey} first", "{storey} をはじめとする層の耐力の増加"),
    "acceleration": Text("an acceleration limit of {:.3f} m/s²", "床加速度の上限 {:.3f} m/s² への緩和"),
}
MEASURED = ("displacement_m", "floor_acceleration_m_s2")
RECORDS_ONLY = Text(
    "Only your records chose it. The fresh motions are fitted to the notification and not scaled, "
    "so they may be stronger or weaker than those.",
    "配置の選定に用いたのは指定の記録だけです。確認用の告示波には倍率を乗じていないため、"
    "記録より強い場合も弱い場合もあります。",
)
MORE_MOTIONS = Text(
    "For more room, find it again under more motions (--fitted) or stronger ones (--scale).",
    "余裕を増やすには、地震動の数（--fitted）または倍率（--scale）を増やして再探索してください。",
)


def by_motion(study: Study, entry: Entry) -> dict[str, dict[str, Peak]]:
    """For each motion, its worst case against each limit to keep."""
    cases: dict[str, list[Entry]] = {}
    for case in entry["cases"]:
        cases.setdefault(case["motion"], []).append(case)
    return {name: worst_peaks(study, entry | {"cases": own}) for name, own in cases.items()}


def _limits(names: Sequence[str]) -> Text:
    return series([LIMITS[name][0] for name in names], " and ")


def _sentences(*texts: Text) -> Text:
    return joined(texts, " ", "")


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
        return Paragraph(_sentences(said, self._premium()), "pass")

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
        peaks = worst_peaks(self.study, self.shown.entry | {"cases": self.fresh["cases"]})
        said += [
            Text("It exceeds {} by up to {:.1f} %.", "{}を最大 {:.1f} % 超えます。").format(
                LIMITS[name][0], max(100 * (peak.ratio - 1), 0.1)
            )
            for name, peak in peaks.items()
            if peak.over
        ]
        if all(own["source"] != "fitted" for own in self.result["motions"]):
            said.append(RECORDS_ONLY)
        if within < count:
            said.append(MORE_MOTIONS)
        return Paragraph(_sentences(*said), "warning" if within < count else "plain")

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
        some = Text(
            "Some layouts keep within {}, but not all limits.", "{}に収まる配置は、他の制限値を超えます。"
        )
        said = [need.format(series(needs, " and "))]
        for name in self.facts["blocking"]:
            least = self.facts["least_ratios"][name]
            said.append(
                (some if least <= 1 else none).format(LIMITS[name][0], utilisation_text(least, False))
            )
        return [Paragraph(text) for text in said]

    def _table(self) -> Table:
        entry, rows, tones = self.shown.entry, list[list[Cell]](), list[Tone]()
        groups = [(Text("given", "選定用"), entry["cases"])]
        groups += [(Text("fresh", "確認用"), self.fresh["cases"])] if self.fresh else []
        for label, cases in groups:
            for motion, peaks in by_motion(self.study, entry | {"cases": cases}).items():
                own = [case["peaks"] for case in cases if case["motion"] == motion]
                measured = (peak_text(name, max(each[name] for each in own)) for name in MEASURED)
                ratios = (utilisation_text(peak.ratio, not peak.over) for peak in peaks.values())
                rows.append([label, motion_label(motion), *measured, *ratios])
                tones.append("fail" if any(peak.over for peak in peaks.values()) else "plain")
        columns = [
            Column(Text("Set", "区分")),
            Column(MOTION),
            *(COLUMNS[name] for name in MEASURED),
            *(Column(Text("/ {}", "{}比").format(HEADINGS[name]), digits=3) for name in self.peaks),
        ]
        title = Text("Each motion's peaks, and their ratios to limits", "地震動ごとの最大値と制限値比")
        return Table(title, columns, rows, tones)

    @property
    def warnings(self) -> list[Text]:
        """Those of its check, and of the limits that it is not held to."""
        if not self.found:
            return []
        return [*self.sheet.warnings, *advice.layout_warnings(self.shown.entry, self.shown.exceeds)]

    @property
    def summary(self) -> list[Paragraph]:
        return [self.headline, *([self._fresh(), *self._clearance()] if self.found else self._blocking())]

    def section(self, warnings: Sequence[Text] = (), charts: Sequence[Block] = ()) -> Section:
        devices = joined(both(f"{line['device']} × {line['count']}") for line in self.sheet.bill)
        layout = Text(
            "By the notification: {}. δmax is {:.3f} m. Devices: {}.",
            "告示による判定：{}。δmax は {:.3f} m。免震材料：{}。",
        ).format(self.sheet.verdict, self.shown.entry["delta_max_m"], devices)
        effort = Text(
            "This is no proof. Layouts analysed: {}; new searches: {}.",
            "これは証明ではありません（解析した配置 {} 件、再探索 {} 回）。",
        ).format(self.facts["layouts_tried"], self.facts["searches"])
        blocks = [
            *self.summary,
            Paragraph(layout),
            *(Paragraph(text, "fail") for text in waiver_notices(self.study)),
            Paragraph(_sentences(effort, advice.ADVICE)),
            *(Paragraph(text, "warning") for text in warnings),
            self._table(),
            *charts,
        ]
        return Section("found", TITLE, blocks)
