"""The fixed building in one direction, and its equivalent oscillator at any displacement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from explorer.errors import Fault
from explorer.evaluation.structure import DIRECTIONS, amplification
from explorer.rules import building, response
from explorer.rules import limit_strength as rules
from explorer.rules.arrays import GRAVITY, Array, Floats
from explorer.rules.pushover import Curve, Pushed, push, shear_shares
from explorer.rules.site import SimplifiedGs
from explorer.study.model import BuildingStudy
from explorer.text import Text
from explorer.topics.fixed_base.reader import FixedBase

MAX_ITERATIONS = 3000
TOLERANCE = 1e-9
# The roof's displacement grows by this factor in each step of the pushover.
STEP = 1.1


def storey_masses(study: BuildingStudy) -> Array:
    return np.array([storey.weight_kn for storey in study.storeys]) / GRAVITY


def storey_stiffness(study: BuildingStudy, axis: int) -> Array:
    return np.array([(storey.stiffness_x_kn_m, storey.stiffness_y_kn_m)[axis] for storey in study.storeys])


def rare_gs(study: BuildingStudy, period: Floats) -> Array:
    """The law takes the simplified Gs for the rare earthquake. [reading] A larger `gs` replaces it."""
    return np.maximum(SimplifiedGs(study.site.soil_class)(period), study.site.gs or 0)


@dataclass(frozen=True)
class State:
    """The frame as pushed, and what the earthquake asks of it at that period. Units: kN, m, t, s."""

    pushed: Pushed
    displacement: float
    effective_mass: float
    frame_period: float
    sway_period: float
    rocking_period: float
    period: float
    p: float
    q: float
    distribution: Array
    ductility: float
    damping: float
    fh: float
    gs: float
    accelerations: Array
    forces: Array

    @property
    def required_shear(self) -> Array:
        return building.weight_above(self.forces)

    @property
    def carried_shear(self) -> Array:
        return self.pushed.base_shear * shear_shares(self.forces)

    @property
    def utilisation(self) -> float:
        return float(self.forces.sum() / self.pushed.base_shear)


class Frame:
    """Arrays run over storeys, lowest first."""

    def __init__(self, study: BuildingStudy, axis: int) -> None:
        self.study, self.direction = study, DIRECTIONS[axis]
        self.mass = storey_masses(study)
        self.heights = np.array([storey.height_m for storey in study.storeys])
        self.by_mode = len(self.mass) > rules.MOST_STOREYS_BY_AI
        period = building.design_period(study.building.structure, study.building.height_m)
        self.by_ai = rules.distribution_by_ai(self.mass, period)
        # An infinite spring has no period of its own.
        self.sway = self.rocking = np.inf
        self.depth = self.damping_factor = 0.0
        self.ground_damping = np.zeros(2)
        if isinstance(study.fixed_base, FixedBase):
            given = study.fixed_base.settings
            self.sway = (given.sway_x_kn_m, given.sway_y_kn_m)[axis] or np.inf
            self.rocking = (given.rocking_x_knm_rad, given.rocking_y_knm_rad)[axis] or np.inf
            self.depth, self.damping_factor = given.depth_m, given.damping_factor
            self.ground_damping = np.array([given.sway_damping, given.rocking_damping])

    def _shape(self, pushed: Pushed | None) -> Array:
        """bdi."""
        if pushed is None or not self.by_mode:
            return self.by_ai
        return rules.distribution_by_mode(self.mass, pushed.displacement)

    def pushed(self, curves: Sequence[Curve], roof: float = np.inf, start: Pushed | None = None) -> Pushed:
        """Above five storeys the forces follow the displacements, so the two are iterated to agree."""
        shape = self._shape(start)
        for iteration in range(MAX_ITERATIONS):
            pushed = push(curves, self.mass * shape, roof)
            change = self._shape(pushed) - shape
            if np.abs(change).max() < TOLERANCE:
                return pushed
            # Shorter steps end a swing between two storeys that are nearly as weak.
            shape = shape + change / (1 + iteration // 200)
        cause = Text(
            f"The floor forces in {self.direction} do not settle on the displacements that they cause",
            f"{self.direction} 方向の各階の水平力と、それによる変位が収束しません",
        )
        remedy = Text(
            "Check the curves, and give a flat stretch its real slope.",
            "曲線を確認し、水平な区間には実際の勾配を与えてください。",
        )
        raise self.study.refusal(Fault(cause, remedy, column="fixed_base.curves"))

    def pushover(self, curves: Sequence[Curve]) -> Iterator[Pushed]:
        """From the elastic range until a storey is at the end of its curve."""
        roof, pushed = min(curve.drift[1] for curve in curves), None
        while True:
            pushed = self.pushed(curves, roof, pushed)
            yield pushed
            if pushed.drift[pushed.weakest] >= curves[pushed.weakest].drift[-1] * (1 - TOLERANCE):
                return
            roof *= STEP

    def state(self, pushed: Pushed, damage: State | None = None) -> State:
        """Under the rare earthquake; or, given the damage limit, under the very rare one."""
        study, mass, moved = self.study, self.mass, pushed.displacement
        delta = rules.representative_displacement(mass, moved)
        effective = rules.effective_mass(mass, moved)
        own = response.period(effective, pushed.base_shear / delta)
        arm = rules.representative_height(self.heights, moved, delta) + self.depth
        ground = response.period(effective, np.array([self.sway, self.rocking / arm**2]))
        period = own * rules.period_adjustment(own, *ground)

        ratio = effective / mass.sum()
        p, q = rules.storey_count_factor(len(mass), period), rules.mass_ratio_factor(ratio)
        distribution = rules.acceleration_distribution(p, q, ratio, self._shape(pushed))
        if damage is None:
            ductility, damping, fh = 1.0, rules.ELASTIC_DAMPING, 1.0
            spectrum, gs = rules.rare_acceleration(period), rare_gs(study, period)
        else:
            at_damage = damage.displacement, damage.pushed.base_shear
            ductility = rules.ductility(delta, pushed.base_shear, *at_damage)
            frame = rules.frame_damping(ductility, self.damping_factor)
            damping = rules.damping_with_ground(frame, own, ground, self.ground_damping)
            fh = response.damping_reduction(damping)
            spectrum, gs = response.bedrock_acceleration(period), amplification(study)(period)
        accelerations = rules.floor_accelerations(spectrum, distribution, study.site.zone_factor, gs, fh)
        return State(
            pushed,
            *(delta, effective, own, ground[0], ground[1], period, p, q, distribution),
            *(ductility, damping, fh, float(gs), accelerations, mass * accelerations),
        )
