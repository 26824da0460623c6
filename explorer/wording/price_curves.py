"""A run's price curves in words: what a tighter limit costs, and how much of that is proved."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from explorer.document import Block, Paragraph, number
from explorer.rules.limits import PASS_LIMIT
from explorer.text import Text, both, counted

Result = dict[str, Any]
# Shares are said in tenths of a per cent.
LEAST_SAID = 0.001
# [practice] A smaller gain is no bargain.
LEAST_GAIN = 0.03


@dataclass(frozen=True)
class Aim:
    """`key` is an entry's value on this curve, and `digits` are those of the search's limits."""

    key: str
    digits: int
    bargain: str
    limit: Text
    gain: Text


AIMS = {
    "delta_r_m": Aim(
        "delta_r_m",
        3,
        "least_movement",
        both("δr ≤ {} m"),
        Text("{millimetres} mm less movement", "変位を {millimetres} mm 低減"),
    ),
    "base_shear_coefficient": Aim(
        "base_shear_coefficient",
        4,
        "gentlest_ride",
        both("CB ≤ {}"),
        Text("{share} % less base shear", "ベースシアを {share} % 低減"),
    ),
    "utilisation": Aim(
        "loading",
        3,
        "most_margin",
        Text("utilisation ≤ {}", "検定比 ≤ {}"),
        Text("A margin of {margin} %", "余裕を {margin} % 確保"),
    ),
    "types": Aim(
        "types",
        0,
        "fewest_types",
        Text("types ≤ {}", "種類数 ≤ {}"),
        Text("{types} fewer", "免震材料を {types}削減"),
    ),
}


def is_slight(before: float, after: float) -> bool:
    return after > (1 - LEAST_GAIN) * before


def _percent(share: float) -> str:
    return "<0.1 %" if 0 < share < LEAST_SAID else f"{100 * share:.1f} %"


def _proved_percent(share: float) -> str:
    """Rounded down, so that "at least" stays true."""
    return f"{math.floor(1000 * share + 1e-9) / 10:.1f} %"


@dataclass(frozen=True)
class PriceCurve:
    """A layout holds for every looser limit, and a bound for every tighter one."""

    name: str
    result: Result

    @property
    def aim(self) -> Aim:
        return AIMS[self.name]

    @property
    def points(self) -> list[Result]:
        return self.result["price_curves"][self.name]

    def _kept(self, value: float) -> float:
        """The tightest limit that a layout with this value keeps."""
        step = 10.0**-self.aim.digits
        return round(math.ceil(value / (step * PASS_LIMIT)) * step, self.aim.digits)

    @cached_property
    def offers(self) -> list[Result]:
        """The layouts, the shortlist's too, each at the tightest `limit` it keeps, by rising cost."""
        known = [own | {"limit": self._kept(own["value"])} for own in self.points]
        listed = (own for own in self.result["shortlist"] if own.get(self.aim.key) is not None)
        known += [own | {"limit": self._kept(own[self.aim.key])} for own in listed]
        offers = known[:1]
        for own in sorted(known, key=lambda own: (own["cost"], own["limit"], "names" not in own)):
            if self.points[-1]["limit"] <= own["limit"] < offers[-1]["limit"]:
                offers.append(own)
        return offers

    @cached_property
    def end(self) -> Result | None:
        """The limit just past the last layout. JSON has null for its bound if nothing complies there."""
        end = self.result["price_curve_ends"][self.name]
        return end and (end | {"lower_bound": math.inf} if end["lower_bound"] is None else end)

    def offer(self, limit: float) -> Result:
        """The cheapest layout within a limit of the curve."""
        return next(own for own in self.offers if own["limit"] <= limit)

    def bound(self, limit: float) -> float:
        """Nothing that complies within this limit costs less."""
        proved = (own["lower_bound"] for own in [*self.points, self.end] if own and own["limit"] >= limit)
        return max([self.result["lower_bound"], *proved])

    @property
    def bargain(self) -> float:
        """The limit that the shortlist's layout keeps, if that gains enough, or else the tightest."""
        for own in self.result["shortlist"][1:]:
            if self.aim.bargain in own["names"] and not is_slight(self.points[0]["value"], own[self.aim.key]):
                return max(self._kept(own[self.aim.key]), self.offers[-1]["limit"])
        return self.offers[-1]["limit"]

    def limit_text(self, limit: float) -> Text:
        return self.aim.limit.format(number(limit, self.aim.digits))

    def _premium(self, cost: float) -> float:
        return (cost - self.result["cost"]) / (abs(self.result["cost"]) or 1.0)

    def _gain(self, limit: float) -> Text:
        start = self.points[0]["value"]
        count = round(start - limit)
        return self.aim.gain.format(
            millimetres=max(1, round(1000 * (start - limit))),
            share=f"{max(0.1, 100 * (1 - limit / start)):.1f}",
            margin=f"{100 * (1 - limit):.1f}",
            types=Text(counted(count, "device type"), f"{count} 種類"),
        )

    def price(self, limit: float) -> Text:
        """What keeping this limit adds to the cheapest layout's cost."""
        if limit >= self.offers[0]["limit"]:
            kept = Text("The cheapest layout keeps {}.", "最小コスト案は {} を満たします。")
            return kept.format(self.limit_text(limit))
        premium, least = self._premium(self.offer(limit)["cost"]), self._premium(self.bound(limit))
        price = Text("costs {}", "コスト増は {}").format(_percent(premium))
        if premium <= 0:
            price = Text("costs nothing", "コスト増なし")
        elif least < LEAST_SAID <= premium:
            price = Text("{} (perhaps less)", "{}（より安い可能性あり）").format(price)
        elif least >= LEAST_SAID and _percent(least) != _percent(premium):
            price = Text("{} (at least {})", "{}（少なくとも {}）").format(price, _proved_percent(least))
        said = Text("{} ({}) {}.", "{}（{}）：{}。")
        return said.format(self._gain(limit), self.limit_text(limit), price)

    @property
    def beyond(self) -> Text:
        """What is known past the last layout."""
        if not self.end:
            return Text("No tighter limit is possible.", "これより厳しい制限値はありません。")
        limit, bound = self.limit_text(self.end["limit"]), self.bound(self.end["limit"])
        if bound == math.inf:
            return Text(
                "No layout complies with {} (proved).", "{} で適合する配置はありません（証明済み）。"
            ).format(limit)
        if self._premium(bound) < LEAST_SAID:
            return Text(
                "The curve does not reach {}, whose price is unknown.",
                "{} の案は見つかっていません。コストは不明です。",
            ).format(limit)
        return Text(
            "The curve does not reach {}, which would cost at least {}.",
            "{} の案は見つかっていません。実現できてもコスト増は少なくとも {} です。",
        ).format(limit, _proved_percent(self._premium(bound)))

    @property
    def slight(self) -> bool:
        """Whether its layouts gain too little to matter."""
        return len(self.offers) > 1 and is_slight(self.points[0]["value"], self.bargain)

    @property
    def headline(self) -> Text:
        if self.slight:
            return Text("No gain large enough to matter was found.", "目立った改善案は見つかっていません。")
        if len(self.offers) > 1:
            return self.price(self.bargain)
        return self.beyond if self.end else self.price(self.bargain)


def curves_of(result: Result) -> list[PriceCurve]:
    stored = result.get("price_curves") or {}
    return [
        PriceCurve(name, result) for name in AIMS if stored.get(name) and result["lower_bound"] is not None
    ]


def why_no_curves(result: Result) -> Text | None:
    """For a result that has a layout. Without one there is nothing to price."""
    if result.get("cost") is None or curves_of(result):
        return None
    if result.get("kind") == "sweep":
        return Text(
            "A sweep has no price curves. menshin run calculates them, with their bounds.",
            "一括計算にはコスト曲線がありません。menshin run で下限値とともに計算できます。",
        )
    if result.get("quick"):
        return Text(
            "A quick run has no price curves. The same command without --quick goes on to them.",
            "--quick ではコスト曲線を計算しません。--quick を外して再実行すると、続きを計算します。",
        )
    if result.get("finished") is False:
        return Text("The price curves are not calculated yet.", "コスト曲線はまだ計算していません。")
    return Text(
        "An earlier release made this run, so it has no price curves, and its alternatives may be too dear. "
        "Run into a new folder for them.",
        "旧版の結果のためコスト曲線がなく、候補案は割高な場合があります。"
        "新しいフォルダに出力して実行してください。",
    )


def price_lines(result: Result) -> list[Block]:
    why = why_no_curves(result)
    return (
        [Paragraph(why)] if why else [Paragraph(own.headline) for own in curves_of(result) if not own.slight]
    )
