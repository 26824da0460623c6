"""The loops that take most of a large batch's time, compiled. The formulas are those of `explorer.rules`.

Each does the arithmetic of `Layer`, `Response` or `supports` in the same order, and so gives the same bits.
`entries` has a row for each position. A case is one state and direction of one layout.
"""

from typing import NamedTuple

import numpy as np

from explorer.evaluation import convergence
from explorer.evaluation.compiled.jit import LANES, add_lanes, inlined, kernel, least_lanes
from explorer.evaluation.tables import FAMILY_TERMS, FIRST_STATE_TERM, STATE_TERMS
from explorer.rules import building, devices, limits
from explorer.rules import response as rules
from explorer.rules.arrays import Array

# Layouts whose running totals stay in the nearest caches together.
BLOCK = 504
TINY = np.finfo(float).tiny
# A layout's list of late yielders reaches down to this share of the displacement that asked for it.
LATE_REACH = 0.5

# Numba tests every signed index for wrapping round.
index = np.uintp


class Sums(NamedTuple):
    """A batch's `terms` (layout, term) and `family_terms` (layout, family, term)."""

    terms: Array
    families: Array


class CurveTable(NamedTuple):
    """`lines` is (knot, curve, term): each property's value and slope, then `by_parts` and `all_hysteretic`.

    `located` is each case's knot.
    """

    knots: Array
    lines: Array
    located: Array


class Late(NamedTuple):
    """For each layout, the `count` entries that yield beyond its `floor`; and the tables that they index.

    The floor starts at the layout's latest yield, where the list is empty.
    """

    floor: Array
    length: Array
    listed: Array
    entries: Array
    latest_yield: Array
    qd_and_dy: Array
    arms: Array


class Cases(NamedTuple):
    state: Array
    direction: Array
    layout: Array


@kernel
def gather(
    entries: Array, rows: Array, lanes: tuple[int, ...], flags: Array, out: Array, used: Array
) -> None:
    """Combine each layout's rows: the least of their last LANES columns, and the sum of the others.

    Positions go four at a time, so `entries` is padded to that. `lanes` is where each vector of the sums
    starts; as a tuple, its length is known to the compiler.
    """
    last = len(lanes) * LANES
    width = last + LANES
    for start in range(0, len(out), BLOCK):
        for position in range(0, len(entries), 4):
            first, second = entries[position], entries[position + 1]
            third, fourth = entries[position + 2], entries[position + 3]
            for layout in range(start, min(start + BLOCK, len(out))):
                at = index(layout)
                p, q, r, s = first[at], second[at], third[at], fourth[at]
                used[at] |= flags[p] | flags[q] | flags[r] | flags[s]
                a, b, c, d, to = p * width, q * width, r * width, s * width, layout * width
                for number in range(len(lanes)):
                    lane = number * LANES
                    add_lanes(out, to + lane, rows, (a + lane, b + lane, c + lane, d + lane))
                least_lanes(out, to + last, rows, (a + last, b + last, c + last, d + last))


@kernel
def tally(entries: Array, rows: Array, family: Array, held: Array, out: Array) -> None:
    """Add the row of each entry that has a family to `out` (layout, family, term)."""
    size, families, width = out.shape
    for start in range(0, size, BLOCK):
        for position in range(len(entries)):
            own, count = entries[position][start : start + BLOCK], 0
            for layout in range(len(own)):
                held[index(count)] = layout
                count += family[own[layout]] >= 0
            for number in range(count):
                entry = own[held[number]]
                to = ((start + held[number]) * families + family[entry]) * width
                for lane in range(0, width, LANES):
                    add_lanes(out, to + lane, rows, (entry * width + lane,))


@kernel
def list_late(late: Late, layouts: Array, displacements: Array) -> None:
    """Make sure that each layout's list holds every device that has not yielded at its displacement."""
    for case in range(len(layouts)):
        layout = layouts[case]
        if displacements[case] < late.floor[layout]:
            floor = late.floor[layout] = LATE_REACH * displacements[case]
            count = 0
            for position in range(len(late.entries)):
                entry = late.listed[layout, index(count)] = late.entries[position, layout]
                count += late.latest_yield[entry] > floor
            late.length[layout] = count


@kernel
def locate(knots: Array, displacements: Array, found: Array) -> None:
    """The knot at or below each displacement. Counting is quicker than a search whose turns are a toss-up."""
    found[:] = 0
    for knot in range(1, len(knots)):
        at = knots[knot]
        for case in range(len(found)):
            found[case] += displacements[case] >= at


@inlined
def _loop(
    sums: Sums, curves: CurveTable, late: Late, cases: Cases, case: int, at: float
) -> tuple[float, float, float, float]:
    state, layout, knot = cases.state[case], cases.layout[case], curves.located[case]
    terms, first = sums.terms[layout], FIRST_STATE_TERM + state * STATE_TERMS
    force, area, hysteretic, tangent = devices.yielded_loop(
        at, terms[index(first)], terms[index(first + 1)], terms[index(first + 2)], terms[index(first + 3)]
    )
    less_force = less_area = more_tangent = 0.0
    for number in range(late.length[layout]):
        device = late.qd_and_dy[late.listed[layout, number], state]
        elastic = devices.elastic_correction(at, device[0], device[1])
        less_force += elastic.force
        less_area += elastic.area
        more_tangent += elastic.tangent
    beyond = at - curves.knots[knot]
    stiffness = damping = qd_ratio = damper_k2 = 0.0
    for curve in range(curves.lines.shape[1]):
        line, scales = curves.lines[knot, curve], sums.families[layout, curve]
        scale, loop_scale = scales[index(state * FAMILY_TERMS)], scales[index(state * FAMILY_TERMS + 1)]
        own, own_ratio = line[0] + line[1] * beyond, line[4] + line[5] * beyond
        secant, looped = devices.curve_scale(scale, loop_scale, line[6] * own_ratio) * own, loop_scale * own
        stiffness += secant
        damping += looped * (line[2] + line[3] * beyond)
        qd_ratio += looped * own_ratio
        damper_k2 += line[7] * (secant - looped * own_ratio)
    divisor = max(stiffness, TINY)
    curved = devices.curve_loop(at, stiffness, damping / divisor, qd_ratio / divisor)
    return (
        force + less_force + curved.force,
        area + less_area + curved.area,
        hysteretic + less_force + (curved.hysteretic + damper_k2 * at),
        tangent + more_tangent + curved.tangent,
    )


@kernel
def force_and_area(sums: Sums, curves: CurveTable, late: Late, cases: Cases, at: Array, out: Array) -> None:
    """The compiler drops the half of the loop that this does not keep."""
    for case in range(len(at)):
        loop = _loop(sums, curves, late, cases, case, at[case])
        out[0, case], out[1, case] = loop[0], loop[1]


@kernel
def whole_loop(sums: Sums, curves: CurveTable, late: Late, cases: Cases, at: Array, out: Array) -> None:
    for case in range(len(at)):
        loop = _loop(sums, curves, late, cases, case, at[case])
        out[0, case], out[1, case], out[2, case], out[3, case] = loop


@kernel
def moments(sums: Sums, curves: CurveTable, late: Late, cases: Cases, at: Array, out: Array) -> None:
    for case in range(len(at)):
        state, layout, displacement = cases.state[case], cases.layout[case], at[case]
        x = y = polar = 0.0
        for number in range(late.length[layout]):
            entry = late.listed[layout, number]
            device = late.qd_and_dy[entry, state]
            force = devices.elastic_correction(displacement, device[0], device[1]).force
            x += late.arms[entry, 0] * force
            y += late.arms[entry, 1] * force
            polar += late.arms[entry, 2] * force
        terms, qd = sums.terms[layout], FIRST_STATE_TERM + state * STATE_TERMS + 4
        x = terms[index(qd)] / displacement + terms[index(qd + 3)] + x / displacement
        y = terms[index(qd + 1)] / displacement + terms[index(qd + 4)] + y / displacement
        polar = terms[index(qd + 2)] / displacement + terms[index(qd + 5)] + polar / displacement
        knot = curves.located[case]
        beyond = displacement - curves.knots[knot]
        for curve in range(curves.lines.shape[1]):
            line, scales = curves.lines[knot, curve], sums.families[layout, curve]
            own, first = line[0] + line[1] * beyond, state * FAMILY_TERMS + 2
            if line[6] == 0:
                # No part varies with the loop, so those sums need not be fetched.
                x += scales[index(first)] * own
                y += scales[index(first + 1)] * own
                polar += scales[index(first + 2)] * own
                continue
            share = line[6] * (line[4] + line[5] * beyond)
            x += devices.curve_scale(scales[index(first)], scales[index(first + 3)], share) * own
            y += devices.curve_scale(scales[index(first + 1)], scales[index(first + 4)], share) * own
            polar += devices.curve_scale(scales[index(first + 2)], scales[index(first + 5)], share) * own
        out[0, case], out[1, case], out[2, case] = x, y, polar


@kernel
def linearise(sums: Sums, oil: Array, cases: Cases, at: Array, loop: Array, mass: float, out: Array) -> None:
    """K, Ts and Fh at each δs, in the first rows of `out`. `oil` has a row for each of the last families."""
    force, area = loop[0], loop[1]
    stiffness, period, reduction, velocity, viscous = out[0], out[1], out[2], out[3], out[4]
    for case in range(len(at)):
        stiffness[case] = force[case] / at[case]
        period[case] = rules.period(mass, stiffness[case])
        velocity[case] = rules.equivalent_velocity(at[case], period[case])
        viscous[case] = 0.0
    for damper in range(len(oil)):
        family = index(sums.families.shape[1] - len(oil) + damper)
        c1, c2, relief = oil[damper, 0], oil[damper, 1], oil[damper, 2]
        for case in range(len(at)):
            term = index(cases.state[case] * FAMILY_TERMS + cases.direction[case])
            units = sums.families[cases.layout[case], family, term]
            viscous[case] += units * devices.viscous_force(velocity[case], c1, c2, relief)
    for case in range(len(at)):
        hd = rules.hysteretic_damping(area[case], force[case], at[case])
        hv = rules.viscous_damping(period[case], viscous[case], velocity[case], mass)
        reduction[case] = rules.damping_reduction(hd + hv)


@kernel
def respond(linear: Array, gs: Array, mass: float, zone: float, alpha: float, delta_r: Array) -> None:
    stiffness, period, reduction = linear[0], linear[1], linear[2]
    for case in range(len(delta_r)):
        force = rules.seismic_force(period[case], mass, reduction[case], zone, gs[case])
        delta_r[case] = rules.response_displacement(force / stiffness[case], alpha)


class Brackets(NamedTuple):
    """The search for δs in each case that is still open."""

    failing: Array
    passing: Array
    tried: Array
    at: Array
    at_before: Array
    over_before: Array
    delta_max: Array


@kernel
def narrow(round_: int, own: Brackets, delta_r: Array) -> None:
    """One round of `smallest_millimetre`."""
    for case in range(len(delta_r)):
        at = own.at[case]
        fits = delta_r[case] <= at
        failing, passing = convergence.narrowed(own.failing[case], own.passing[case], own.tried[case], fits)
        over = convergence.overshoot(at, delta_r[case])
        tried = convergence.next_trial(
            round_, failing, passing, at, over, own.at_before[case], own.over_before[case]
        )
        own.failing[case], own.passing[case], own.tried[case] = failing, passing, tried
        own.at[case] = convergence.in_metres(tried, own.delta_max[case])
        own.at_before[case], own.over_before[case] = at, over


@kernel
def keep_open(count: int, cases: Cases, own: Brackets, found: Array) -> int:
    """Note each bracket's passing end, and move those still open to the front. Returns their number."""
    kept = 0
    for case in range(count):
        state, direction, layout, to = (
            cases.state[case],
            cases.direction[case],
            cases.layout[case],
            index(kept),
        )
        found[state, direction, layout] = own.passing[case]
        kept += own.passing[case] - own.failing[case] > 1
        cases.state[to], cases.direction[to], cases.layout[to] = state, direction, layout
        for field in range(len(own)):
            own[field][to] = own[field][case]
    return kept


@inlined
def _worse(worst: float, ratio: float) -> float:
    """What cannot be computed is infinite. Each line is one instruction, where `np.maximum` is five."""
    ratio = ratio if ratio < np.inf else np.inf
    return ratio if ratio > worst else worst


class Strengths(NamedTuple):
    """The tables' `strength_pieces` and `strength_bends`."""

    pieces: Array
    bends: Array


@inlined
def _piece(bends: Array, entry: int, delta_r: float) -> int:
    piece = 0
    for bend in range(bends.shape[1]):
        piece += delta_r > bends[entry, bend]
    return piece


@inlined
def _hold(pieces: Array, entry: int, piece: int, held: Array, layout: int) -> None:
    for part in range(3):
        held[part, index(layout)] = pieces[entry, index(piece), part]


@inlined
def _hold_pieces(strengths: Strengths, row: Array, reach: Array, held: Array, astride: Array) -> int:
    """Hold the piece at each layout's largest δr. List, and count, those whose least δr is on another."""
    count = 0
    for layout in range(len(row)):
        entry = row[layout]
        piece = _piece(strengths.bends, entry, reach[1, layout])
        _hold(strengths.pieces, entry, piece, held, layout)
        astride[index(count)] = layout
        count += piece != _piece(strengths.bends, entry, reach[0, layout])
    return count


@kernel
def pressures(
    entries: Array,
    strengths: Strengths,
    loads: Array,
    axial: Array,
    demands: Array,
    reach: Array,
    held: Array,
    astride: Array,
    worst: Array,
) -> None:
    """Raise `worst` to the short-term and the ultimate utilisation of each support.

    `loads` has each support's two static loads. `axial` is (direction, support), for a unit moment, and
    `demands` is (state, direction, moment or δr, layout). A third direction stands for 45°. `reach` has
    each layout's least and largest δr.
    """
    size, pieces, bends = entries.shape[1], strengths.pieces, strengths.bends
    initial, final, slope, seismic = held[0], held[1], held[2], held[3]
    for start in range(0, size, held.shape[1]):
        stop = min(start + held.shape[1], size)
        short_term, ultimate = worst[0][start:stop], worst[1][start:stop]
        for support in range(len(loads)):
            row, light, heavy = entries[support][start:stop], loads[support, 0], loads[support, 1]
            count = 0
            if bends.shape[1]:
                count = _hold_pieces(strengths, row, reach[:, start:stop], held, astride)
            else:
                for layout in range(len(row)):
                    _hold(pieces, row[layout], 0, held, layout)
            for state in range(len(demands)):
                own = demands[state]
                for direction in range(len(own)):
                    if direction < 2:
                        moment, share = own[direction, 0][start:stop], axial[direction, support]
                        for layout in range(len(row)):
                            seismic[layout] = share * moment[layout]
                    else:
                        in_x, in_y = own[0, 0][start:stop], own[1, 0][start:stop]
                        of_x, of_y = axial[0, support], axial[1, support]
                        for layout in range(len(row)):
                            seismic[layout] = building.diagonal_axial(
                                of_x * in_x[layout], of_y * in_y[layout]
                            )
                    delta_r = own[direction, 1][start:stop]
                    for listed in range(count):
                        at = astride[listed]
                        _hold(pieces, row[at], _piece(bends, row[at], delta_r[at]), held, at)
                    for layout in range(len(row)):
                        fc = devices.compressive_strength(
                            delta_r[layout], initial[layout], final[layout], slope[layout]
                        )
                        ratio = (light + seismic[layout]) / (fc * limits.SHORT_TERM_FACTOR)
                        short_term[layout] = _worse(short_term[layout], ratio)
                        ultimate[layout] = _worse(ultimate[layout], (heavy + seismic[layout]) / fc)
