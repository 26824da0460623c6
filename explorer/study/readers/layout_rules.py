"""`symmetric`, `perimeter_kinds` and `corner_kinds`, checked against a plan and the catalogue."""

from collections.abc import Sequence

from explorer.errors import suggestion
from explorer.sheets.toml_sections import Section
from explorer.sheets.values import chosen
from explorer.study.choices import choices, kind_rules
from explorer.study.geometry import mirror_pairs, perimeter_names
from explorer.study.kinds import KINDS
from explorer.study.model import Plan
from explorer.study.records import Device
from explorer.study.settings import Limits
from explorer.text import Notice, Text, Weight, listed, quoted

BEARING_KINDS = [name for name, kind in KINDS.items() if kind.bearing]


def read_kinds(limits: Section[Limits], key: str) -> None:
    """Put the kinds in the program's own spelling and order. With a fault, the section has no record."""
    if limits.record is None or getattr(limits.record, key) is None:
        return
    kinds = [chosen(Device, "kind", word) for word in getattr(limits.record, key)]
    known = [kind for kind in BEARING_KINDS if kind in kinds]
    limits.record = limits.record.model_copy(update={key: known})
    for word in kinds:
        if word not in known:
            cause = Text(
                f"{quoted(word)} is not a kind of bearing", f"{quoted(word)} は支承材の種類ではありません"
            )
            limits.report(key, cause, suggestion(word, BEARING_KINDS))
            limits.record = None


def perimeter_sentence(plan: str, names: Sequence[str]) -> Text:
    return Text(
        "Taken as the perimeter of the plan {} ({} supports): {}.",
        "支点配置 {} で外周とみなした支点（{} か所）：{}。",
    ).format(quoted(plan), len(names), listed(names, len(names)))


def check_layout_rules(plan: Plan, catalogue: Sequence[Device], section: Section[Limits]) -> None:
    """Each rule has something to act on, and leaves every position an option."""
    limits = section.record
    if limits is None or not (limits.symmetric or kind_rules(plan, limits)):
        return
    if limits.perimeter_kinds is not None:
        taken = perimeter_sentence(plan.name, perimeter_names(plan))
        section.findings.notice(Notice.of("perimeter", Weight.NOTE, taken))
    if limits.symmetric and not len(mirror_pairs(plan)):
        section.findings.notice(
            Text(
                f"symmetric does nothing on the plan {quoted(plan.name)}: "
                "its supports and their loads have no symmetry.",
                f"支点配置 {quoted(plan.name)} は支点の配置と軸力が対称でないため、"
                "symmetric は効果がありません。",
            )
        )
    # A position that its own row leaves no option has had its fault already.
    if not all(choice.options for choice in choices(plan, catalogue)):
        return
    for key, rules in (
        *((key, Limits(**{key: getattr(limits, key)})) for key in kind_rules(plan, limits)),
        ("symmetric", limits),
    ):
        bare = [at for own in choices(plan, catalogue, rules) if not own.options for at in own.positions]
        if bare:
            names = listed(plan.positions[at].name for at in bare)
            cause = Text(
                f"{key} leaves no device for {names}",
                f"{key} により、{names.ja} に置ける免震材料がありません",
            )
            remedy = Text(
                f"Check the catalogue and these positions' allowed and group, or remove {key}.",
                f"カタログと、これらの位置の allowed・group を確認するか、{key} を削除してください。",
            )
            section.report(key, cause, remedy)
            return
