"""The fixed building's section of the terminal, the page and the calculation sheet."""

from collections.abc import Sequence

from explorer.document import (
    Block,
    Cell,
    Chart,
    Column,
    Paragraph,
    Section,
    Table,
    Tone,
    angle_text,
    utilisation_text,
)
from explorer.rules.limit_strength import MAX_DAMAGE_DRIFT
from explorer.text import Text, joined, listed
from explorer.topics.fixed_base import verdict as wording
from explorer.topics.fixed_base.comparison import Comparison
from explorer.topics.fixed_base.frame import State
from explorer.topics.fixed_base.limits import Limits

TITLE = Text("Without isolation: limit strength calculation", "非免震の場合（限界耐力計算）")
FIXED, ISOLATED = Text("Fixed", "非免震"), Text("Isolated", "免震")
STOREY, DIRECTION = Column(Text("Storey", "階")), Column(Text("Direction", "方向"))
_STATES = (Text("Damage", "損傷限界"), Text("Safety", "安全限界"), Text("Response", "応答点"))


def _symbol(symbol: str, unit: str, digits: int) -> Column:
    return Column(Text(symbol, symbol), unit, digits)


def _checks(result: Comparison) -> Table:
    names = [storey.name for storey in result.study.storeys]
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    for own in result.directions:
        worst = int(own.rare_drift_angle.argmax())
        damage, safety = (
            (f"{s.forces.sum():,.0f} kN", f"{s.pushed.base_shear:,.0f} kN", names[s.pushed.weakest])
            for s in (own.damage, own.safety)
        )
        drift = angle_text(own.rare_drift_angle[worst]), angle_text(MAX_DAMAGE_DRIFT), names[worst]
        for (name, value), (asked, limit, storey) in zip(
            own.utilisations.items(), (damage, drift, safety), strict=True
        ):
            passed = name not in own.failing
            verdict = Text("pass", "OK") if passed else Text("FAIL", "NG")
            ratio = utilisation_text(value, passed)
            rows.append([wording.CHECKS[name], own.direction, asked, limit, ratio, verdict, storey])
            tones.append("plain" if passed else "fail")
    columns = [
        Column(Text("Check", "検定項目")),
        DIRECTION,
        Column(Text("Demand", "必要値・応答値"), digits=0),
        Column(Text("Limit", "限界値"), digits=0),
        Column(Text("Utilisation", "検定比"), digits=3),
        Column(Text("Verdict", "判定")),
        STOREY,
    ]
    return Table(None, columns, rows, tones)


def _oscillators(result: Comparison) -> Table:
    springs = any(own.damage.period > own.damage.frame_period for own in result.directions)
    columns = [Column(Text("State", "状態")), DIRECTION, _symbol("T", "s", 3)]
    columns += [_symbol("Tsw", "s", 3), _symbol("Tro", "s", 3), _symbol("r", "", 3)] if springs else []
    columns += [_symbol("Δ", "mm", 1), _symbol("Mu", "t", 0), _symbol("Q", "kN", 0)]
    columns += [_symbol(symbol, "", 3) for symbol in ("p", "q", "Df", "h", "Fh", "Gs")]

    def cells(s: State) -> list[Cell]:
        ground = [s.sway_period, s.rocking_period, s.period / s.frame_period] if springs else []
        size = [1000 * s.displacement, s.effective_mass, s.pushed.base_shear]
        return [float(v) for v in (s.period, *ground, *size, s.p, s.q, s.ductility, s.damping, s.fh, s.gs)]

    rows = [
        [label, own.direction, *cells(state)]
        for own in result.directions
        for label, state in zip(_STATES, (own.damage, own.safety, own.response), strict=True)
        if state
    ]
    title = Text("The equivalent oscillator (T is Td or Ts)", "等価1質点系（T は Td または Ts）")
    return Table(title, columns, rows)


def _by_storey(result: Comparison, title: Text, columns: list[Column], values: Sequence[Sequence]) -> Table:
    """`values` has, for each direction, a list of cells by storey for each column. The roof comes first."""
    rows = [
        [
            storey.name,
            own.direction,
            *(cell if isinstance(cell, str | Text) else float(cell) for cell in cells),
        ]
        for own, lists in zip(result.directions, values, strict=True)
        for storey, *cells in list(zip(result.study.storeys, *lists, strict=True))[::-1]
    ]
    return Table(title, [STOREY, DIRECTION, *columns], rows)


def _storeys(result: Comparison) -> Table:
    columns = [
        _symbol("Bdi", "", 3),
        Column(Text("Rare shear", "稀な地震の層せん断力"), "kN", 0),
        _symbol("Qdi", "kN", 0),
        _symbol("Bsi", "", 3),
        _symbol("Fe", "", 2),
        Column(Text("Required at safety", "必要安全限界耐力"), "kN", 0),
        Column(Text("Drift at safety", "安全限界時の変形角"), digits=0),
        Column(Text("Its limit", "安全限界変形角"), digits=0),
    ]
    values = [
        [
            *(own.damage.distribution, own.damage.required_shear, own.damage_shear),
            *(own.safety.distribution, own.fe, own.safety.required_shear),
            *(map(angle_text, drift / own.heights) for drift in (own.safety.pushed.drift, own.safety_drift)),
        ]
        for own in result.directions
    ]
    return _by_storey(result, Text("The storeys at each limit", "各限界での層の値"), columns, values)


def _cladding(result: Comparison) -> Table:
    columns = [
        Column(Text("Roofing, at its top", "屋根ふき材（上の床）"), "m/s²", 2),
        Column(Text("Cladding", "帳壁等"), "m/s²", 2),
        Column(Text("Drift", "層間変位"), "mm", 1),
        Column(Text("Angle", "変形角"), digits=0),
        Column(Text("Check fixings for drift", "変位に対する緊結部の検討")),
    ]
    needed = {
        True: Text("needed", "必要"),
        False: Text("not if Art. 39 is met", "令第39条に適合すれば省略可"),
    }
    values = [
        [
            *(own.damage.accelerations, own.cladding_acceleration, 1000 * own.rare_drift),
            map(angle_text, own.rare_drift_angle),
            [needed[bool(angle > MAX_DAMAGE_DRIFT)] for angle in own.rare_drift_angle],
        ]
        for own in result.directions
    ]
    title = Text(
        "What roofing and cladding must take in the rare earthquake",
        "屋根ふき材・帳壁等に作用する加速度と層間変位（稀に発生する地震）",
    )
    return _by_storey(result, title, columns, values)


def _side_by_side(result: Comparison) -> Table:
    cases = [FIXED, ISOLATED] if result.sheet else [FIXED]
    quantities = (
        (Text("shear", "層せん断力"), "kN", 0),
        (Text("drift", "変形角"), "", 0),
        (Text("acceleration", "床加速度"), "m/s²", 2),
    )
    columns = [
        Column(Text(f"{case.en} {label.en}", f"{label.ja}（{case.ja}）"), unit, digits)
        for label, unit, digits in quantities
        for case in cases
    ]
    values = []
    for axis in range(len(result.directions)):
        shears, angles, accelerations = zip(
            *filter(None, (result.fixed(axis), result.isolated(axis))), strict=True
        )
        values.append([*shears, *(map(angle_text, own) for own in angles), *accelerations])
    return _by_storey(
        result, Text("In the very rare earthquake", "極めて稀に発生する地震での応答"), columns, values
    )


def _beyond(directions: Sequence[Limits]) -> list[Paragraph]:
    ways = ", ".join(own.direction for own in directions if own.response is None)
    text = Text(
        f"There is no response point in {ways}: the earthquake pushes the fixed building past its safety "
        "limit. Its values there are those at the limit, and the real drifts are larger.",
        f"{ways}方向は安全限界を超えるため、応答点がありません。非免震の値は安全限界時のもので、"
        "実際の変形はこれより大きくなります。",
    )
    return [Paragraph(text, "fail")] if ways else []


def _with_isolation(result: Comparison) -> list[Paragraph]:
    if (sheet := result.sheet) is None:
        return []
    verdict = Text(f"With this layout: {sheet.verdict.en}.", f"この免震配置の場合：{sheet.verdict.ja}。")
    paragraphs = [Paragraph(verdict, "pass" if sheet.compliant else "fail")]
    over = [
        shaking.shear_kn > own.damage_shear
        for axis, own in enumerate(result.directions)
        if (shaking := result.isolated(axis))
    ]
    if names := listed(s.name for s, *flags in zip(result.study.storeys, *over, strict=True) if any(flags)):
        text = Text(
            f"Even with isolation, the shear exceeds the damage limit in {names}.",
            f"免震としても、{names.ja} の層せん断力が損傷限界耐力を超えます。",
        )
        paragraphs.append(Paragraph(text, "warning"))
    return paragraphs


_STATIC = Text(
    "[practice] Floor accelerations are the equivalent static forces over the masses. They leave out the "
    "higher modes, so real peaks are larger, most of all in a frame that yields. Isolated values include γ.",
    "[実務慣行] 床加速度は等価な静的地震力を質量で除した値です。高次モードを含まないため、実際の最大値は"
    "（特に降伏する架構で）これより大きくなります。免震の値は γ を含みます。",
)


def fixed_base_section(result: Comparison, charts: Sequence[Chart] = ()) -> Section:
    left_out = Text("Not checked: {}.", "未検討の項目：{}。").format(joined(wording.NOT_CHECKED, "; "))
    draft, *notes = result.notes
    blocks: list[Block] = [
        Paragraph(result.verdict, "pass" if result.compliant else "fail"),
        *_with_isolation(result),
        Paragraph(draft, "warning"),
        *_beyond(result.directions),
        _checks(result),
        *charts,
        _side_by_side(result),
        _oscillators(result),
        _storeys(result),
        _cladding(result),
        *(Paragraph(text) for text in (*notes, _STATIC, left_out)),
    ]
    return Section("fixed-base", TITLE, blocks)
