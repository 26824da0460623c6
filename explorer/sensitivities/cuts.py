"""Where a range stops short of its default, because a device has no model beyond it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from explorer.document import Paragraph
from explorer.sensitivities.bench import Entry
from explorer.sensitivities.inputs import DEFAULT_SPANS, inputs_of, most_width, stated
from explorer.sensitivities.words import floor_note, label, value_text
from explorer.study.model import Study
from explorer.text import Text, listed


def _alone(study: Study) -> dict[str, Study]:
    """The study with each device as its whole catalogue, to find the ones that set a limit."""
    return {device.id: replace(study, catalogue=(device,)) for device in study.catalogue}


def width_cut(study: Study, cells: Sequence[Entry]) -> list[Text]:
    """It stands beside any count of these cells."""
    most, usual = most_width(study), DEFAULT_SPANS["width"].high
    if cells[0]["width"] is None or not most <= max(cell["width"] for cell in cells) < usual:
        return []
    names = listed(name for name, own in _alone(study).items() if most_width(own) == most)
    text = Text(
        f"The width of the bounds stops at {most:g}, short of the default {usual:g}: beyond it the catalogue "
        f"has no model for {names}. Nothing is known of wider bounds. To reach them, check those devices' "
        "factors, or remove any that you do not use.",
        f"ばらつき幅の倍率は、既定の {usual:g} ではなく {most:g} で打ち切りました。"
        f"これを超えると {names.ja} を"
        "モデル化できません。より広い幅は未検討です。検討するには、その免震材料の係数を確認するか、"
        "使わない免震材料をカタログから除いてください。",
    )
    return [text]


def grid_warnings(study: Study, cells: Sequence[Entry]) -> list[Paragraph]:
    return [Paragraph(text, "warning") for text in (*width_cut(study, cells), floor_note(cells)) if text]


def _strength_cuts(study: Study, ranges: Mapping[str, Sequence[float]]) -> Iterator[Text]:
    usual = DEFAULT_SPANS["strength"].high
    for name, (_, high) in ranges.items():
        if (
            name.endswith(".strength")
            and high < usual
            and not stated(study, f"{name}_factor", "strength_factor")
        ):
            names = listed(
                device
                for device, own in _alone(study).items()
                if any(e.name == name and e.high < usual for e in inputs_of(own, ranges, own.catalogue))
            )
            subject, end = label(name), value_text(high)
            yield Text(
                f"The range of {subject.en} stops at ×{end}, short of the default ×{usual:g}: beyond it the "
                f"qd_ratio of {names} would exceed 1. Nothing is known of stronger devices.",
                f"{subject.ja}の範囲は、既定の ×{usual:g} ではなく ×{end} で打ち切りました。"
                f"これを超えると {names.ja} の qd_ratio が 1 を超えます。より大きい切片荷重は未検討です。",
            )


def range_cuts(study: Study, ranges: Mapping[str, Sequence[float]]) -> list[Text]:
    """`ranges` has each input's two ends."""
    ends = [{"width": end} for end in ranges.get("width", [None])]
    return [*width_cut(study, ends), *_strength_cuts(study, ranges)]


def unused_ranges(study: Study) -> list[Text]:
    """Those of `[sensitivity]` that move nothing. The notice on bounds speaks for α and γ."""
    kinds = {device.kind for device in study.catalogue}
    spans = study.sensitivity.spans if study.sensitivity else {}
    unused = [key for key in spans if "." in key and key.partition(".")[0] not in kinds]
    if "width" in spans and study.isolation.variation != "bounds":
        unused.append("width")
    text = Text(
        f"These ranges of [sensitivity] move nothing in this study: {listed(unused)}.",
        f"[sensitivity] の次の範囲は、この検討では何も変化させません：{listed(unused).ja}。",
    )
    return [*study.in_own_labels([text])] if unused else []


def cut_notices(study: Study, found: Entry) -> list[Text]:
    """For whichever parts a command worked."""
    ranges = [own["ranges"] for own in (found, found.get("robust") or {}) if "ranges" in own]
    cuts = [*width_cut(study, found["cells"]), *(text for own in ranges for text in range_cuts(study, own))]
    return [*dict.fromkeys(cuts), *unused_ranges(study)]
