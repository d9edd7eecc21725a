"""A launch by SciPy's solve_ivp, in SI units. It shares no code with the kernel.

It has the source's four regimes, for a belt clutch that slips only in low gear and nothing else.
"""

import bisect
import math

from scipy.integrate import solve_ivp
from scipy.interpolate import PchipInterpolator

RPM = math.pi / 30


class Reference:
    """`inputs` is a plain table in the documented units; `cam(y)` gives z·z′ in m."""

    def __init__(self, inputs, design, cam=None):
        engine, vehicle, pulleys = inputs["engine"], inputs["vehicle"], inputs["pulleys"]
        self.inputs, self.design, self.cam = inputs, design, cam or self.straight
        self.knots = [row["speed"] * RPM for row in engine["curve"]]
        curve = PchipInterpolator(self.knots, [row["torque"] for row in engine["curve"]])
        self.cubics = curve.c.T.tolist()
        self.throttle = inputs.get("throttle", 100) / 100
        self.reach = vehicle["wheel_radius"] / 1000 / vehicle["final_drive"]
        self.j1 = engine["inertia"]
        self.j2 = vehicle["driven_inertia"] + vehicle["mass"] * self.reach**2
        self.distance = pulleys["centre_distance"] / 1000
        self.d1, self.d2 = (
            pulleys["driver_min_diameter"] / 1e3,
            pulleys["driven_max_diameter"] / 1e3,
        )
        self.nu, self.travel = math.radians(pulleys["groove_half_angle"]), pulleys["travel"] / 1000
        self.length = self.belt(self.d1, self.d2)[0]
        self.low, self.high = self.sheaves(0, 0)[0], self.sheaves(self.travel, 0)[0]
        self.slope, self.cosine = 0.0, math.cos(self.pulleys(0)[3])

    def straight(self, y):
        slope = math.tan(math.radians(self.inputs["cam"]["angle"]))
        return (self.inputs["cam"]["start_radius"] / 1000 + slope * y) * slope

    def full_torque(self, w):
        w = min(max(w, self.knots[0]), self.knots[-1])
        piece = min(bisect.bisect(self.knots, w), len(self.cubics)) - 1
        (a, b, c, d), t = self.cubics[piece], w - self.knots[piece]
        return ((a * t + b) * t + c) * t + d

    def road(self, w):
        vehicle = self.inputs["vehicle"]
        climb = vehicle["rolling_resistance"] * math.cos(self.slope) + math.sin(self.slope)
        air = 0.6125 * vehicle["drag_area"] * (w * self.reach) ** 2
        return (vehicle["mass"] * 9.81 * climb + air) * self.reach

    def belt(self, d1, d2):
        gamma = math.asin((d2 - d1) / (2 * self.distance))
        arcs = (math.pi - 2 * gamma) * d1 / 2 + (math.pi + 2 * gamma) * d2 / 2
        return 2 * self.distance * math.cos(gamma) + arcs, gamma

    def pulleys(self, y):
        """Both diameters, dx/dy, the driver's half angle, and the belt's thrust for each N·m."""
        y = min(max(y, -0.02 * self.travel), 1.02 * self.travel)
        curved, step = self.inputs["pulleys"].get("groove") == "curved", y / math.tan(self.nu)
        d1, d2 = self.d1 + step, self.d2 - step
        for _ in range(4):
            length, gamma = self.belt(d1, d2)
            if curved:
                d1 -= (length - self.length) / (math.pi / 2 - gamma)
            else:
                d2 -= (length - self.length) / (math.pi / 2 + gamma)
        belt, wrap = self.inputs["belt"], math.pi - 2 * gamma
        a, nu1, f = wrap / (2 * math.pi - wrap), self.nu, belt["friction"]
        if curved:
            a, nu1 = 1.0, math.atan(a * math.tan(self.nu))
        elastic = math.sqrt(wrap * math.sin(nu1) / (2 * belt["modulus_ratio"] * f))
        load = elastic * d1 / (belt["width"] / 1000 * d2) + (1 - a) * math.cos(self.nu) / (f * d2)
        return d1, d2, a, nu1, load

    def sheaves(self, y, w1):
        """The ratio, the torque while shifting, and b."""
        design, helix = self.design, self.inputs["helix"]
        d1, d2, a, _, load = self.pulleys(y)
        b = helix["torque_share"] * a / math.tan(math.radians(design["helix_angle"]))
        b /= helix["radius"] / 1000
        x = (self.d2 - d2) * math.tan(self.nu)
        p1 = design["driver_preload"] + design["driver_stiffness"] * 1000 * y
        p2 = design["driven_preload"] + design["driven_stiffness"] * 1000 * x
        thrust = design["flyweight_mass"] * w1**2 * self.cam(y)
        return d2 / d1, (thrust - p1 - a * p2) / (load + b), b

    def clutch(self, w1):
        force = self.design["flyweight_mass"] * w1**2 * self.cam(0) - self.design["driver_preload"]
        return max(self.inputs["clutch"]["friction"] * force * self.d1 / self.cosine, 0)

    def rates(self, regime, state):
        """The rates of ω₁, ω₂, y and distance, and the driven torque."""
        w1, w2, y, _ = state
        drive, road, shift = self.throttle * self.full_torque(w1), self.road(w2), 0.0
        if regime == "shift":
            u, torque, b = self.sheaves(y, w1)
            shift = (w2 - w1 / u) / b
        elif regime in ("stand", "slip"):
            u, torque = self.low, self.low * self.clutch(w1)
        else:
            u = self.low if regime == "low" else self.high
            torque = (self.j2 * drive * u + self.j1 * u**2 * road) / (self.j2 + self.j1 * u**2)
        driven = 0.0 if regime == "stand" else (torque - road) / self.j2
        return [(drive - torque / u) / self.j1, driven, shift, w2 * self.reach], torque

    def exits(self, regime):
        """For each next regime, a function of the state that falls through zero."""

        def surplus(s):
            return self.sheaves(s[2], s[0])[1] - self.rates(regime, s)[1]

        return {
            "stand": {"slip": lambda s: self.road(0) - self.low * self.clutch(s[0])},
            "slip": {"low": lambda s: s[0] - self.low * s[1], "stand": lambda s: s[1] + 1e-9},
            "low": {
                "shift": lambda s: -surplus(s),
                "slip": lambda s: self.low * self.clutch(s[0]) - self.rates(regime, s)[1],
            },
            "shift": {"low": lambda s: s[2] + 1e-9, "high": lambda s: self.travel + 1e-9 - s[2]},
            "high": {"shift": surplus},
        }[regime]

    def enter(self, regime, state):
        if regime not in ("low", "high"):
            return state
        u, y = (self.low, 0.0) if regime == "low" else (self.high, self.travel)
        w2 = (self.j1 * u * state[0] + self.j2 * state[1]) / (self.j1 * u**2 + self.j2)
        return [u * w2, w2, y, state[3]]

    def run(self, method="LSODA", rtol=1e-7, until=None):
        """The times to the targets, and the last state. It ends at the last target, or `until`."""
        inputs, times = self.inputs, {}
        marks = {n: _falls(lambda s, v=v: v - s[1] * self.reach, False)
                 for n, v in enumerate(inputs["target_speeds"])}  # fmt: skip
        marks[len(marks) - 1].terminal = until is None
        if "distance" in inputs:
            marks["distance"] = _falls(lambda s: inputs["distance"] - s[3], False)
        grade, hill = math.atan(inputs.get("grade", 0) / 100), inputs.get("grade_start", 0)
        self.slope = 0.0 if hill else grade
        time, regime, state = 0.0, "stand", [inputs["engine"]["idle_speed"] * RPM, 0.0, 0.0, 0.0]
        for _ in range(200):
            exits = self.exits(regime)
            if passed := [name for name, guard in exits.items() if guard(state) < -1e-7]:
                regime, state = passed[0], self.enter(passed[0], state)
                continue
            events = {name: _falls(guard, True) for name, guard in exits.items()}
            if self.slope != grade:
                events["hill"] = _falls(lambda s: hill - s[3], True)
            events |= marks
            solution = solve_ivp(
                lambda _, s, regime=regime: self.rates(regime, s.tolist())[0],
                (time, until or 600),
                state,
                method,
                events=list(events.values()),
                rtol=rtol,
                atol=[rtol * scale for scale in (100, 100, self.travel, 10)],
            )
            time, state = solution.t[-1], solution.y[:, -1].tolist()
            fired = {n: t[0] for n, t in zip(events, solution.t_events, strict=True) if len(t)}
            times = {n: t for n, t in fired.items() if n in marks} | times
            if "hill" in fired:
                self.slope = grade
            elif following := [name for name in exits if name in fired]:
                regime, state = following[0], self.enter(following[0], state)
            else:
                return times, state
        raise AssertionError("the reference did not finish")


def _falls(function, terminal):
    def event(_, state):
        return function(state)

    event.terminal, event.direction = terminal, -1
    return event
