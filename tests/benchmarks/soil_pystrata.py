"""Compare Gs from soil layers with pystrata, which is not a dependency: `pip install pystrata` first.

    python tests/benchmarks/soil_pystrata.py PROFILE CURVES

Both files are in PySeismoSoil's form. PROFILE has thickness (m), Vs, damping, density (kg/m³) and material.
CURVES has four columns a material: strain (%), G/G0, strain (%) and damping (%).
"""

import sys
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pystrata

from explorer.rules.arrays import GRAVITY
from explorer.rules.response import bedrock_acceleration
from explorer.rules.soil import BEDROCK_VS_M_S, EFFECTIVE_STRAIN_RATIO
from explorer.topics.soil.ground import Soil, SoilLayer, SoilPoint, ground_of

DURATION_S = 30
LONG_PERIODS_S = np.array([3.0, 4.0])


def read_soil(profile_path, curves_path):
    profile, curves = np.loadtxt(profile_path), np.loadtxt(curves_path)
    layers = [
        SoilLayer(thickness_m=h, vs_m_s=vs, density_t_m3=density / 1000, soil=str(int(material)))
        for h, vs, _, density, material in profile
    ]
    points = tuple(
        SoilPoint(id=str(material + 1), strain_percent=strain, g_ratio=ratio, damping=damping / 100)
        for material in range(curves.shape[1] // 4)
        for strain, ratio, _, damping in curves[:, 4 * material : 4 * material + 4]
    )
    top = max(n for n, layer in enumerate(layers, 1) if layer.vs_m_s < BEDROCK_VS_M_S)
    return Soil(tuple(layers[:top]), layers[top], points)


def column(soil, ground, nonlinear):
    """Our sub-layers, with their curves or else with the values that our iteration ended on."""
    site, layers = pystrata.site, []
    for layer, part in zip(soil.layers, soil.sublayers, strict=True):
        for index in range(part.start, part.stop):
            velocity, ratio, damping = layer.vs_m_s, None, ground.damping[index]
            if nonlinear:
                points = soil.curve(layer)
                strains = [point.strain_percent / 100 for point in points]
                ratio = site.NonlinearProperty("", strains, [p.g_ratio for p in points], "mod_reduc")
                damping = site.NonlinearProperty("", strains, [p.damping for p in points], "damping")
            else:
                velocity *= np.sqrt(ground.g_ratio[index])
            kind = site.SoilType("", layer.density_t_m3 * GRAVITY, ratio, damping)
            layers.append(site.Layer(kind, layer.thickness_m / (part.stop - part.start), velocity))
    rock = site.SoilType("", soil.bedrock.density_t_m3 * GRAVITY, None, 0.0)
    return site.Profile([*layers, site.Layer(rock, 0, soil.bedrock.vs_m_s)])


def row(label, soil, motion, nonlinear=False):
    ground = ground_of(soil, 1.0)
    profile = column(soil, ground, nonlinear)
    solver = pystrata.propagation.LinearElasticCalculator()
    if nonlinear:
        solver = pystrata.propagation.EquivalentLinearCalculator(
            EFFECTIVE_STRAIN_RATIO, tolerance=0.001, max_iterations=200, strain_limit=None
        )
    rock, surface = profile.location("outcrop", index=-1), profile.location("outcrop", index=0)
    solver(motion, profile, rock)
    transfer = np.abs(solver.calc_accel_tf(rock, surface))
    peak = np.argmax(np.diff(transfer) < 0)
    long = [motion.calc_osc_accels(1 / LONG_PERIODS_S, 0.05, tf) for tf in (transfer, None)]
    pairs = [
        (ground.gs.period, 1 / motion.freqs[peak]),
        (ground.gs.first_peak, transfer[peak]),
        *zip(ground.gs(LONG_PERIODS_S), long[0] / long[1], strict=True),
    ]
    print(f"| {label} | " + " | ".join(f"{ours:.2f} / {theirs:.2f}" for ours, theirs in pairs) + " |")
    return ground, profile


def main():
    soil = read_soil(*sys.argv[1:])
    periods = np.geomspace(0.02, 10, 100)[::-1]
    motion = pystrata.motion.CompatibleRvtMotion(
        1 / periods, bedrock_acceleration(periods) / GRAVITY, duration=DURATION_S
    )
    elastic = tuple(layer.model_copy(update={"g_ratio": 1.0, "damping": 0.05}) for layer in soil.layers)
    print(f"pystrata {version('pystrata')}. Each cell is ours / pystrata's.\n")
    print("| Soil | T1 (s) | First peak | Gs at 3 s | Gs at 4 s |\n|---|---|---|---|---|")
    row("Small strain, 5 % damping in both", replace(soil, layers=elastic, damping_factor=1.0), motion)
    row("Our final G and damping in both", soil, motion)
    ground, profile = row("Each iterates on strain", soil, motion, nonlinear=True)
    theirs = max(layer.strain for layer in profile[:-1])
    print(f"\nLargest effective strain: {ground.strain.max():.2%} / {theirs:.2%}")


if __name__ == "__main__":
    main()
