// A box of two layers, centred on x = 0.
SetFactory("OpenCASCADE");
DefineConstant[width = 1, lower = 0.225, upper = 0.225];
Rectangle(1) = {-width / 2, -lower, 0, width, lower};
Rectangle(2) = {-width / 2, 0, 0, width, upper};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("lower") = {1};
Physical Surface("upper") = {2};
