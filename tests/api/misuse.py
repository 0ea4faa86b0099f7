"""Calls every function of the public headers, first rightly and then with each argument spoilt.

The library is loaded with dlopen. A new function fails here until a valid call of it can be made.
"""
import ctypes as c
import math
import re
import sys
import tempfile
import unittest
from pathlib import Path

LIBRARY = c.CDLL(sys.argv[1])
HEADERS = Path(sys.argv[2]) / "maxwell2d"
LIBRARY.m2d_context_message.restype = c.c_char_p
FOLDER = tempfile.TemporaryDirectory()
UNSUPPORTED = 8


def declarations():
    """Name -> (comment, result type, [(type, name)]). petsc.h has a test of its own in C."""
    found = {}
    for header in sorted(set(HEADERS.glob("*.h")) - {HEADERS / "petsc.h"}):
        pattern = r"/\*\*((?:(?!\*/).)*)\*/\s*M2D_API ([^(;]*?)(m2d_\w+)\(([^;]*)\);"
        for comment, result, name, listed in re.findall(pattern, header.read_text(), re.S):
            parameters = []
            for text in [] if listed == "void" else listed.split(","):
                kind, label, array = re.fullmatch(r"(.*?)(\w+)(\[\d\])?", text.strip()).groups()
                parameters.append((re.sub(r"const|\s", "", kind) + "*" * bool(array), label))
            found[name[4:]] = (comment, result.strip(), parameters)
    return found


FUNCTIONS = declarations()
SCALARS = {"double": c.c_double, "int64_t": c.c_int64}


def call(name, *values):
    _, _, parameters = FUNCTIONS[name]
    function = getattr(LIBRARY, "m2d_" + name)
    function.argtypes = [c.c_void_p if "*" in kind or "callback" in kind
                         else SCALARS.get(kind, c.c_int32) for kind, _ in parameters]
    return function(*values)


def make(name, *values):
    handle = c.c_void_p()
    assert call(name, *values, c.byref(handle)) == 0, LIBRARY.m2d_context_message(None)
    return handle


def doubles(*values):
    return (c.c_double * 4096)(*values)


def integers(*values):
    return (c.c_int32 * 4096)(*values)


def handles(*values):
    return (c.c_void_p * 8)(*values)


def texts(*values):
    return (c.c_char_p * 8)(*values)


def path(name, text=None):
    file = Path(FOLDER.name) / name
    if text:
        file.write_text(text)
    return bytes(file)


CALLBACK = c.CFUNCTYPE(c.c_int32)(lambda: 0)
context = make("context_create")
mesh = make("mesh_create_domain", context, b"lshape", 2, 3)
scalar = make("field_create_constant", context, 1, doubles(1))
vector = make("field_create_constant", context, 2, doubles(1, 0, 1))
space = make("space_create_constrained", mesh, 2, 1, 0, None)
function = make("space_interpolate", space, vector)
method = make("method_create", context, b"nedelec")
problem = make("problem_create", mesh)
result = make("solve_eigen", problem, method, 1)
modes = make("solve_modes", problem, method, 1, 1.0)
list_ = make("singularities_extract", problem, result)
assert call("mesh_write_msh", mesh, path("in.msh"), 0, texts(), handles()) == 0


def new_form():
    form = make("form_create", 1, handles(space))
    assert call("form_add", form, 0, 1.0, None, 0, 0, 0, 0) == 0
    return form


def new_method(name, tolerance=0.0):
    made = make("method_create", context, name)
    assert not tolerance or call("method_set_tolerance", made, tolerance) == 0
    return made


def new_adapt():
    adapt = make("adapt_create", context)
    assert call("adapt_set_stop", adapt, 3, 1.0) == 0
    make("adapt_solve_source", adapt, problem, method, -1.0, 0.0)
    return adapt


def with_skipped_corners():
    other = make("problem_create", mesh)
    tensor = make("field_create_constant", context, 3, doubles(1, 0, 0, 0, 2))
    assert call("problem_set_material_field", other, 0, None, tensor) == 0
    return make("singularities_create", other)


def new_mesh():
    return make("mesh_create_domain", context, b"lshape", 2, 3)


def lit_result():
    other = make("problem_create", make("mesh_create_domain", context, b"square", 2, 3))
    assert call("problem_set_wall", other, b"boundary", 3) == 0
    assert call("problem_set_plane_wave", other, 0.0, 1.0, 0.0) == 0
    ordered = new_method(b"auto")
    assert call("method_set_order", ordered, 1) == 0
    return make("solve_source", other, ordered, 4.0, 0.0)


def swept():
    sweep = make("sweep_create", problem, method, 1)
    for wavelength in (1.0, 1.1):
        make("sweep_step", sweep, wavelength)
    return sweep


def with_unit():
    other = make("problem_create", mesh)
    assert call("problem_set_unit", other, b"mm") == 0
    return other


def pair_of_lines():
    """A sweep, and its result."""
    other = make("problem_create", make("mesh_create_domain", context, b"frame", 1, 3))
    assert call("problem_set_unit", other, b"mm") == 0
    for side, line in (b"top", b"left"), (b"bottom", b"right"):
        assert call("problem_set_wall", other, side, 2) == 0
        assert call("problem_add_line", other, line) == 0
    sweep = make("sweep_create", other, new_method(b"nedelec", 0.01), 1)
    return sweep, make("sweep_step", sweep, 100.0)


def cad_file():
    script = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Save "disk.brep";\n'
    call("mesh_run_geo", context, path("save.geo", script), 0.0, handles())
    return path("disk.brep")


# What a call may change is made anew for it.
BY_TYPE = {
    "m2d_context*": lambda: context, "m2d_mesh*": lambda: mesh, "m2d_field*": lambda: function,
    "m2d_space*": lambda: space, "m2d_form*": new_form, "m2d_result*": lambda: result,
    "m2d_problem*": lambda: make("problem_create", mesh), "m2d_adapt*": new_adapt,
    "m2d_method*": lambda: new_method(b"nedelec"), "m2d_singularities*": lambda: list_,
    "m2d_system*": lambda: make("system_create", new_form()),
    "m2d_spectrum*": lambda: make("spectrum_create", new_form(), new_form(), 1, -1.0),
    "m2d_sweep*": lambda: make("sweep_create", problem, method, 1),
    "m2d_dispersion*": lambda: make("dispersion_create_sellmeier", context, 1, 1, doubles(1), 1),
    "m2d_shape": lambda: 3, "m2d_family": lambda: 2, "m2d_wall": lambda: 1, "double": lambda: 0.5,
    "double*": lambda: doubles(0.25, 0.25), "void*": doubles, "int64_t": lambda: 1,
}
BY_NAME = {
    **dict.fromkeys(["count", "order", "components", "n", "loop_count"], 1),
    **dict.fromkeys(["weight", "walls", "eps", "inverse_mu", "electric", "magnetic", "g"], scalar),
    "number": 99, "region": b"domain", "curve": b"notch", "callback": CALLBACK, "path": path("out"),
}
SPECIAL = {
    "mesh_create": lambda: dict(node_count=3, xy=doubles(0, 0, 1, 0, 0, 1), cell_count=1,
                                cell_sizes=integers(3), cell_nodes=integers(0, 1, 2)),
    "mesh_create_domain": lambda: dict(name=b"square"),
    "mesh_read_msh": lambda: dict(path=path("in.msh")),
    "mesh_run_geo": lambda: dict(path=path(
        "in.geo", 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};\n')),
    "mesh_run_geo_with": lambda: dict(names=texts(b"w"), path=path(
        "set.geo", 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, w, 1};\n')),
    "mesh_read_cad": lambda: dict(path=cad_file()),
    "mesh_find_group": lambda: dict(dimension=1, key=b"notch", count=integers()),
    "problem_set_index": lambda: dict(im=0.0),
    "problem_set_index_field": lambda: dict(field=scalar),
    "problem_set_conductor": lambda: dict(region=b"diagonal", problem=make(
        "problem_create", make("mesh_create_domain", context, b"checkerboard", 1, 3))),
    "problem_set_unit": lambda: dict(unit=b"mm"),
    "problem_set_wall_conductivity": lambda: dict(problem=with_unit(), wall=b"notch"),
    "problem_set_surface_impedance": lambda: dict(wall=b"notch"),
    "problem_set_conductivity": lambda: dict(problem=with_unit()),
    "problem_add_line": lambda: dict(name=b"notch"),
    "problem_set_voltage_path": lambda: dict(count=2),
    "field_integrate_path": lambda: dict(count=2),
    "result_get_loss_share": lambda: dict(dimension=1, name=b"notch"),
    "result_get_line_count": lambda: dict(count=integers()),
    "result_get_line_current": lambda: dict(result=pair_of_lines()[1]),
    "result_get_impedance_estimate": lambda: dict(result=pair_of_lines()[1], name=b"impedance"),
    "result_get_line_matrix": lambda: dict(result=pair_of_lines()[1]),
    "result_get_line_impedance": lambda: dict(result=pair_of_lines()[1]),
    "result_get_line_index": lambda: dict(result=pair_of_lines()[1]),
    "result_get_pair_impedance": lambda: dict(result=pair_of_lines()[1], second=1),
    "sweep_write_touchstone": lambda: dict(sweep=pair_of_lines()[0]),
    "unit_get_light_speed": lambda: dict(unit=b"mil"),
    "frequency_parse": lambda: dict(text=b"10GHz"),
    "mesh_create_polygon": lambda: dict(loop_sizes=integers(3), xy=doubles(0, 0, 1, 0, 0, 1)),
    "mesh_add_region": lambda: dict(mesh=new_mesh(), name=b"new"),
    "mesh_add_curve": lambda: dict(mesh=new_mesh(), name=b"new", vertex_pairs=integers(0, 1)),
    "mesh_get_cell": lambda: dict(region=integers()),
    "field_with_derivative": lambda: dict(op=2, derivative=scalar),
    "form_create": lambda: dict(spaces=handles(space)),
    "form_add_multipliers": lambda: dict(companion=None),
    "system_solve": lambda: dict(walls=handles(vector)),
    "spectrum_create": lambda: dict(shift=-1.0),
    "problem_set_material_field": lambda: dict(field=scalar),
    "problem_get_field": lambda: dict(name=b"eps"),
    "method_create": lambda: dict(name=b"auto"),
    "method_set_element": lambda: dict(name=b"nedelec2"),
    "method_set_parameter": lambda: dict(method=new_method(b"gauss"), name=b"delta", value=0.1),
    "result_get_error_estimate": lambda: dict(
        result=make("solve_eigen", problem, new_method(b"auto", 0.1), 1)),
    "result_get_named_value": lambda: dict(result=modes, name=b"beta"),
    "result_get_named_field": lambda: dict(result=modes, name=b"e_z"),
    "singularities_get_skipped": lambda: dict(list=with_skipped_corners()),
    "dispersion_read_csv": lambda: dict(path=path("index.csv", "wl,n\n0.4,1.5\n0.6,1.4\n")),
    "problem_set_axial_source": lambda: dict(f=scalar),
    "result_get_far_field": lambda: dict(result=lit_result()),
    "sweep_get_dispersion": lambda: dict(sweep=swept()),
    "mode_get_kind": lambda: dict(result=modes),
    "mode_power_share": lambda: dict(result=modes),
    "mode_overlap": lambda: dict(a=modes, b=modes),
    "mesh_write_vtu": lambda: dict(names=texts(b"E"), fields=handles(function)),
    "mesh_write_msh": lambda: dict(names=texts(b"E"), fields=handles(function)),
}
# Any value is legal for these. For a length, a huge value would be a lie about an array.
FREE = {"user", "definite", "status", "callback"}
LENGTHS = re.compile(r"count$|^size$|^number$|^unknowns$")


def valid_arguments(name):
    special = SPECIAL.get(name, dict)()
    values = []
    for kind, label in FUNCTIONS[name][2]:
        output = kind.endswith("**") or (kind.endswith("_t*") and "*" in kind)
        if label in special:
            values.append(special[label])
        elif label in BY_NAME and not output and kind != "double*":
            values.append(BY_NAME[label])
        else:
            values.append(BY_TYPE.get(kind, integers if "*" in kind else int)())
    return values


def spoilt_values(kind, label):
    if label in FREE:
        return []
    if "*" in kind:
        return [None]
    if kind == "double":
        return [math.nan]
    return [-7] if LENGTHS.search(label) else [-7, 2**31 - 1]


class Misuse(unittest.TestCase):
    def test_the_headers_were_understood(self):
        declared = sum(len(re.findall(r"^M2D_API", header.read_text(), re.M))
                       for header in HEADERS.glob("*.h") if header.name != "petsc.h")
        self.assertEqual(len(FUNCTIONS), declared)

    def test_spoilt_arguments_are_refused_with_a_message(self):
        for name, (comment, returned, parameters) in FUNCTIONS.items():
            with self.subTest(function=name):
                status = call(name, *valid_arguments(name))
                if returned != "m2d_status":
                    call(name, *[None if "*" in kind else -7 for kind, _ in parameters])
                    continue
                message = LIBRARY.m2d_context_message(None)
                if status == UNSUPPORTED and b"Gmsh" in message:
                    continue
                self.assertEqual(status, 0, message)
                for position, (kind, label) in enumerate(parameters):
                    for value in spoilt_values(kind, label):
                        self.spoil(name, position, value, value is None and "NULL" in comment)

    def spoil(self, name, position, value, may_pass):
        arguments = valid_arguments(name)
        arguments[position] = value
        call("context_get_rank", None, None, None)
        stale = LIBRARY.m2d_context_message(None)
        status = call(name, *arguments)
        if status == 0 and may_pass and position > 0:
            return
        self.assertNotEqual(status, 0, f"argument {position} = {value} was accepted")
        if name != "context_get_rank":
            self.assertNotIn(LIBRARY.m2d_context_message(None), (stale, b""))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
