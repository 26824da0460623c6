"""The plan of the isolation layer as a DXF drawing, on the study's own coordinates. It shows no prices."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from rich.cells import cell_len
from scipy.spatial import KDTree

from explorer.checking.layout import Sheet
from explorer.document import Cell
from explorer.dynamics.report import TITLE as HISTORY
from explorer.export.canvas import SIGN_WIDTH, TEXT_ON_PAPER_MM, Canvas, Point, wrapped
from explorer.export.subject import Subject
from explorer.export.symbols import SYMBOL_RADIUS_EM, draw_device, draw_mark, plate_mm, radius_of
from explorer.runs.time_histories import limits_table
from explorer.study.geometry import outline
from explorer.study.grid_lines import GridLines, grid_lines, millimetres, setting_out, spans
from explorer.study.marks import Mark, marks_of
from explorer.study.model import Plan
from explorer.study.records import Device, Position
from explorer.text import Text

SCALES = (10, 20, 30, 50, 75, 100, 150, 200, 300, 500)
# A tag longer than this may overlap its neighbour, rather than shrink all the text.
MAX_TAG_SIGNS = 16
NOTE_SIGNS = 90

TITLE = Text("Plan of the isolation layer", "免震層の配置図")
FAILS = Text("NOT COMPLIANT", "不適合")
SCHEDULE = Text("Schedule of devices", "免震材料リスト")
SCHEDULE_HEADS = (
    Text("Symbol", "記号"),
    Text("Device", "免震材料"),
    Text("Kind", "種類"),
    Text("Diameter (mm)", "直径 (mm)"),
    Text("Plate (mm)", "すべり板 (mm)"),
    Text("δu (mm)", "水平基準変形 (mm)"),
    Text("Units", "基数"),
)
TOTAL = Text("Total", "合計")
OFF_GRID = Text("Positions off the grid lines (mm)", "通り芯上にない位置 (mm)")
OFF_GRID_HEADS = (Text("Position", "位置"), Text("Device", "免震材料"), Text("X", "X"), Text("Y", "Y"))
UNITS = Text(
    "Dimensions are in mm. The text is sized for 1:{}.", "寸法の単位は mm、文字の大きさは縮尺 1/{} 用です。"
)
NUMBERED = Text(
    "The supports' names give no grid names, so the lines are numbered here. "
    "Check them against the architect's.",
    "支点の名前から通り芯の名称を読み取れないため、番号を仮に付けています。意匠図と照合してください。",
)
SYMBOLS = Text(
    "Dampers, and bearings in dashed lines, are symbols and not to scale.",
    "減衰材・復元材と破線の支承材は記号であり、実際の大きさではありません。",
)
PLATES = Text(
    "A plate is drawn as its pad plus twice the ultimate displacement [practice]. Check the maker's size.",
    "すべり板は、すべり材の径＋限界変形×2 で描いています［実務慣行］。メーカーの寸法を確認してください。",
)
CLEARANCE = Text(
    "The outline runs through the outer supports, and the dashed line is {:,} mm from it: {}. "
    "On site, measure it from the outermost face that moves.",
    "外周線は外周の支点の中心を結んだ線で、破線はそこから {:,} mm（{}）の位置です。"
    "実際には、免震層とともに動く部分の最も外側の面から確保してください。",
)
GIVEN = Text("the study's clearance", "設計クリアランス")
NEEDED = Text("the clearance needed", "必要クリアランス")
WARNING = Text("Warning: {}", "注意：{}")
SEVERAL = Text(
    "×n is n units at one position, drawn as one.",
    "×n は 1 か所に n 基を設けることを示します（図は 1 基分）。",
)


class Placed(NamedTuple):
    position: Position
    device: Device
    units: int
    mark: Mark

    @property
    def at(self) -> tuple[int, int]:
        return millimetres(self.position.x_m), millimetres(self.position.y_m)

    @property
    def tag(self) -> str:
        return self.device.id if self.units == 1 else f"{self.device.id} ×{self.units}"


def _scale(placed: list[Placed]) -> int:
    """The smallest drawing on which the tags fit between most neighbours."""
    points = np.unique([own.at for own in placed], axis=0)
    room = np.quantile(KDTree(points).query(points, k=2)[0][:, 1], 0.25) if len(points) > 1 else 0
    signs = min(max(cell_len(own.tag) for own in placed), MAX_TAG_SIGNS)
    em = min(room / (signs * SIGN_WIDTH + 4), np.ptp(points, axis=0).max() / 50)
    return max((scale for scale in SCALES if scale * TEXT_ON_PAPER_MM <= em), default=SCALES[0])


def _grid(canvas: Canvas, grid: GridLines, low: Point, high: Point) -> None:
    """Names and dimensions go below and to the left of the box between these corners."""
    em = canvas.em
    for upright, lines in enumerate((grid.x, grid.y)):

        def point(along: float, across: float, upright: int = upright) -> Point:
            return (across, along) if upright else (along, across)

        near, far = low[1 - upright], high[1 - upright]
        radius = max([2 * em, *(canvas.width(line.name) / 2 + em / 2 for line in lines)])
        for name, at in lines:
            canvas.line("GRID", point(at, near - 8 * em), point(at, far))
            canvas.circle("GRID_NAME", point(at, near - 8 * em - radius), radius)
            canvas.text("GRID_NAME", name, point(at, near - 8 * em - radius), "MIDDLE_CENTER")
        overall = [(lines[0].at_mm, lines[-1].at_mm)] if len(lines) > 2 else []
        for row, across in ((spans(lines), near - 2 * em), (overall, near - 5 * em)):
            for start, end in row:
                canvas.dimension(point(start, across), point(end, across), bool(upright))


def _outlines(canvas: Canvas, plan: Plan, clearance_mm: int) -> None:
    """The supports' outline, and any clearance around it."""
    floor = shapely.transform(outline(plan), lambda metres: 1000 * metres)
    shapes = {"OUTLINE": floor}
    if clearance_mm:
        shapes["CLEARANCE"] = floor.buffer(clearance_mm, cap_style="square", join_style="mitre")
    for layer, shape in shapes.items():
        for line in shapely.get_parts(shape.boundary if shape.area else shape):
            canvas.path(layer, list(line.coords))


def _devices(canvas: Canvas, placed: list[Placed]) -> float:
    """Gives the x at which the last tag ends."""
    ends = []
    for own in placed:
        x, y = own.at
        draw_device(canvas, own.device, own.mark, own.at, getattr(own.position, "axis", None))
        clear = 0.75 * radius_of(canvas, own.device) + 0.3 * canvas.em
        canvas.text("TAG", own.tag, (x + clear, y + clear))
        canvas.text("POSITION", own.position.name, (x + clear, y - clear), "TOP_LEFT", 0.8)
        ends.append(x + clear + max(canvas.width(own.tag), canvas.width(own.position.name, 0.8)))
    return max(ends)


class Margin:
    """The column of words and tables beside the plan, written from the top down."""

    def __init__(self, canvas: Canvas, corner: Point, language: str) -> None:
        self.canvas, self.language = canvas, language
        self.left, self.y = corner
        self.right = self.left + NOTE_SIGNS * SIGN_WIDTH * canvas.em

    def words(self, text: Cell) -> str:
        return text.in_language(self.language) if isinstance(text, Text) else str(text)

    def write(self, text: Text | str, size: float = 1.0, layer: str = "NOTE") -> None:
        for line in wrapped(self.words(text), int(NOTE_SIGNS / size)):
            self.y -= 1.9 * size * self.canvas.em
            self.canvas.text(layer, line, (self.left, self.y), size=size)
        self.y -= 0.5 * self.canvas.em

    def table(self, title: Text, rows: Sequence[Sequence[Cell]], height_em: float) -> list[Point]:
        """Gives the middle of the first cell of each row below the header."""
        self.y -= 2 * self.canvas.em
        self.write(title, 1.3, "SCHEDULE")
        top, height = self.y - self.canvas.em / 2, height_em * self.canvas.em
        rules = self.canvas.table([list(map(self.words, row)) for row in rows], (self.left, top), height)
        self.y, self.right = top - len(rows) * height, max(self.right, rules[-1])
        return [((rules[0] + rules[1]) / 2, top - (number + 0.5) * height) for number in range(1, len(rows))]


def _schedule(margin: Margin, sheet: Sheet, placed: list[Placed]) -> None:
    by_id, canvas = {own.device.id: own for own in placed}, margin.canvas
    rows: list[list[Text | str]] = [list(SCHEDULE_HEADS)]
    for line in sheet.bill:
        device = by_id[line["device"]].device
        sizes = 1000 * (device.diameter_m or 0), plate_mm(device), millimetres(device.delta_u_m)
        shown = [f"{size:,.0f}" if size else "-" for size in sizes]
        rows.append(["", device.id, device.traits.label, *shown, str(line["count"])])
    rows.append(["", TOTAL, "", "", "", "", str(sum(line["count"] for line in sheet.bill))])
    for line, at in zip(sheet.bill, margin.table(SCHEDULE, rows, 3.4), strict=False):
        draw_mark(canvas, "SCHEDULE", by_id[line["device"]].mark, at, SYMBOL_RADIUS_EM * canvas.em)


def _off_grid(margin: Margin, grid: GridLines, placed: list[Placed]) -> None:
    xs, ys = ({line.at_mm for line in lines} for lines in (grid.x, grid.y))
    rows: list[list[Text | str]] = [
        [own.position.name, own.tag, setting_out(grid.x, own.at[0]), setting_out(grid.y, own.at[1])]
        for own in placed
        if own.at[0] not in xs or own.at[1] not in ys
    ]
    if rows:
        margin.table(OFF_GRID, [list(OFF_GRID_HEADS), *rows], 2.2)


def _notes(canvas: Canvas, grid: GridLines, placed: list[Placed]) -> list[Text]:
    wanted = (
        (UNITS.format(canvas.scale), True),
        (NUMBERED, not grid.named and bool(grid.x or grid.y)),
        (SYMBOLS, any(not own.device.traits.bearing or not own.device.diameter_m for own in placed)),
        (PLATES, any(plate_mm(own.device) for own in placed)),
        (SEVERAL, any(own.units > 1 for own in placed)),
    )
    return [note for note, applies in wanted if applies]


def plan_dxf(subject: Subject, language: str, jw_cad: bool = False) -> bytes:
    sheet = subject.sheet
    plan, catalogue = sheet.study.plan(sheet.layout.plan), {own.id: own for own in sheet.study.catalogue}
    held = zip(plan.positions, sheet.layout.options, strict=True)
    marks = marks_of(sheet.study.catalogue)
    placed = [Placed(at, catalogue[own.device], own.count, marks[own.device]) for at, own in held if own]
    canvas, grid = Canvas(_scale(placed), jw_cad), grid_lines(plan)
    given = sheet.study.isolation.clearance_m
    metres = given or sheet.clearance_needed_m
    clearance = math.ceil(1000 * metres - 1e-9) if math.isfinite(metres) else 0
    em, points = canvas.em, np.array([own.at for own in placed], float)
    reaches = (max(radius_of(canvas, own.device), (plate_mm(own.device) or 0) / 2) for own in placed)
    border = max(clearance, *reaches) + 3 * em
    west, south = (points.min(axis=0) - border).tolist()
    east, north = (points.max(axis=0) + border).tolist()

    _grid(canvas, grid, (west, south), (east, north))
    _outlines(canvas, plan, clearance)
    margin = Margin(canvas, (max(east, _devices(canvas, placed)) + 4 * em, north), language)
    margin.write(TITLE, 2.0)
    margin.write(sheet.study.name, 1.3)
    sound = sheet.compliant and not (subject.history and subject.history.exceeds)
    margin.write(subject.verdict, 1.3, "NOTE" if sound else "NOT_COMPLIANT")
    if not sheet.compliant:
        # Over the plan itself, which is often copied without its margin.
        middle = (west + east) / 2, (south + north) / 2
        canvas.text("NOT_COMPLIANT", margin.words(FAILS), middle, "MIDDLE_CENTER", 4.0)
    warnings = [WARNING.format(text) for text in sheet.warnings if text not in sheet.provisos]
    around = [CLEARANCE.format(clearance, GIVEN if given else NEEDED)] if clearance else []
    for note in (*warnings, *subject.statements, *around, *_notes(canvas, grid, placed)):
        margin.write(note)
    _schedule(margin, sheet, placed)
    if subject.history:
        peaks = limits_table(subject.history)
        margin.table(HISTORY, [[column.label for column in peaks.columns], *peaks.rows], 2.2)
    _off_grid(margin, grid, placed)
    bottom = min(south - 15 * em, margin.y - 2 * em)
    return canvas.to_bytes((west - 15 * em, bottom), (margin.right + 2 * em, north + 2 * em))
