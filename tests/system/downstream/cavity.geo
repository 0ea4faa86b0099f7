// A rectangular cavity with a dielectric rod, for the code in the manual.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.7, 0.5, 0, 0.25};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("air") = {3};
Physical Surface("rod") = {2};
Physical Curve("walls") = CombinedBoundary{Surface{:};};
