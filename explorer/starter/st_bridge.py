"""Reading an ST-Bridge file, 1.x or 2.x, for its nodes, members, levels and grid lines."""

import cmath
import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from explorer.errors import Fault, Findings
from explorer.sheets.formats.files import Source, read_source
from explorer.text import Text, joined, quoted

MAX_COORDINATE_MM = 1e10
LEAST_TURN_DEG = 0.05
_EXPORT_AGAIN = Text(
    "Export the model again as ST-Bridge 1.x or 2.x.",
    "ST-Bridge 1.x または 2.x でモデルを書き出し直してください。",
)


class Node(NamedTuple):
    """In metres, to the millimetre."""

    id: str
    x: float
    y: float
    z: float


class Member(NamedTuple):
    start: Node
    end: Node
    structure: str
    name: str


class Footing(NamedTuple):
    name: str
    node: Node


class Story(NamedTuple):
    name: str
    z: float
    kind: str


class Axis(NamedTuple):
    """A grid line. A straight one holds the points whose projection on `normal` is `offset`."""

    name: str
    nodes: frozenset[str]
    normal: tuple[float, float] | None = None
    offset: float = 0.0


@dataclass(frozen=True)
class Model:
    """A member starts at its lower end. Each of `families` is a set of grid lines that do not cross."""

    source: Source
    columns: list[Member]
    beams: list[Member]
    isolators: list[Member]
    footings: list[Footing]
    slabs: list[list[Node]]
    stories: list[Story]
    families: list[list[Axis]]
    # The angle from the file's X to the x of these coordinates, anticlockwise.
    turn_deg: float = 0.0


def _folded(name: str) -> str:
    """The versions differ mostly in spelling: idNode_bottom and id_node_bottom, x and X."""
    return name.rpartition("}")[2].replace("_", "").lower()


def _text(source: Source) -> str:
    """The XML parser cannot decode Shift_JIS, which Japanese programs often declare and write."""
    if source.content.startswith((b"\xff\xfe", b"\xfe\xff")):
        encodings = ["utf-16"]
    else:
        euc = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']euc-jp""", source.content, re.IGNORECASE)
        encodings = ["euc_jp"] if euc else ["utf-8-sig", "cp932"]
    for encoding in encodings:
        try:
            return source.content.decode(encoding)
        except UnicodeDecodeError:
            continue
    cause = Text(
        "The file is not text in UTF-8, UTF-16 or Shift_JIS",
        "ファイルが UTF-8、UTF-16、Shift_JIS のテキストではありません",
    )
    raise source.refusal(cause, _EXPORT_AGAIN)


def _parse(source: Source) -> Element:
    try:
        root = ElementTree.fromstring(_text(source), forbid_dtd=True)
    except DefusedXmlException:
        cause = Text(
            "The file has a DOCTYPE or XML entities, which ST-Bridge does not use and which are not read",
            "ファイルに DOCTYPE または XML 実体があります。ST-Bridge では使われないため、読み込みません",
        )
        raise source.refusal(cause, _EXPORT_AGAIN) from None
    except ParseError as error:
        row, column = error.position
        cause = Text("The file is not valid XML ({})", "ファイルが正しい XML ではありません（{}）")
        where = Text(str(error), f"{column + 1} 文字目")
        raise source.refusal(cause.format(where), _EXPORT_AGAIN, row) from None
    for element in root.iter():
        element.tag = _folded(element.tag)
        element.attrib = {_folded(key): value.strip() for key, value in element.attrib.items()}
    if root.tag != "stbridge":
        raise source.refusal(
            Text("The file is XML, but not ST-Bridge", "ファイルは XML ですが、ST-Bridge ではありません"),
            _EXPORT_AGAIN,
        )
    if (version := root.get("version", "")).partition(".")[0] not in ("1", "2"):
        cause = Text(
            f"The ST-Bridge version is {quoted(version)}", f"ST-Bridge のバージョンが {quoted(version)} です"
        )
        raise source.refusal(cause, _EXPORT_AGAIN)
    return root


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.findings = source, Findings()
        self.root = _parse(source)
        self.set_axes(0.0)

    def set_axes(self, turn_deg: float) -> None:
        self.turn_deg, self.nodes = turn_deg, dict[str, Node]()
        turn = cmath.rect(1, -math.radians(turn_deg))
        for element in self.all("StbNode"):
            at = complex(self.number(element, "x"), self.number(element, "y")) * turn
            node = Node(
                element.get("id", ""), round(at.real) / 1000, round(at.imag) / 1000, self.metres(element, "z")
            )
            if self.nodes.setdefault(node.id, node) != node:
                self.report(
                    element,
                    Text("is given twice, at different places", "が異なる位置で 2 回定義されています"),
                )

    def all(self, tag: str) -> list[Element]:
        """Only from StbModel: the analysis models beside it have nodes and members of their own."""
        return self.root.findall(f"stbmodel//{_folded(tag)}")

    def report(self, element: Element, cause: Text) -> None:
        subject = Text(
            f"The {element.tag.removeprefix('stb')} with id {quoted(element.get('id', ''))}",
            f"id {quoted(element.get('id', ''))} の {element.tag.removeprefix('stb')}",
        )
        self.findings.add(Fault(joined([subject, cause], " ", " "), _EXPORT_AGAIN, self.source.name))

    def number(self, element: Element, key: str, default: str = "") -> float:
        text = element.get(key, default)
        try:
            if abs(value := float(text)) < MAX_COORDINATE_MM:
                return value
        except ValueError:
            pass
        cause = Text(
            f"has {quoted(text)} for {key}, which is not a usable number",
            f"の {key} が {quoted(text)} で、使用できる数値ではありません",
        )
        self.report(element, cause)
        return 0.0

    def metres(self, element: Element, key: str, default: str = "") -> float:
        return round(self.number(element, key, default)) / 1000

    def node(self, element: Element, name: str) -> Node:
        if name not in self.nodes:
            cause = Text(
                f"refers to the node {quoted(name)}, which the model does not have",
                f"が、モデルにない節点 {quoted(name)} を参照しています",
            )
            self.report(element, cause)
        return self.nodes.get(name, Node(name, 0, 0, 0))

    def members(self, tag: str, start: str, end: str) -> list[Member]:
        members = []
        for element in self.all(tag):
            ends = (self.node(element, element.get(f"idnode{key}", "")) for key in (start, end))
            low, high = sorted(ends, key=lambda node: node.z)
            members.append(
                Member(low, high, element.get("kindstructure", "").upper(), element.get("name", ""))
            )
        return members

    def footings(self) -> list[Footing]:
        """They only prompt a notice, so one on an unknown node is passed over."""
        return [
            Footing(element.get("name", ""), self.nodes[name])
            for tag in ("StbFooting", "StbPile", "StbFoundationColumn")
            for element in self.all(tag)
            if (name := element.get("idnode", "")) in self.nodes
        ]

    def axis(self, element: Element, degrees: float | None = None, x: float = 0, y: float = 0) -> Axis:
        """`degrees` is the line's direction. Its distance from (x, y) is measured to the left of that."""
        name, nodes = element.get("name", ""), frozenset(_node_ids(element))
        if degrees is None:
            return Axis(name, nodes)
        filed, turned = math.radians(degrees), math.radians(degrees - self.turn_deg)
        offset = self.metres(element, "distance") - x * math.sin(filed) + y * math.cos(filed)
        return Axis(name, nodes, (-math.sin(turned), math.cos(turned)), offset)

    def families(self) -> list[list[Axis]]:
        families = [
            [self.axis(line, degrees) for line in self.all(tag)]
            for tag, degrees in (("StbX_Axis", 270), ("StbY_Axis", 0))
        ]
        for group in self.all("StbParallelAxes"):
            place = self.number(group, "angle"), self.metres(group, "x", "0"), self.metres(group, "y", "0")
            families.append([self.axis(line, *place) for line in group.findall("stbparallelaxis")])
        families += [[self.axis(line) for line in self.all(tag)] for tag in ("StbRadialAxis", "StbArcAxis")]
        # The lines that mark off x come first in a name, as in X2Y1.
        return sorted(filter(None, families), key=lambda lines: -abs((lines[0].normal or (0, 0))[0]))


def _node_ids(element: Element) -> list[str]:
    ordered = element.findtext("stbnodeidorder", "").split()
    return ordered or [child.get("id", "") for child in element.findall("stbnodeidlist/stbnodeid")]


def _grid_angle(model: Model) -> float:
    """That of most grid lines or, where those say nothing, of two thirds of the beams' length."""
    lines = [
        (complex(*axis.normal), axis.name) for family in model.families for axis in family if axis.normal
    ]
    beams = [(complex(b.end.x - b.start.x, b.end.y - b.start.y), "") for b in model.beams]
    for ways, share in ((lines, 1 / 2), (beams, 2 / 3)):
        # Four times its angle is the same for a line and for one square to it.
        lengths = Counter[int]()
        for way, _ in ways:
            lengths[round(math.degrees(cmath.phase(way**4)) / 4) % 90] += round(1000 * abs(way))
        usual = cmath.rect(1, 4 * math.radians(max(lengths, key=lengths.__getitem__, default=0)))
        along = [(way, name) for way, name in ways if way and abs(cmath.phase(way**4 / usual)) < 0.07]
        angle = math.degrees(cmath.phase(sum(way**4 / abs(way) ** 3 for way, _ in along))) / 4
        if abs(angle) > LEAST_TURN_DEG and sum(abs(w) for w, _ in along) > 1.001 * share * sum(
            abs(w) for w, _ in ways
        ):
            # x is to run across the lines that are named for it.
            across = [math.degrees(cmath.phase(way)) for way, name in along if name.upper().startswith("X")]
            return round(across[0] if across else angle, 9)
    return 0.0


def read_model(path: Path) -> Model:
    """In the axes of its grid."""
    model = _model(reader := _Reader(read_source(path)))
    if turn := _grid_angle(model):
        reader.set_axes(turn)
        return _model(reader)
    return model


def _model(reader: _Reader) -> Model:
    slabs = [[reader.node(slab, name) for name in _node_ids(slab)] for slab in reader.all("StbSlab")]
    model = Model(
        reader.source,
        columns=reader.members("StbColumn", "bottom", "top"),
        beams=reader.members("StbGirder", "start", "end") + reader.members("StbBeam", "start", "end"),
        isolators=reader.members("StbIsolatingDevice", "start", "end"),
        footings=reader.footings(),
        slabs=[slab for slab in slabs if len(slab) > 2],
        stories=[
            Story(story.get("name", ""), reader.metres(story, "height"), story.get("kind", "").upper())
            for story in reader.all("StbStory")
        ],
        families=reader.families(),
        turn_deg=reader.turn_deg,
    )
    reader.findings.raise_faults()
    return model
