"""The 55 test cases for equation solvers of Moré, Garbow and Hillstrom (1981).

"Testing unconstrained optimization software" gives the functions and starts. Each is written once,
in operators alone, so that it gives formulas for `Text` arguments and numbers for floats.
"""

import math


class Text:
    def __init__(self, text):
        self.text = text

    def __str__(self):
        return self.text

    def __neg__(self):
        return Text(f"(0-{self})")


for _name, _sign in {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "pow": "^"}.items():
    setattr(Text, f"__{_name}__", lambda a, b, sign=_sign: Text(f"({a}{sign}{_spelt(b)})"))
    setattr(Text, f"__r{_name}__", lambda a, b, sign=_sign: Text(f"({_spelt(b)}{sign}{a})"))


def _spelt(value):
    return value if isinstance(value, Text) else f"({value!r})".upper()


def _call(name, x):
    return Text(f"{name.upper()}({x})") if isinstance(x, Text) else getattr(math, name)(x)


def rosenbrock(x):
    return [1 - x[0], 10 * (x[1] - x[0] ** 2)]


def powell_singular(x):
    a, b, c, d = x
    return [a + 10 * b, 5**0.5 * (c - d), (b - 2 * c) ** 2, 10**0.5 * (a - d) ** 2]


def powell_badly_scaled(x):
    return [1e4 * x[0] * x[1] - 1, _call("exp", -x[0]) + _call("exp", -x[1]) - 1.0001]


def wood(x):
    a, b, c, d = x
    return [
        -200 * a * (b - a**2) - (1 - a),
        200 * (b - a**2) + 20.2 * (b - 1) + 19.8 * (d - 1),
        -180 * c * (d - c**2) - (1 - c),
        180 * (d - c**2) + 20.2 * (d - 1) + 19.8 * (b - 1),
    ]


def helical_valley(x):
    a, b, c = x
    half = Text(f"IF({a}<0,0.5,0)") if isinstance(a, Text) else 0.5 * (a < 0)
    turn = _call("atan", b / a) / (2 * math.pi) + half
    return [10 * (c - 10 * turn), 10 * (_call("sqrt", a**2 + b**2) - 1), c]


def watson(x):
    f = [0] * len(x)
    for t in (i / 29 for i in range(1, 30)):
        level = sum(each * t**j for j, each in enumerate(x))
        miss = sum(j * each * t ** (j - 1) for j, each in enumerate(x) if j) - level**2 - 1
        f = [each + t ** (k - 1) * (k - 2 * t * level) * miss for k, each in enumerate(f)]
    miss = x[1] - x[0] ** 2 - 1
    return [f[0] + x[0] * (1 - 2 * miss), f[1] + miss, *f[2:]]


def chebyquad(x):
    rows = [[1] * len(x), [2 * each - 1 for each in x]]
    while len(rows) <= len(x):
        rows.append([2 * y * b - a for y, a, b in zip(rows[1], *rows[-2:], strict=True)])
    return [sum(rows[i]) / len(x) + (0 if i % 2 else 1 / (i * i - 1)) for i in range(1, len(rows))]


def brown(x):
    return [*(each + sum(x) - (len(x) + 1) for each in x[:-1]), math.prod(x) - 1]


def boundary_value(x):
    h, y = 1 / (len(x) + 1), [0, *x, 0]
    cubes = [(y[k] + k * h + 1) ** 3 * h * h / 2 for k in range(1, len(x) + 1)]
    return [2 * y[k] - y[k - 1] - y[k + 1] + cube for k, cube in enumerate(cubes, 1)]


def integral_equation(x):
    times = [k / (len(x) + 1) for k in range(1, len(x) + 1)]
    cubes = [(each + t + 1) ** 3 for each, t in zip(x, times, strict=True)]
    return [
        each
        + times[0]
        / 2
        * sum(min(s, t) * (1 - max(s, t)) * c for s, c in zip(times, cubes, strict=True))
        for each, t in zip(x, times, strict=True)
    ]


def trigonometric(x):
    cosines = [_call("cos", each) for each in x]
    return [
        len(x) + k - _call("sin", each) - sum(cosines) - k * cosines[k - 1]
        for k, each in enumerate(x, 1)
    ]


def variably_dimensioned(x):
    total = sum(j * (each - 1) for j, each in enumerate(x, 1))
    return [each - 1 + k * total * (1 + 2 * total**2) for k, each in enumerate(x, 1)]


def broyden_tridiagonal(x):
    y = [0, *x, 0]
    return [(3 - 2 * y[k]) * y[k] - y[k - 1] - 2 * y[k + 1] + 1 for k in range(1, len(x) + 1)]


def broyden_banded(x):
    return [
        each * (2 + 5 * each**2)
        + 1
        - sum(y * (1 + y) for j, y in enumerate(x) if k - 5 <= j <= k + 1 and j != k)
        for k, each in enumerate(x)
    ]


def _parabola(n):
    return [j / (n + 1) * (j / (n + 1) - 1) for j in range(1, n + 1)]


def _spread(n):
    return [j / (n + 1) for j in range(1, n + 1)]


_PROBLEMS = [
    (rosenbrock, [-1.2, 1], 3),
    (powell_singular, [3, -1, 0, 1], 3),
    (powell_badly_scaled, [0, 1], 2),
    (wood, [-3, -1, -3, -1], 3),
    (helical_valley, [-1, 0, 0], 3),
    *((watson, [0] * n, 2) for n in (6, 9)),
    *((chebyquad, _spread(n), 3 if n < 8 else 1) for n in range(5, 10)),
    *((brown, [0.5] * n, 3 if n == 10 else 1) for n in (10, 30, 40)),
    (boundary_value, _parabola(10), 3),
    *((integral_equation, _parabola(n), 3) for n in (1, 10)),
    (trigonometric, [0.1] * 10, 3),
    (variably_dimensioned, [1 - j / 10 for j in range(1, 11)], 3),
    (broyden_tridiagonal, [-1] * 10, 3),
    (broyden_banded, [-1] * 10, 3),
]
CASES = {
    f"{function.__name__} {len(start)} x{factor}": (
        function,
        [factor * each if any(start) or factor == 1 else factor for each in start],
    )
    for function, start, tries in _PROBLEMS
    for factor in (1, 10, 100)[:tries]
}
WITHOUT_ROOT = "chebyquad 8 x1"
