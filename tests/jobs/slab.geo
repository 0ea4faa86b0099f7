// A slab of width 1 between two plates.
SetFactory("OpenCASCADE");
DefineConstant[margin = 1];
Rectangle(1) = {-0.5, 0, 0, 1, 0.3};
Rectangle(2) = {-0.5 - margin, 0, 0, 1 + 2 * margin, 0.3};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("core") = {1};
Physical Surface("cladding") = {2, 3};
