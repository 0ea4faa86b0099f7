"""Exact equations for the modes of slabs, disks and fibres in open surroundings."""

import numpy as np
from scipy import optimize, special


def root_near(function, guess):
    """The root that the secant method reaches from the guess, or NaN."""
    with np.errstate(all="ignore"):
        root, report = optimize.newton(function, complex(guess), x1=guess * (1 + 1e-7), tol=1e-300,
                                       rtol=1e-14, maxiter=60, full_output=True, disp=False)
        step = 1e-6 * root
        size = abs(function(root) / (function(root + step) - function(root)))
    return root if size < 1e-6 else complex("nan")


def outgoing(square):
    """The root of a wave that leaves or decays."""
    root = np.sqrt(complex(square))
    return root if root.real + root.imag > 0 else -root


def stack(k, eps, widths, magnetic):
    """For the index of a mode of slabs between two half-spaces. `magnetic` has H along them."""
    def function(n):
        q = [k * outgoing(e - n * n) for e in eps]
        weight = [e if magnetic else 1 for e in eps]
        value, flux = 1, -1j * q[0] / weight[0]
        for wave, w, width in zip(q[1:], weight[1:], widths):
            c, s = np.cos(wave * width), np.sin(wave * width)
            value, flux = c * value + s * w / wave * flux, c * flux - s * wave / w * value
        return flux - 1j * q[-1] / weight[-1] * value
    return function


def disk(eps, order, axial):
    """For omega of a resonance of the unit disk, with E along the axis or H."""
    n = np.sqrt(complex(eps))

    def function(omega):
        return (special.jvp(order, n * omega) * (n if axial else 1 / n)
                - special.jv(order, n * omega) * special.h1vp(order, omega)
                / special.hankel1(order, omega))
    return function


def fibre(k, core, cladding, order):
    """For the index of a mode of a core of radius 1."""
    def function(n):
        u, v = k * np.sqrt(core - n * n + 0j), k * outgoing(cladding - n * n)
        inner = special.jvp(order, u) / (u * special.jv(order, u))
        outer = special.h1vp(order, v) / (v * special.hankel1(order, v))
        return ((inner - outer) * (core * inner - cladding * outer)
                - (order * n * (1 / u ** 2 - 1 / v ** 2)) ** 2)
    return function
