"""Everything that is asked of one layout."""

from collections.abc import Mapping

from explorer.checking.layout import check_layout
from explorer.sensitivities.axes import Axes
from explorer.sensitivities.bench import Bench, Entry
from explorer.sensitivities.implied import implied_factors
from explorer.sensitivities.influence import layout_sobol, tornado
from explorer.sensitivities.inputs import devices_of, inputs_of
from explorer.sensitivities.maps import critical_values, layout_map
from explorer.sensitivities.prices import price_switches
from explorer.sensitivities.scatter import unit_scatter
from explorer.sensitivities.searching import entry
from explorer.study.model import Layout

EXAMINED = "examined"


def examine(bench: Bench, axes: Axes, seed: int, rivals: Mapping[str, Layout]) -> Entry:
    """`rivals` are layouts by their files. Only those that comply compete on price."""
    study, layout = bench.study, bench.layout
    sheet, inputs = check_layout(study, layout), inputs_of(study, axes, devices_of(study, layout))
    names: dict[Layout, str] = {}
    for name, each in ((EXAMINED, layout), *rivals.items()):
        names.setdefault(each, name)
    candidates = {name: each for each, name in names.items() if check_layout(study, each).compliant}
    as_written = {"compliant": sheet.compliant, "verdict": sheet.verdict, "warnings": sheet.warnings}
    file = next((name for name, each in rivals.items() if each == layout), None)
    return {
        EXAMINED: entry(study, layout, sheet.cost) | {"file": file} | as_written,
        "map": layout_map(bench, axes),
        "critical": critical_values(bench),
        "ranges": {each.name: [each.low, each.high] for each in inputs},
        "tornado": tornado(bench, inputs),
        "sobol": layout_sobol(bench, inputs, seed),
        "prices": price_switches(study, candidates),
        "implied": implied_factors(study, layout),
        "scatter": unit_scatter(bench, seed),
    }
