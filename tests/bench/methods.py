"""Error against time for every method, on the L-shape: the lowest eigenvalue, and a source problem.

Usage: methods.py COMMAND PICTURE.svg, where COMMAND is the built maxwell2d. Prints the finest run
of each method as a Markdown table, and draws all runs through gnuplot.
"""
import json
import subprocess
import sys

LOWEST = 1.475621823974
SOURCE = ["--omega2", "-1", "--fx", "1+y", "--fy", "1+x^2"]
GRIDS = [["--n", str(n)] for n in (4, 8, 16, 32)]
METHODS = {
    "auto": [["--n", "1", "--tol", f"1e-{digits}"] for digits in (2, 4, 6, 8)],
    "nedelec --order 1": GRIDS,
    "nedelec --order 3": GRIDS,
    "hodge --order 3": GRIDS,
    "gauss --element nedelec2 --order 1": GRIDS,
    "mixed-h1 --element cp2": GRIDS,
    "lagrange --order 2": GRIDS,
    "predictor-corrector --order 1": GRIDS,
}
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
    script = ("set terminal svg size 1000,560 background 'white' noenhanced\n"
              "set logscale xy; set format y '%.0e'; set grid; set key below maxrows 4\n"
              "set xlabel 'seconds'; set ylabel 'relative error'; set multiplot layout 1,2\n"
              + panel("lowest eigenvalue", modes) + panel("L2 norm of a solution", fields)
              + "unset multiplot\n")
    with open(picture, "w") as file:
        subprocess.run(["gnuplot"], input=script, stdout=file, text=True, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
