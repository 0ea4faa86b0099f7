"""Lossy walls and transmission lines, from geometry and tolerance alone.

Values with many digits are roots of exact equations or conformal maps, solved with 30 digits.
"""

import csv
import json
import os
import unittest

import numpy as np
import scipy.linalg
import scipy.special

from support import COMMAND, JobTest

try:
    np.complex = complex  # Debian 12's scikit-rf is older than its NumPy, which dropped this name.
    import skrf
    from skrf.media import DistributedCircuit
except ImportError:
    skrf = None

Z0, LIGHT, COPPER = 376.730313668, 299792458, 5.8e7
MU0 = Z0 / LIGHT
AXIAL = " --polarisation out-of-plane"
WALLS = " --unit mm --conductivity 5.8e7"
WR90 = "half_filled.geo --set width=22.86 --set lower=5.08 --set upper=5.08"
COAX = "modes coax.geo --eps gap=2.25 --unit mm "
SOLID = (COAX + "--set solid=1 --pmc boundary --conductivity wire=5.8e7 --conductivity tube=5.8e7 "
         "--line wire ")
BOARD = "modes traces.geo --eps substrate=3.66 --loss-tangent substrate=0.004 --set box=8" + WALLS
THREE = ("modes strips.geo --set count=3 --set width=0.6 --set pitch=0.9 --set side=4 --unit mm "
         "--eps below=4 --line strip1 --line strip2 --line strip3 ")


def circle(radius):
    return f"fibre.geo --set radius={radius / 2} --set window={radius}"


def pairs(values):
    return np.array([complex(*value) for value in values])


def circuit(report):
    """The series impedance and the shunt admittance per metre, for exp(+j omega t)."""
    omega = 2 * np.pi * report["frequency_hz"]
    m = {key: np.array(matrix) for key, matrix in report["rlgc"].items()}
    return m["r"] + 1j * omega * m["l"], m["g"] + 1j * omega * m["c"]


def solid_coax_impedance(hertz, a=0.5e-3, b=1.75e-3, c=2e-3):
    """Per metre and for exp(+j omega t), by Schelkunoff, Bell Syst. Tech. J. 13 (1934)."""
    i, k, gamma = scipy.special.iv, scipy.special.kv, np.sqrt(2j * np.pi * hertz * MU0 * COPPER)
    wire = i(0, gamma * a) / i(1, gamma * a) / a
    tube = ((i(0, gamma * b) * k(1, gamma * c) + k(0, gamma * b) * i(1, gamma * c))
            / (i(1, gamma * c) * k(1, gamma * b) - i(1, gamma * b) * k(1, gamma * c)) / b)
    return gamma / (2 * np.pi * COPPER) * (wire + tube) + 1j * hertz * MU0 * np.log(b / a)


class Table(JobTest):
    def holds(self, line, *right, known=1e-12):
        report = self.report(f"{line} --tol 1e-6 --loss-tol 1e-4")
        found = pairs(report.get("n_eff") or report["omega"])
        for k, exact in enumerate(right):
            error, loss_error = report["error_estimates"][k], report["loss_error_estimates"][k]
            self.assertLessEqual(error, 1e-6, line)
            self.assert_close([found[k]], [exact], error + known)
            self.assertLessEqual(loss_error, 1.001e-4 * abs(exact.imag), line)
            self.assertLessEqual(abs(found[k].imag - exact.imag), loss_error + known, line)
        return report

    def has_impedances(self, report, *right, key="impedance", known=1e-9):
        for found, error, exact in zip(pairs(report[key]), report[key + "_error_estimates"], right):
            self.assertLessEqual(error, 1e-6)
            self.assert_close([found], [exact], error + known)
        self.assertEqual(len(report[key]), len(right))

    def test_copper_pipes(self):
        # The first by two other codes.
        self.holds(f"modes {WR90} --frequency 10GHz" + WALLS, 0.755068876651 + 5.95322398e-5j)
        self.holds(f"modes {circle(12)} --frequency 10GHz --count 2" + WALLS,
                   *[0.681260528510 + 3.857256557e-5j] * 2)

    def test_a_copper_coax(self):
        line = COAX + "--frequency 1GHz --conductivity 5.8e7 --line centre"
        self.holds(line, 1.501608579251 + 1.606858766e-3j)
        report = self.holds(line + " --loss-tangent gap=2e-4", 1.501608426073 + 1.757019631e-3j)
        self.has_impedances(report, 50.12952362 + 0.04863023j)
        for key, exact, share in (("r", 3.376450639, 1e-4), ("l", 2.510898043e-7, 1e-6),
                                  ("g", 1.255603057e-4, 1e-4), ("c", 9.991771654e-11, 1e-6)):
            self.assert_close(report["rlgc"][key][0], [exact],
                              min(report["rlgc_error_estimates"][key] / exact + 1e-9, share))

    def test_copper_cavities(self):
        for shape, omega, q in ((WR90 + AXIAL, 0.338360242357, 10752.80909),
                                (WR90, 0.137417074456, 6591.10231),
                                (circle(10) + AXIAL, 0.240475137587, 16208.49445),
                                (circle(10), 0.184109171342, 9999.13274)):
            self.holds(f"eigen {shape} --count 1" + WALLS, omega * (1 - 0.5j / q), known=4e-12)

    def test_perfect_lines(self):
        strips = "modes strips.geo --wavelength 1e6 --line strip1 "
        self.has_impedances(self.report(COAX + "--frequency 1MHz --line centre"), 50.0758519763)
        self.has_impedances(self.report(strips), 100.432450785)
        report = self.report(strips + "--set count=2 --line strip2")
        even, odd = 114.768173719, 83.522980132
        self.has_impedances(report, even, odd)
        pair = report["pair_impedances"]
        self.assert_close(pairs(pair[key] for key in ("even", "odd", "common", "differential")),
                          [even, odd, even / 2, 2 * odd], pair["error_estimate"])
        report = self.report(strips + "--set width=0.5 --set side=6 --set grounds=0.5 "
                             "--pec grounds --eps below=9.8")
        self.has_impedances(report, 47.841829249)
        self.assert_close(report["eps_eff"], [5.4], 2e-6)

    def test_the_estimates_hold_at_a_tight_tolerance_too(self):
        line = ("modes strips.geo --set count=2 --set side=4 --set width=0.58 --set pitch=0.94 "
                "--line strip1 --line strip2 --unit mm --frequency 100MHz --eps below=3 "
                "--conductivity below=0.3 --tol ")
        trial, reference = self.report(line + "1e-6"), self.report(line + "1e-8")
        self.assertLess(abs(trial["rlgc"]["l"][0][0] - reference["rlgc"]["l"][0][0]),
                        trial["rlgc_error_estimates"]["l"])

    def test_voltages(self):
        report = self.report(COAX + "--frequency 1GHz --line centre --path 0,0,0.7,0.8,-3,1")
        for key in "impedance_pv", "impedance_vi":
            self.has_impedances(report, 50.0758519763, key=key)
        self.assert_close(np.abs(pairs(report["voltage"])), [np.sqrt(2 * 50.0758519763)], 1e-6)
        report = self.report(f"modes {WR90} --wavelength 30 --path 0,-5.08,0,5.08")
        self.assertNotIn("impedance", report)
        self.has_impedances(report, 2 * 10.16 / 22.86 * Z0 / np.sqrt(1 - (15 / 22.86) ** 2),
                            key="impedance_pv")

    def test_the_three_definitions_part_in_a_dispersive_microstrip(self):
        # By another code.
        report = self.report("modes microstrip.geo --eps substrate=8.875 --line strip --unit mm "
                             "--frequency 10GHz --path 0,1.27,0,0 --tol 1e-5")
        self.assert_close([report[key][0][0] for key in ("impedance", "impedance_pv",
                                                         "impedance_vi")],
                          [54.01, 62.89, 58.28], 1e-4)


class Lines(JobTest):
    def test_one_inner_conductor_has_its_impedance_unasked(self):
        report = self.report(COAX + "--frequency 40GHz --count 2")
        self.assert_close(pairs(report["impedance"][:1]), [50.0758519763],
                          report["impedance_error_estimates"][0])
        self.assertIsNone(report["impedance"][1])  # TE11 has no net current
        self.assertNotIn("rlgc", report)
        self.assertNotIn("impedance", self.report("modes square --wavelength 1"))

    def test_matrices_are_symmetric_passive_and_have_the_modes(self):
        for report in self.report(THREE + "--conductivity boundary=1e6 --loss-tangent below=0.02 "
                                  "--frequency 2GHz:20GHz:2 --tol 1e-5")["sweep"]:
            for matrix in map(np.array, report["rlgc"].values()):
                self.assertTrue(np.array_equal(matrix, matrix.T))
                self.assertGreater(np.linalg.eigvalsh(matrix)[0], 0)
            series, shunt = circuit(report)
            betas = np.sort_complex(np.sqrt(-np.linalg.eigvals(series @ shunt)).conj())
            self.assert_close(betas, np.sort_complex(1e3 * pairs(report["beta"])), 1e-7)

    def test_static_matrices_are_those_of_the_capacitances(self):
        filled, empty = (self.report(THREE + f"--frequency 1MHz --tol 1e-5 {more}")["rlgc"]
                         for more in ("", "--eps 1"))
        np.testing.assert_allclose(filled["c"], 2.5 * np.array(empty["c"]), atol=1e-15)
        np.testing.assert_allclose(np.array(filled["l"]) @ empty["c"] * LIGHT ** 2, np.eye(3),
                                   atol=2e-5)
        self.assertEqual(filled["r"] + filled["g"], [[0] * 3] * 6)

    def test_conductors_that_are_no_lines_are_grounded(self):
        line = "modes strips.geo --set count=2 --unit mm --frequency 1MHz --eps below=3 --tol 1e-5 "
        both = self.report(line + "--line strip1 --line strip2")["rlgc"]
        one = self.report(line + "--line strip2 --pec strip1")
        self.assertEqual(len(one["n_eff"]), 1)
        self.assert_close([one["rlgc"]["c"][0][0], 1 / one["rlgc"]["l"][0][0]],
                          [both["c"][1][1], np.linalg.inv(both["l"])[1, 1]], 2e-5)
        outer = self.report(COAX + "--frequency 1GHz --line shield")
        self.assert_close(pairs(outer["impedance"]), [50.0758519763], 1e-6)

    def test_grounds_that_do_not_touch_are_tied_in_the_lines_impedance(self):
        line = ("modes strips.geo --set count=3 --set pitch=1.2 --eps below=9.8 --line strip2 "
                "--pec strip1 --pec strip3 --unit mm --frequency 1MHz --tol 1e-5")
        report = self.report(line)
        inductance, capacitance = report["rlgc"]["l"][0][0], report["rlgc"]["c"][0][0]
        self.assert_close(pairs(report["line_impedances"]), [np.sqrt(inductance / capacitance)],
                          1e-9)
        self.assert_close(pairs(report["line_n_eff"]), [np.sqrt(5.4)], 1e-5)
        done = self.call(line)
        self.assertIn("own impedance", done.stdout)
        self.assertIn("grounded or in parallel", done.stderr)

    def test_an_inductance_that_resistance_drowns_is_not_passed_off(self):
        line = SOLID + "--tol 1e-4 --frequency "
        self.assertIn("outweighs omega L", self.call(line + "1Hz").stderr)
        report = self.report(line + "1kHz")
        self.assertLess(report["rlgc_error_estimates"]["l"], 1e-4 * report["rlgc"]["l"][0][0])

    def test_a_thin_wire_is_a_line_of_r_and_c(self):
        line = ("modes chip.geo --unit um --eps silicon=11.9 --eps oxide=4.1 --line wire "
                "--conductivity wire=3.5e7 --frequency 10kHz --tol 1e-4 ")
        for more in "--loss-tangent 1e-3", "--conductivity silicon=10":
            report = self.report(line + more)
            self.assert_close(report["rlgc"]["r"][0], [1 / 3.5e7 / 20e-12], 1e-4)
            self.assertEqual(report["kind"], ["propagating"])
        done = self.call(line.replace("10kHz", "30Hz") + "--json")
        self.assertIn("rounding", done.stderr)
        report = json.loads(done.stdout)
        self.assertLess(abs(report["rlgc"]["r"][0][0] - 1 / 3.5e7 / 20e-12),
                        report["rlgc_error_estimates"]["r"])
        self.refuses(line + "--count 2", 1, "so low a frequency")
        sweep = self.report(line.replace("10kHz --tol 1e-4", "1MHz:3MHz:3 --order 2"))["sweep"]
        self.assert_close([step["rlgc"]["r"][0][0] for step in sweep],
                          [1 / 3.5e7 / 20e-12] * 3, 1e-4)

    def test_the_lines_mode_is_found_behind_those_of_the_planes(self):
        line = ("modes strips.geo --set width=0.3 --set side=3 --set grounds=0.3 --pec grounds "
                "--eps below=9.8 --line strip1 --unit mm --frequency 25GHz --tol 1e-4")
        one, five = self.report(line), self.report(line + " --count 5")
        self.assertGreater(one["impedance"][0][0], 1000)
        self.assert_close(pairs(one["line_n_eff"]), pairs(five["n_eff"][2:3]), 2e-4)
        self.assert_close(pairs(one["line_impedances"]), pairs(five["impedance"][2:3]), 2e-4)

    def test_an_open_microstrip_does_not_depend_on_its_window(self):
        narrow, wide = (self.report(f"{BOARD} --set box={box} --line trace1 --frequency 20GHz "
                                    "--open left --open right --open top --tol 1e-4")
                        for box in (4, 8))
        self.assert_close(pairs(narrow["n_eff"]), pairs(wide["n_eff"]), 1e-5)
        self.assert_close(pairs(narrow["impedance"]), pairs(wide["impedance"]), 1e-4)

    def test_meshed_copper_follows_the_skin_effect_down_to_direct_current(self):
        sweep = self.report(SOLID + "--frequency 100Hz:1MHz:3 --tol 1e-5")["sweep"]
        for report in sweep:
            series = circuit(report)[0][0, 0]
            exact = solid_coax_impedance(report["frequency_hz"])
            self.assert_close([series.real, series.imag], [exact.real, exact.imag], 1e-4)
        areas = np.pi * np.array([0.5 ** 2, 2 ** 2 - 1.75 ** 2]) * 1e-6
        self.assert_close(sweep[0]["rlgc"]["r"][0], [sum(1 / (COPPER * areas))], 1e-5)
        self.assert_close([share["shares"][0] for share in sweep[0]["loss_shares"]],
                          1 / areas / sum(1 / areas), 1e-4)

    def test_meshed_copper_agrees_with_the_wall_model(self):
        solid = self.report(SOLID + "--frequency 1GHz --tol 1e-4 --loss-tol 1e-4")
        self.assert_close([solid["n_eff"][0][1]], [1.60926e-3], 1e-4)  # by Bessel functions
        self.assert_close([solid["n_eff"][0][1]], [1.606858766e-3], 2e-3)

    def test_a_sweep_has_the_single_solves_and_their_slope(self):
        line = BOARD + " --conductivity substrate=0.01 --line trace1 --tol 1e-5 --frequency "
        sweep = self.report(line + "4GHz:10GHz:13")["sweep"]
        alone = self.report(line + "9.5GHz")
        for key in "n_eff", "impedance":
            self.assert_close(pairs(sweep[-2][key]), pairs(alone[key]), 2e-5)
        slope = (pairs(sweep[-1]["beta"]) - pairs(sweep[-3]["beta"])) / (2e6 * np.pi / LIGHT)
        self.assert_close(pairs(sweep[-2]["group_index"]), slope, 1e-5)
        self.assert_close(pairs(sweep[-2]["group_index"]).imag, slope.imag, 1e-3)

    def test_two_ranks_agree(self):
        line = (BOARD + " --set count=2 --line trace1 --line trace2 --frequency 5GHz --order 2 "
                "--json")
        alone = self.call(line).stdout
        both = self.call(line, program=(os.environ["MPIEXEC"], "-n", "2", COMMAND)).stdout
        self.assert_close(*(np.ravel(circuit(json.loads(text))) for text in (alone, both)), 1e-8)


class Losses(JobTest):
    def shares(self, report):
        return {share["name"]: np.array(share["shares"]) for share in report["loss_shares"]}

    def test_the_shares_of_a_coax(self):
        report = self.report(COAX + "--frequency 1GHz --conductivity 5.8e7 --loss-tangent 2e-4")
        dielectric = 1.5e-4 / 1.757019631e-3
        shares = self.shares(report)
        self.assert_close([shares[name][0] for name in ("gap", "centre", "shield")],
                          [dielectric, (1 - dielectric) * 7 / 9, (1 - dielectric) * 2 / 9], 2e-3)
        self.assert_close([report["wall_loss_share"][0] + report["material_loss_share"][0]], [1],
                          1e-12)

    def test_the_shares_of_a_cavity_add_up_its_quality_factors(self):
        line = "eigen lshape --unit cm --count 2 --tol 1e-5" + AXIAL
        parts = " --conductivity notch=1e7", " --loss-tangent 1e-4"
        both, wall = self.report(line + "".join(parts)), self.report(line + parts[0])
        self.assert_close(self.shares(both)["notch"], np.array(both["q"]) / wall["q"], 2e-3)
        self.assert_close(self.shares(both)["domain"], 1e-4 * np.array(both["q"]), 2e-3)

    def test_what_is_not_absorbed_is_radiated(self):
        # The two losses add up as far as they are small.
        for line in ("eigen fibre.geo --count 1 --target 19.9 --eps core=6{}" + AXIAL,
                     "modes slab.geo --index 1.45 --eps core=2.89{} --wavelength 1.55 --bend 16 "
                     "--open left"):
            line += " --open right" if "slab" in line else " --open boundary"
            reports = [self.report(line.format(loss) + " --tol 1e-5") for loss in ("", "+0.0005i")]
            plain, lossy = ((r.get("n_eff") or r["omega"])[0][1] for r in reports)
            self.assert_close(reports[1]["material_loss_share"], [1 - plain / lossy], 0.005)

    def test_each_mode_of_a_cavity_has_its_own_frequency(self):
        # omega^2 + i sigma omega is an eigenvalue of the lossless square.
        sigma = 2 * Z0 * 1e-3
        for more, squares in ("", [1, 1, 2, 4]), (AXIAL, [2, 5, 5, 8]):
            report = self.report("eigen square --unit mm --conductivity domain=2 --count 4" + more)
            exact = np.sqrt(np.pi ** 2 * np.array(squares) - sigma ** 2 / 4) - 0.5j * sigma
            self.assert_close(pairs(report["omega"]), exact, 1e-6)

    def test_a_poor_wall_of_given_impedance(self):
        z = (30 - 50j) / Z0
        for more, z, order, guess in (AXIAL, 1 / z, 0, 2.2), ("", z, 1, 1.7):
            exact = guess
            for _ in range(20):  # Newton's method on J' - i z J
                j = [scipy.special.jvp(order, exact, n) for n in range(3)]
                exact -= (j[1] - 1j * z * j[0]) / (j[2] - 1j * z * j[1])
            report = self.report(f"eigen {circle(1)} --surface-impedance 30-50i --count 1" + more)
            self.assert_close(pairs(report["omega"]), [exact], report["error_estimates"][0])

    def test_a_lossy_cylinder_scatters_and_absorbs(self):
        n, k = np.arange(-20, 21), 2
        for more, z in (AXIAL, Z0 / (100 - 40j)), ("", (100 - 40j) / Z0):
            a = ((scipy.special.jvp(n, k) + 1j * z * scipy.special.jv(n, k))
                 / (scipy.special.h1vp(n, k) + 1j * z * scipy.special.hankel1(n, k)))
            report = self.report("solve body.geo --surface-impedance core=100-40i --open boundary "
                                 "--omega2 4 --plane-wave 20 --tol 1e-4" + more)
            self.assert_close([report["scattering_width"], report["absorption_width"]],
                              [4 / k * sum(abs(a) ** 2), 4 / k * sum(a.real - abs(a) ** 2)], 1e-6)

    def test_a_later_wall_is_perfect_and_a_region_can_be_a_surface(self):
        line = "modes traces.geo --set box=4 --unit mm --frequency 50GHz --order 2 "
        self.assertIn("stays perfect", self.call(line + "--conductivity 5.8e7 --pec trace1").stderr)
        report = self.report(line + "--conductivity ground=1e7 --pec ground")
        self.assertEqual(list(self.shares(report)), ["ground"])
        report = self.report(line + "--conductivity 5.8e7 --pec boundary --line trace1")
        self.assertEqual(list(self.shares(report)), ["trace1"])
        for more in ("--pec trace1 --conductivity trace1=5.8e7",
                     "--conductivity trace1=5.8e7 --pec trace1"):
            self.assert_close(pairs(self.report(line + more)["n_eff"]), pairs(report["n_eff"]),
                              1e-12)

    def test_a_loss_tangent_gives_a_metal_loss_too(self):
        line = "modes square --wavelength 1 --order 2 --eps "
        self.assert_close(*(pairs(self.report(line + eps)["n_eff"])
                            for eps in ("-5 --loss-tangent 0.01", "-5+0.05i")), 1e-10)

    def test_a_thick_skin_draws_a_warning(self):
        line = COAX + "--conductivity 5.8e7 --order 2 --frequency "
        self.assertEqual(self.call(line + "1GHz").stderr, "")
        self.assertEqual(self.call(line + "1MHz:5MHz:3").stderr.count("the skin depth"), 1)
        self.assertIn("skin depth", self.call("eigen square --unit um --conductivity 1e6").stderr)
        shield = COAX + "--set solid=1 --conductivity tube=5.8e7 --pec wire --order 1 --frequency "
        self.assertIn("outer wall", self.call(shield + "1kHz").stderr)
        self.assertEqual(self.call(shield + "100MHz").stderr, "")
        self.assertIn("capacitive", self.call("modes square --wavelength 1 --order 1 "
                                              "--surface-impedance 1+1i").stderr)

    def test_refusals(self):
        strips = "modes strips.geo --set count=2 --unit mm --frequency 1GHz --order 1 "
        for line, status, cause in (
                (strips + "--conductivity strip1=5.8e7", 1, "no thickness"),
                (strips + "--conductivity 5.8e7 --line strip1", 1, "no thickness"),
                ("eigen slit --unit mm --conductivity 1e7" + AXIAL, 1, "no thickness"),
                (strips + "--line boundary", 1, "no return"),
                (strips + "--line inner", 1, "no inner conductor"),
                (strips + "--line strip1 --line strip1", 2, "among the lines already"),
                (strips + "--line strip3", 1, "strip1"),
                (strips + "--line above --eps above=2", 1, "does not conduct"),
                (strips + "--line strip1 --path 0,5,1,5", 1, "outside the mesh"),
                (strips + "--line strip1 --pmc top --path 0,0,0,50", 1, "no conductor"),
                (strips + "--line above --conductivity above=0", 1, "does not conduct"),
                (strips + "--conductivity above=1e30", 2, "--pec"),
                (strips + "--conductivity boundary=1e30", 2, "--pec"),
                (strips + "--path 0,0,1", 2, "--path needs"),
                (strips + "--line strip1 --touchstone a.s4p --length 1", 2, ".s2p"),
                (strips + "--line strip1 --touchstone a.s2p", 2, "--length"),
                (strips + "--loss-tangent -1", 2, "loss tangent"),
                (strips + "--conductivity copper", 2, "needs a number"),
                (strips + "--conductivity boundary=0", 2, "positive"),
                (strips + "--integrate B=strip1", 2, "Hz"),
                ("modes square --wavelength 1 --conductivity 1e7", 2, "--unit"),
                ("eigen square --unit m --conductivity 1e7 --method gauss", 1, "lossy walls"),
                ("solve square --unit m --conductivity 1e7 --omega2 0", 1, "frequency")):
            self.refuses(line, status, cause)


class Files(JobTest):
    def network(self, line, name):
        if not skrf:
            self.skipTest("scikit-rf is missing")
        report = self.report(f"{line} --touchstone {name} --length 80 --reference 75 --csv z.csv")
        return skrf.Network(str(self.folder / name)), report["sweep"]

    def test_scikit_rf_builds_the_same_line(self):
        # The wavelengths rise, so the file has the steps in the other order.
        network, sweep = self.network(COAX + "--conductivity 1e6 --loss-tangent 0.01 "
                                      "--wavelength 30:300:4", "coax.s2p")
        parts = {key.upper(): np.array([step["rlgc"][key][0][0] for step in sweep[::-1]])
                 for key in "rlgc"}
        if skrf.__version__.startswith("0."):
            medium = DistributedCircuit(network.frequency, z0=75, **parts)
            own = medium.line(0.08, "m", z0=medium.Z0, embed=True)
        else:
            own = DistributedCircuit(network.frequency, z0_port=75, **parts).line(0.08, "m")
        self.assert_close(network.f, [step["frequency_hz"] for step in sweep[::-1]], 1e-12)
        np.testing.assert_allclose(network.s, own.s, rtol=0, atol=1e-11)

    def test_three_lines_obey_the_telegraphers_equations(self):
        network, sweep = self.network(THREE + "--loss-tangent below=0.02 --order 2 "
                                      "--frequency 1GHz:2GHz:2", "three.s6p")
        for z, step in zip(network.z, sweep):
            series, shunt = circuit(step)
            chain = scipy.linalg.expm(0.08 * np.block([[0 * series, series], [shunt, 0 * shunt]]))
            np.testing.assert_allclose(z[:3, 3:], np.linalg.inv(chain[3:, :3]), rtol=1e-8)
            np.testing.assert_allclose(z[:3, :3], chain[:3, :3] @ z[3:, :3], rtol=1e-8)
        with open(self.folder / "z.csv") as file:
            row = list(csv.DictReader(file))[-1]
        self.assert_close([float(row[key]) for key in ("c_1_2", "impedance_re", "loss_in_below")],
                          [step["rlgc"]["c"][0][1], step["impedance"][2][0], 1], 1e-12)

    def test_the_table_has_the_columns_of_every_step(self):
        self.call("modes coax.geo --set solid=1 --conductivity wire=1e3 --pec tube --unit mm "
                  "--frequency 400GHz:1GHz:3 --tol 1e-3 --csv z.csv")
        with open(self.folder / "z.csv") as file:
            self.assertGreater(float(list(csv.DictReader(file))[-1]["impedance_re"]), 0)

    def test_probes_and_integrals(self):
        report = self.report(COAX + "--frequency 1GHz --line centre --tol 1e-10 --probe 0,1 "
                             "--integrate E=0,0,2,0 --integrate H=shield --integrate flux=0,0,0,2")
        current = abs(complex(*report["lines"][0]["currents"][0])) * np.sqrt(Z0)
        voltage, loop, flux = report["integrals"]
        probe = report["probes"][0]
        found = pairs([voltage["along"], loop["along"], probe["hx"], probe["ey"]])
        self.assert_close(np.abs(found),
                          current * np.array([50.0758519763 / Z0, 1, 0.5 / np.pi, 1 / 3 / np.pi]),
                          1e-4)
        self.assert_close(pairs([flux["value"]]), [(2 - 1 / 1.75) / 2 / np.pi / np.log(3.5)], 1e-4)


if __name__ == "__main__":
    unittest.main()
