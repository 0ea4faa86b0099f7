"""Error against time for every method, on the L-shape: the lowest eigenvalue, and a source problem.

Usage: methods.py COMMAND PICTURE.svg, where COMMAND is the built maxwell2d. Prints the finest run
of each method as a Markdown table, and draws all runs through gnuplot.
"""
import json
import subprocess
import sys

LOWEST = 1.475621823974
SOURCE = ["--omega2", "-1", "--fx", "1+y", "--fy", "1+x^2"]
GRIDS = [["--n", str(n)] for n in (8, 16, 32)]
METHODS = {
    "auto": [["--n", "1", "--tol", f"1e-{digits}"] for digits in (2, 4, 6, 8)],
    "nedelec --order 1": [["--n", str(n)] for n in (32, 64, 128)],
    "nedelec --order 3": GRIDS,
    "hodge --order 3": GRIDS,
    "gauss --element nedelec2 --order 1": GRIDS,
    "mixed-h1 --element cp2": GRIDS,
    "lagrange --order 2": GRIDS,
    "predictor-corrector --order 1": GRIDS,
}
COLOURS = ["000000", "009e73", "0072b2", "56b4e9", "e69f00", "cc79a7", "d55e00", "777777"]
Point = tuple[float, float, int]  # seconds, relative error, unknowns


def run(command: str, arguments: list[str], key: str) -> tuple[float, float, int]:
    output = subprocess.run([command, *arguments, "--json", "--no-singular", "--quiet"],
                            check=True, capture_output=True, text=True).stdout
    report = json.loads(output)
    value = report[key][0] if key == "eigenvalues" else report[key]
    return report["seconds"]["total"], value, report["unknowns"]


def measure(command: str, problem: list[str], key: str, exact: float) -> dict[str, list[Point]]:
    curves: dict[str, list[Point]] = {}
    for method, levels in METHODS.items():
        if key == "eigenvalues" and method.startswith("predictor"):
            continue
        # A source problem's norm has twice the digits of its field.
        for level in levels[:2] if method == "auto" and key != "eigenvalues" else levels:
            seconds, value, unknowns = run(
                command, [*problem, "--method", *method.split(), *level], key)
            curves.setdefault(method, []).append((seconds, abs(value / exact - 1), unknowns))
    return curves


def panel(title: str, curves: dict[str, list[Point]]) -> str:
    styles = [f"'-' with linespoints linetype {list(METHODS).index(name) + 1} title '{name}'"
              for name in curves]
    rows = ["".join(f"{seconds} {error}\n" for seconds, error, _ in points) + "e\n"
            for points in curves.values()]
    return f"set title '{title}'\nplot {', '.join(styles)}\n{''.join(rows)}"


def cell(points: list[Point] | None) -> str:
    return "{1:.0e} | {0:.2f} | {2:,}".format(*points[-1]) if points else "- | - | -"


def main(command: str, picture: str) -> None:
    solve = ["solve", "lshape", *SOURCE]
    _, norm, _ = run(command, [*solve, "--n", "1", "--tol", "1e-6"], "norm_l2")
    modes = measure(command, ["eigen", "lshape", "--count", "1"], "eigenvalues", LOWEST)
    fields = measure(command, solve, "norm_l2", norm)
    print("| Method | Mode: error | Seconds | Unknowns | Source: error | Seconds | Unknowns |")
    print("|---|---|---|---|---|---|---|")
    for method in METHODS:
        print(f"| `{method}` | {cell(modes.get(method))} | {cell(fields.get(method))} |")
    styles = "".join(f"set linetype {k} linecolor '#{colour}' linewidth 1.5 pointtype {k + 3}\n"
                     for k, colour in enumerate(COLOURS, 1))
    script = ("set terminal svg size 1000,500 background 'white' noenhanced\n" + styles +
              "set logscale xy; set format y '%.0e'; set grid; unset key; set xrange [0.03:5]\n"
              "set xlabel 'seconds'; set ylabel 'relative error'\n"
              "set multiplot layout 1,2 margins 0.09, 0.98, 0.3, 0.92 spacing 0.1\n"
              + panel("lowest eigenvalue", modes)
              + "set key at screen 0.5, 0.02 center bottom maxrows 4 Left reverse\n"
              + panel("L2 norm of a solution", fields)
              + "unset multiplot\n")
    with open(picture, "w") as file:
        subprocess.run(["gnuplot"], input=script, stdout=file, text=True, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
