"""maxwell2d modes, against the closed forms of a square metal guide."""

import cmath
import csv
import unittest

from support import COMMAND, CommandTest

SQUARE = "modes square --n 1 --cells quad --order 8 "


def n_eff(wavelength: float, m2_plus_n2: int) -> complex:
    return cmath.sqrt(1 - m2_plus_n2 * (wavelength / 2) ** 2)


class Modes(CommandTest):
    def test_both_sides_of_cut_off(self) -> None:
        report = self.report(SQUARE + "--wavelength 1.6 --count 4 --unit mm --output a.vtu")
        found = [complex(*pair) for pair in report["n_eff"]]
        self.assert_close(found, [n_eff(1.6, s) for s in (1, 1, 2, 2)], 1e-8)
        self.assertEqual(report["kind"], ["propagating"] * 2 + ["evanescent"] * 2)
        self.assert_close([complex(*report["group_index"][0])], [1 / found[0]], 1e-8)
        self.assert_close([report["frequency_hz"]], [299792458 / 1.6e-3], 1e-14)
        self.assertIn(b'Name="Hz_4', (self.folder / "a.vtu").read_bytes())

    def test_default_tolerance(self) -> None:
        row = self.call("modes square --wavelength 1").stdout.splitlines()[3].split()
        self.assert_close([float(row[1])], [n_eff(1, 1)], 1e-6)
        self.assertLessEqual(float(row[-1]), 1e-6)

    def test_sweep(self) -> None:
        report = self.report(SQUARE + "--wavelength 1:2.5:3 --count 2 --csv n.csv --plot n.svg")
        self.assertEqual([step["wavelength"] for step in report["sweep"]], [1, 1.75, 2.5])
        self.assertEqual(report["n_eff"], report["sweep"][0]["n_eff"])
        rows = list(csv.DictReader((self.folder / "n.csv").read_text().splitlines()))
        self.assert_close([complex(float(r["n_eff_re"]), float(r["n_eff_im"])) for r in rows],
                          [n_eff(w, 1) for w in (1, 1, 1.75, 1.75, 2.5, 2.5)], 1e-8)
        self.assertIn("mode 2", (self.folder / "n.svg").read_text())

    def test_sweep_over_frequency(self) -> None:
        self.call(SQUARE + "--frequency 20e9:40e9:3 --unit cm --csv n.csv --plot n.svg")
        rows = list(csv.DictReader((self.folder / "n.csv").read_text().splitlines()))
        self.assert_close([float(r["frequency_hz"]) for r in rows], [20e9, 30e9, 40e9], 1e-14)
        self.assert_close([float(r["n_eff_re"]) for r in rows],
                          [n_eff(29.9792458 / f, 1) for f in (20, 30, 40)], 1e-8)
        self.assertIn("frequency in GHz", (self.folder / "n.svg").read_text())

    def test_region_names_stay_text_in_the_table(self) -> None:
        self.write_mesh("a.msh", b"=1+1", b'a, "b"')
        self.call("modes a.msh --order 4 --wavelength 1 --csv n.csv")
        row = next(csv.DictReader((self.folder / "n.csv").read_text().splitlines()))
        self.assert_close([float(row["power_=1+1"]) + float(row['power_a, "b"'])], [1], 1e-10)

    def test_a_name_may_be_the_number_of_another_region(self) -> None:
        self.write_mesh("a.msh", b"2", b"1")
        report = self.report("modes a.msh --order 4 --wavelength 1 --eps 2=9")
        shares = {region["name"]: region["shares"][0] for region in report["power_shares"]}
        self.assertGreater(shares["2"], 0.9)

    def test_table_on_standard_output_is_added_to_a_log(self) -> None:
        (self.folder / "log").write_text("old\n")
        logged = ["sh", "-c", 'exec "$0" "$@" >>log', COMMAND]
        self.call("modes square --order 1 --wavelength 1 --csv /dev/stdout", 0, logged)
        self.assertRegex((self.folder / "log").read_text(), r"(?s)^old\nwavelength,mode.*unknowns")

    def test_a_long_sweep_writes_one_table_to_a_stream(self) -> None:
        done = self.call("modes square --n 4 --order 4 --wavelength 1:1.9:40 --csv /dev/stdout")
        self.assertEqual(done.stdout.count("wavelength,mode"), 1)


if __name__ == "__main__":
    unittest.main()
