// Seeds for the fuzzer: a few cells of both shapes, in overlapping groups.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {1, 0, 0, 1, 1};
BooleanFragments{Surface{1, 2}; Delete;}{}
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Recombine Surface{2};
Physical Surface("all") = {1, 2};
Physical Surface("left") = {1};
Physical Curve("wall") = {1};
