"""Smooth problems of Hock & Schittkowski, Test Examples for Nonlinear Programming Codes (1981).

A variable that has no bounds there has a wide range here.
"""

from numpy import cos, log, sin, sqrt

from benchmarks.published.statement import published


@published(306.5, (-5, 0.5), (-5, 5))
def hs15(a, b):
    return 100 * (b - a**2) ** 2 + (1 - a) ** 2, [a * b - 1, a + b**2], []


@published(-1, *[(-10, 10)] * 4)
def hs39(a, b, c, d):
    return -a, [], [b - a**3 - c**2, a**2 - b - d**2]


@published(-0.25, *[(-5, 5)] * 4)
def hs40(a, b, c, d):
    return -a * b * c * d, [], [a**3 + b**2 - 1, a**2 * d - c, d**2 - b]


@published(-3.456, *[(-10, 10)] * 7)
def hs56(a, b, c, d, e, f, g):
    equalities = [x - 4.2 * sin(y) ** 2 for x, y in ((a, d), (b, e), (c, f))]
    return -a * b * c, [], [*equalities, a + 2 * b + 2 * c - 7.2 * sin(g) ** 2]


@published(-143.6461422, *[(-20, 20)] * 3)
def hs61(a, b, c):
    cost = 4 * a**2 + 2 * b**2 + 2 * c**2 - 33 * a + 16 * b - 24 * c
    return cost, [], [3 * a - 2 * b**2 - 7, 4 * a - c**2 - 11]


@published(6299.842428, *[(1e-5, 1e4)] * 3)
def hs64(a, b, c):
    cost = 5 * a + 50_000 / a + 20 * b + 72_000 / b + 10 * c + 144_000 / c
    return cost, [1 - 4 / a - 32 / b - 120 / c], []


@published(17.0140173, *[(1, 5)] * 4)
def hs71(a, b, c, d):
    return a * d * (a + b + c) + c, [a * b * c * d - 25], [a**2 + b**2 + c**2 + d**2 - 40]


@published(727.67937, *[(0.001, top * 1e5) for top in (4, 3, 2, 1)])
def hs72(a, b, c, d):
    first = 0.0401 - 4 / a - 2.25 / b - 1 / c - 0.25 / d
    return 1 + a + b + c + d, [first, 0.010085 - 0.16 / a - 0.36 / b - 0.64 / c - 0.64 / d], []


@published(0.24150513, *[(-10, 10)] * 5)
def hs77(a, b, c, d, e):
    cost = (a - 1) ** 2 + (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6
    return cost, [], [a**2 * d + sin(d - e) - 2 * sqrt(2), b + c**4 * d**2 - 8 - sqrt(2)]


@published(-2.91970041, *[(-5, 5)] * 5, band=1e-5)
def hs78_thin(a, b, c, d, e):
    sphere = a**2 + b**2 + c**2 + d**2 + e**2 - 10
    return a * b * c * d * e, [], [sphere, b * c - 5 * d * e, a**3 + b**3 + 1]


@published(135.075961, *[(0, 20)] * 6)
def hs93(a, b, c, d, e, f):
    p, q = a * d * (a + b + c), b * c * (a + 1.57 * b + d)
    cost = (0.0204 + 0.0607 * e**2) * p + (0.0187 + 0.0437 * f**2) * q
    room = 1 - 0.00062 * e**2 * p - 0.00058 * f**2 * q
    return cost, [0.001 * a * b * c * d * e * f - 2.07, room], []


@published(3.1358091, *[(0, top) for top in (0.31, 0.046, 0.068, 0.042, 0.028, 0.0134)])
def hs97(a, b, c, d, e, f):
    first = 17.1 * a + 38.2 * b + 204.2 * c + 212.3 * d + 623.4 * e + 1495.5 * f
    first -= 169 * a * c + 3580 * c * e + 3810 * d * e + 18_500 * d * f + 24_300 * e * f
    second = 17.9 * a + 36.8 * b + 113.9 * c + 169.7 * d + 337.8 * e + 1385.2 * f
    second -= 139 * a * c + 2450 * d * e + 16_600 * d * f + 17_200 * e * f
    third = -273 * b - 70 * d - 819 * e + 26_000 * d * e
    fourth = 159.9 * a - 311 * b + 587 * d + 391 * e + 2198 * f - 14_000 * a * f
    cost = 4.3 * a + 31.8 * b + 63.3 * c + 15.8 * d + 68.5 * e + 4.7 * f
    return cost, [first - 32.97, second - 25.12, third + 29.08, fourth + 78.02], []


@published(3.9511634396, *[(0.1, 10)] * 8)
def hs104(a, b, c, d, e, f, g, h):
    cost = 0.4 * (a / g) ** 0.67 + 0.4 * (b / h) ** 0.67 + 10 - a - b
    limits = [1 - 0.0588 * e * g - 0.1 * a, 1 - 0.0588 * f * h - 0.1 * a - 0.1 * b]
    for x, y, z in ((c, e, g), (d, f, h)):
        limits.append(1 - 4 * x / y - 2 / (x**0.71 * y) - 0.0588 * z / x**1.3)
    return cost, [*limits, cost - 1, 4.2 - cost], []


@published(5055.011803, *[(0, 5)] * 2, *[(-5, 5)] * 2, *[(0.90909, 1.0909)] * 3, *[(-3, 3)] * 2)
def hs107(p1, p2, q1, q2, u, v, w, a, b):
    c, d = 48.4 / 50.176 * sin(0.25), 48.4 / 50.176 * cos(0.25)

    def real(angle):
        return d * sin(angle) + c * cos(angle)

    def reactive(angle):
        return c * sin(angle) - d * cos(angle)

    balances = [
        0.4 - p1 + 2 * c * u**2 - u * v * real(a) - u * w * real(b),
        0.4 - p2 + 2 * c * v**2 - u * v * real(-a) - v * w * real(b - a),
        0.8 + 2 * c * w**2 - u * w * real(-b) - v * w * real(a - b),
        0.2 - q1 + 2 * d * u**2 + u * v * reactive(a) + u * w * reactive(b),
        0.2 - q2 + 2 * d * v**2 + u * v * reactive(-a) + v * w * reactive(b - a),
        -0.337 + 2 * d * w**2 + u * w * reactive(-b) + v * w * reactive(a - b),
    ]
    return 3000 * p1 + 1000 * p1**3 + 2000 * p2 + 666.667 * p2**3, [], balances


@published(
    -1768.80696,
    *[(1e-5, top) for top in (2000, 16_000, 120, 5000, 2000)],
    *[(85, 93), (90, 95), (3, 12), (1.2, 4), (145, 162)],
)
def hs114(a, b, c, d, e, f, g, h, i, j):
    regressions = [
        (35.82 - 0.222 * j, i, 0.9),
        (3 * g - 133, j, 0.99),
        (a * (1.12 + 0.13167 * h - 0.00667 * h**2), d, 0.99),
        (57.425 + 1.098 * h - 0.038 * h**2 + 0.325 * f, g, 0.99),
    ]
    limits = [side for fit, x, near in regressions for side in (fit - near * x, x / near - fit)]
    balances = [1.22 * d - a - e, 98_000 * c / (d * i + 1000 * c) - f, (b + e) / a - h]
    return 5.04 * a + 0.035 * b + 10 * c + 3.36 * e - 0.063 * d * g, limits, balances


@published(
    97.5875096,
    *[(0.1, 1)] * 3,
    *[(1e-4, 0.1), (0.1, 0.9), (0.1, 0.9), (0.1, 1000), (0.1, 1000), (500, 1000), (0.1, 500)],
    *[(1, 150), (1e-4, 150), (1e-4, 150)],
)
def hs116(a, b, c, d, e, f, g, h, i, j, k, m, n):
    cost = k + m + n
    limits = [c - b, b - a, 1 - 0.002 * (g - h), cost - 50, 250 - cost]
    for area, flow, fed, out in ((n, j, c, f), (m, i, b, e), (k, h, a, d)):
        limits.append(area - 1.262626 * flow + 1.231059 * fed * flow)
        limits.append(out - 0.03475 * fed - 0.975 * fed * out + 0.00975 * fed**2)
    limits += [
        e * g - a * h - d * g + d * h,
        1 - 0.002 * (b * i + e * h - a * h - f * i) - e - f,
        b * i - c * j - f * i - 500 * b + 500 * f + b * j,
        b - 0.9 - 0.002 * (b * j - c * j),
    ]
    return cost, limits, []


@published(-26272.51448, *[(0, 1)] * 3)
def hs62(a, b, c):
    shares = 255 * log((a + b + c + 0.03) / (0.09 * a + b + c + 0.03))
    shares += 280 * log((b + c + 0.03) / (0.07 * b + c + 0.03))
    return -32.174 * (shares + 290 * log((c + 0.03) / (0.13 * c + 0.03))), [], [a + b + c - 1]
