#include "option_table.h"

#define AT(member) offsetof(struct options, member)

enum { SOLVERS = EIGEN | SOLVE | MODES, ALL = SOLVERS | MESH };

const struct command_row command_table[] = {
    {"eigen", EIGEN, "cavity modes: curl (curl E / mu) = omega^2 eps E",
     "eigen lshape --count 3 --plot modes.png"},
    {"solve", SOLVE, "source problem: curl (curl E / mu) - omega^2 eps E = f",
     "solve square --omega2 2 --fx 'sin(pi*y)' --output field.vtu"},
    {"modes", MODES, "waveguide modes at a wavelength",
     "modes examples/tutorial/strip.geo --eps silicon=12.08 \\\n"
     "      --eps oxide=2.085 --wavelength 1.55 --unit um"},
    {"mesh", MESH, "report on a mesh, or write it",
     "mesh cavity.geo --size 0.1 --output cavity.msh"},
    {0},
};

// clang-format off
const struct option_row option_table[] = {
    {"n", "N", NATURAL, AT(n), ALL, "cells per unit length of a built-in domain", "Mesh"},
    {"cells", "tri|quad", CHOICE, AT(cells), ALL, "cells of a built-in domain (default tri)", NULL},
    {"size", "H", POSITIVE, AT(size), ALL, "mesh size for a .geo or CAD file", NULL},
    {"set", "NAME=VALUE", NAMED_LIST, AT(variables), ALL, "a number for a .geo file's DefineConstant;\nrepeatable", NULL},
    {"refine", "K", WHOLE, AT(refine), ALL, "cut every cell in four, K times over", NULL},

    {"eps", "REGION=V", NAMED_LIST, AT(materials), SOLVERS,
     "permittivity (default 1): a number, RE+IMi, a\nformula, or XX,XY,YY; without REGION=, everywhere",
     "Materials and walls (repeatable; groups by name or number)"},
    {"index", "REGION=N", NAMED_LIST, AT(materials), SOLVERS, "refractive index, in place of --eps; or a .csv file\nof n and k. Formulas may use lambda and i", NULL},
    {"sellmeier", "REGION=B1,C1,...", NAMED_LIST, AT(materials), SOLVERS,
     "eps = 1 + sum of B L^2 / (L^2 - C), for L in um", NULL},
    {"drude-lorentz", "REGION=P1,R1,G1,...", NAMED_LIST, AT(materials), SOLVERS,
     "eps = 1 + sum of P^2 / (R^2 - E^2 - i G E), in eV", NULL},
    {"mu", "REGION=V", NAMED_LIST, AT(materials), SOLVERS, "permeability (default 1)", NULL},
    {"eps-axial", "REGION=V", NAMED_LIST, AT(materials), EIGEN | MODES,
     "permittivity along z, as in --eps XX,XY,YY,ZZ", NULL},
    {"pec", "CURVE", LIST, AT(walls), SOLVERS, "electric wall (the default on the boundary), or a\nregion that is a perfect conductor", NULL},
    {"pmc", "CURVE", LIST, AT(walls), SOLVERS, "magnetic wall. Every mesh has the curves boundary,\nunnamed, left, right, bottom and top", NULL},
    {"open", "CURVE", LIST, AT(walls), SOLVERS, "what meets this curve goes on without end", NULL},
    {"conductivity", "CURVE=S", NAMED_LIST, AT(walls), SOLVERS,
     "a wall of S siemens per metre, or without CURVE= all\nelectric walls; needs --unit. REGION=S is a material,\nor with --pec REGION its surface", NULL},
    {"surface-impedance", "CURVE=Z", NAMED_LIST, AT(walls), SOLVERS, "a wall of Z ohm, such as 0.026-0.026i", NULL},
    {"loss-tangent", "REGION=T", NAMED_LIST, AT(tangents), SOLVERS, "adds i T Re eps to the permittivity", NULL},
    {"tangential", "CURVE=EX,EY", NAMED_LIST, AT(walls), SOLVE,
     "prescribe the tangential part of (EX, EY)", NULL},

    {"method", "M", TEXT, AT(method), SOLVERS,
     "one of the methods below (default auto)", "Method"},
    {"element", "E", TEXT, AT(element), SOLVERS, "one of the elements below", NULL},
    {"param", "NAME=VALUE", NAMED_LIST, AT(parameters), EIGEN | SOLVE, "a parameter of the method; repeatable", NULL},
    {"order", "P", NATURAL, AT(order), SOLVERS, "that order (1 is the lowest) on the mesh as it is", NULL},
    {"tol", "T", POSITIVE, AT(tol), SOLVERS,
     "choose mesh and order until the relative error is\nbelow T (default 1e-6, without --order)", NULL},
    {"loss-tol", "T", POSITIVE, AT(loss_tol), EIGEN | MODES,
     "the same for an imaginary part, relative to itself\n(default 0.01, or 1e4 times --tol down to 1e-4)", NULL},
    {"max-unknowns", "N", NATURAL, AT(max_unknowns), SOLVERS, "give up on the tolerance beyond N unknowns", NULL},
    {"max-seconds", "S", POSITIVE, AT(max_seconds), SOLVERS, "give up on the tolerance after S seconds", NULL},
    {"resolution", "R", POSITIVE, AT(resolution), SOLVERS,
     "the narrowest feature of a formula that the tolerance\nmust find, over the domain's width (default 0.002)", NULL},
    {"adapt", "N", NATURAL, AT(adapt), EIGEN | SOLVE, "refine adaptively at one order, up to N unknowns", NULL},
    {"solver", "direct|iterative", CHOICE, AT(solver), SOLVERS, "factorisation (default) or multigrid", NULL},
    {"threads", "N", NATURAL, AT(threads), ALL, "(default: all cores, or 1 per rank under MPI)", NULL},

    {"count", "K", NATURAL, AT(count), EIGEN | MODES, "the number of modes (default 5; 1 for 'modes')", "Modes and frequency"},
    {"target", "S", REAL, AT(target), EIGEN | MODES,
     "the modes with omega^2 nearest S, not the lowest;\nomega is 2 pi / wavelength, in the mesh's unit;\nfor 'modes', with the effective index nearest S", NULL},
    {"in", "REGION", LIST, AT(homes), MODES, "the first modes that are concentrated there", NULL},
    {"bend", "R", REAL, AT(bend), MODES, "bend the guide about the line x = -R", NULL},
    {"wavelength", "L", RANGE, AT(wavelength), SOLVERS,
     "in vacuum, in the mesh's unit, like --frequency.\nFIRST:LAST:STEPS follows the modes over a sweep", NULL},
    {"frequency", "F", FREQUENCIES, AT(frequency), SOLVERS,
     "as 10GHz, with --unit: sets the target, omega^2 or\nthe wavelength; 'modes' takes FIRST:LAST:STEPS too", NULL},
    {"polarisation", "in-plane|out-of-plane", CHOICE, AT(polarisation), EIGEN | SOLVE,
     "E = (Ex, Ey) (TE, the default), or E = Ez (TM)", NULL},

    {"line", "CURVE", LIST, AT(lines), MODES,
     "a signal conductor, by curve or region; repeatable.\n'inner' is every conductor but the outer one", "Transmission lines"},
    {"path", "X0,Y0,X1,Y1,...", TEXT, AT(path), MODES, "the path of the voltage, for two more impedances", NULL},
    {"touchstone", "FILE", TEXT, AT(touchstone), MODES, "write the S-parameters as .s2p, .s4p and so on", NULL},
    {"length", "L", POSITIVE, AT(length), MODES, "of the line in that file, in the mesh's unit", NULL},
    {"reference", "OHM", POSITIVE, AT(reference), MODES, "the impedance of its ports (default 50)", NULL},

    {"omega2", "RE[,IM]", COMPLEX, AT(omega2), SOLVE, "omega^2; or give --wavelength or --frequency", "Source (formulas in x and y; REGION=EXPR for one region)"},
    {"fx", "EXPR", NAMED_LIST, AT(sources), SOLVE, "x component of f (default 0)", NULL},
    {"fy", "EXPR", NAMED_LIST, AT(sources), SOLVE, "y component of f (default 0)", NULL},
    {"fz", "EXPR", NAMED_LIST, AT(sources), SOLVE, "z component of f, which drives Ez (default 0)", NULL},
    {"current", "X,Y[,F]", LIST, AT(currents), SOLVE, "a line current: fz is F (default 1) times a delta\nfunction there; repeatable", NULL},
    {"plane-wave", "DEGREES", REAL, AT(plane_wave), SOLVE, "scatter a wave with |E| = 1 that travels this way", NULL},
    {"div", "EXPR", NAMED_LIST, AT(sources), SOLVE, "div (eps E), at omega^2 = 0 (default 0)", NULL},
    {"fx-im", "EXPR", NAMED_LIST, AT(sources), SOLVE, "imaginary part of --fx", NULL},
    {"fy-im", "EXPR", NAMED_LIST, AT(sources), SOLVE, "imaginary part of --fy", NULL},
    {"fz-im", "EXPR", NAMED_LIST, AT(sources), SOLVE, "imaginary part of --fz", NULL},
    {"div-im", "EXPR", NAMED_LIST, AT(sources), SOLVE, "imaginary part of --div", NULL},

    {"unit", "m|cm|mm|um|nm|in|mil", CHOICE, AT(unit), ALL, "the mesh's unit, so that frequencies print in Hz", "Output"},
    {"probe", "X,Y", LIST, AT(probes), SOLVERS, "print the field at a point; repeatable", NULL},
    {"integrate", "FIELD=CURVE", KEYED_LIST, AT(integrals), SOLVERS,
     "a line integral of E, H, Ez and so on, along a curve\nor a path X0,Y0,X1,Y1,...; repeatable", NULL},
    {"no-singular", NULL, FLAG, AT(no_singular), EIGEN | SOLVE, "skip the singular coefficients of corners", NULL},
    {"json", NULL, FLAG, AT(json), ALL, "print JSON alone on standard output", NULL},
    {"output", "FILE", TEXT, AT(output), ALL, "write the mesh and the fields as .vtu or .msh", NULL},
    {"plot", "FILE", TEXT, AT(plot), ALL, "draw them as .png or .svg", NULL},
    {"window", "X0,Y0,X1,Y1", BOX, AT(window), ALL, "the part of the domain that --plot shows", NULL},
    {"history", "FILE", TEXT, AT(history), EIGEN | SOLVE, "chart the steps of --adapt as .png or .svg", NULL},
    {"csv", "FILE", TEXT, AT(csv), MODES, "write a row per wavelength and mode", NULL},
    {"far-field", "FILE", TEXT, AT(far_field), SOLVE, "write it as .csv, or draw it as .png or .svg", NULL},
    {"quiet", NULL, FLAG, AT(quiet), ALL, "show no progress", NULL},
    {"help", NULL, FLAG, AT(help), ALL, "print this help", NULL},
    {"version", NULL, FLAG, AT(version), ALL, "print the version, and the kernels in use", NULL},
    {0},
};
// clang-format on

_Static_assert(COUNT_OF(option_table) <= MAX_OPTIONS, "raise MAX_OPTIONS");

const char *command_name(enum command command) {
  const struct command_row *row = command_table;
  while (row->name && row->command != command) row++;
  return row->name;
}
