"""A launch with every kind of slip, by SciPy's stiff solvers, in SI units.

Unlike the kernel it has no regimes and no events. Each coupling is a very stiff damper whose torque
saturates, and each stop fades the sheave's speed. Only the geometry is `Reference`'s.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from tests.problems.variator.reference import RPM, Reference

_CREEP = 1e-4  # of idle speed: the slip at which a damper carries the engine's peak torque
_STOP = 2e-4  # of the travel, within which the sheave slows to rest
_RESTART = 0.025  # s: the solver would keep a Jacobian from the far side of a corner


def _clip(value, low, high):
    return min(max(value, low), high)


class SmoothReference(Reference):
    """A state is the speeds of engine, both pulleys, wheels and vehicle; y; distance; 3 heats."""

    def __init__(self, inputs, design, cam=None):
        super().__init__(inputs, design, cam)
        self.idle = inputs["engine"]["idle_speed"] * RPM
        self.peak = max(row["torque"] for row in inputs["engine"]["curve"])
        self.damper = self.peak / (_CREEP * self.idle)  # at the engine
        self.shaft = inputs["clutch"].get("shaft", "engine" * (inputs["clutch"]["kind"] != "belt"))
        self.resistance = 1e6 * inputs["belt"].get("shift_resistance", 0) or 100 * self.peak

    def shoes(self, speed):
        """What the centrifugal clutch carries, with speed and torque as at the engine."""
        clutch = self.inputs["clutch"]
        start, stall = clutch["engagement_speed"] * RPM, clutch["stall_speed"] * RPM
        return max(self.full_torque(stall) * (speed**2 - start**2) / (stall**2 - start**2), 0)

    def belt_torques(self, w1, w2, y):
        """The torques on both pulleys, the sheave's speed, and the belt's heat."""
        design, belt, helix = self.design, self.inputs["belt"], self.inputs["helix"]
        d1, d2, a, nu1, load = self.pulleys(y)
        u, x, radius = d2 / d1, (self.d2 - d2) * math.tan(self.nu), helix["radius"] / 1000
        beta, rho = math.radians(design["helix_angle"]), math.atan(helix.get("friction", 0))
        turned = design.get("driven_twist", 0) + math.degrees(x / math.tan(beta) / radius)
        torsion, share = design.get("torsion_rate", 0) * turned, helix["torque_share"]
        spring = design["driven_preload"] + design["driven_stiffness"] * 1000 * x
        compressed = 1000 * y + self.inputs["pulleys"].get("free_travel", 0)
        pinch = design["flyweight_mass"] * w1**2 * self.cam(y) - design["driver_preload"]
        pinch -= design["driver_stiffness"] * compressed

        def clamping(torque, angle):
            return spring + (share * torque + torsion) / (radius * math.tan(angle))

        def shift_rate(torque, way):
            opening = a * clamping(torque, beta - way * rho) + load * torque
            room = _clip((self.travel - y if way > 0 else y) / (_STOP * self.travel), 0, 1)
            force = pinch - belt.get("thrust_factor", 1) * opening
            return room * force * max(w1, 0.05 * self.idle) / self.resistance

        b, damper = a * share / (radius * math.tan(beta)), self.damper * self.low**2
        torque = held = damper * (w1 / u - w2)
        for way in (1, -1):
            if way * shift_rate(held, way) > 0:
                free, slope = shift_rate(0, way), shift_rate(1, way) - shift_rate(0, way)
                torque = (held + damper * b * free) / (1 - damper * b * slope)

        grip = math.cos(self.nu) / (belt["friction"] * d2)
        spare = grip - share / (radius * math.tan(beta))
        least = -clamping(0, beta) / grip
        most = clamping(0, beta) / spare if spare > 0 else math.inf
        way = -1 if shift_rate(_clip(torque, least, most), -1) < 0 else 1
        arm = belt.get("clamping_loss", 0) / 1000 * (1 + 1 / u)
        arm *= _clip(w2 * self.low / (0.02 * self.idle), 0, 1)

        def at_driver(torque):
            return torque / u + arm * max(clamping(torque, beta - way * rho), 0)

        if not self.shaft:
            hold = self.inputs["clutch"]["friction"] * max(pinch, 0) * d1 / math.cos(nu1)
            lever = at_driver(1) - at_driver(0)
            least = max(least, min(-hold * u, -(hold + at_driver(0)) / lever))
            most = min(most, hold * u, (hold - at_driver(0)) / lever)
        slips, torque = not least <= torque <= most, _clip(torque, least, most)
        rate = max(shift_rate(torque, 1), 0) + min(shift_rate(torque, -1), 0)
        return at_driver(torque), torque, rate, slips * at_driver(torque) * (w1 - u * w2)

    def rates(self, _, state):
        engine, w1, w2, wheels, speed, y, distance = state[:7].tolist()
        inputs, vehicle = self.inputs, self.inputs["vehicle"]
        on_grade = distance >= inputs.get("grade_start", 0)
        self.slope = math.atan(inputs.get("grade", 0) / 100) if on_grade else 0.0
        pulley, j_wheels = inputs["clutch"].get("pulley_inertia"), vehicle["driven_inertia"]
        w1, w2 = w1 if self.shaft == "engine" else engine, w2 if self.shaft == "driven" else wheels
        taken, given, shift, belt_heat = self.belt_torques(w1, w2, y)
        drive, rates, clutch_heat = self.throttle * self.full_torque(engine), [0.0] * 3, 0.0
        if self.shaft == "engine":
            clutch = _clip(self.damper * (engine - w1), -self.shoes(engine), self.shoes(engine))
            rates[:2] = (drive - clutch) / (self.j1 - pulley), (clutch - taken) / pulley
            clutch_heat = clutch * (engine - w1)
        else:
            rates[0] = (drive - taken) / self.j1
        if self.shaft == "driven":
            most = self.low * self.shoes(self.low * w2)
            clutch = _clip(self.damper * self.low**2 * (w2 - wheels), -most, most)
            rates[2], given, j_wheels = (given - clutch) / pulley, clutch, j_wheels - pulley
            clutch_heat = clutch * (w2 - wheels)
        most = vehicle["mass"] * 9.81 * math.cos(self.slope) * self.reach
        most *= vehicle.get("tyre_friction", math.inf)
        traction = _clip(self.damper * self.low**2 * (wheels - speed), -most, most)
        net = traction - self.road(speed)
        net *= 1 if net > 0 else _clip(speed * self.low / (_CREEP * self.idle), 0, 1)
        rates += [(given - traction) / j_wheels, net / (vehicle["mass"] * self.reach**2)]
        heats = [clutch_heat, belt_heat, traction * (wheels - speed)]
        return [*rates, shift, speed * self.reach, *heats]

    def history(self, until, method="Radau", rtol=1e-6, restart=_RESTART):
        """Columns with the names and units of the table `launch`, and the heats in kJ."""
        state = np.array([self.idle, 0, self.idle / self.low * (self.shaft == "driven"), *[0] * 7])
        scales = np.array([*[self.idle] * 5, self.travel, 1, *[1e4] * 3])

        def jacobian(time, state):
            here, steps = np.array(self.rates(time, state)), 1e-9 * scales
            return np.array([self.rates(time, state + s) - here for s in np.diag(steps)]).T / steps

        time, states = [0.0], [state]
        for span in pairwise(np.linspace(0, until, math.ceil(until / restart) + 1)):
            options = {"rtol": rtol, "atol": rtol / 10 * scales, "jac": jacobian}
            rows = np.linspace(*span, math.ceil(min(restart, until) / _RESTART) + 1)[1:]
            solved = solve_ivp(self.rates, span, states[-1], method, rows, **options)
            assert solved.success, solved.message
            time, states = [*time, *rows], [*states, *solved.y.T]
        engine, _, _, wheels, speed, y, distance, *heats = np.transpose(states)
        columns = {"engine_speed": engine / RPM, "speed": speed * self.reach, "travel": 1000 * y}
        columns["wheel_speed"] = wheels / RPM / self.inputs["vehicle"]["final_drive"]
        columns |= dict(
            zip(("clutch_heat", "belt_heat", "tyre_heat"), np.array(heats) / 1000, strict=True)
        )
        return columns | {"time": np.array(time), "distance": distance}
