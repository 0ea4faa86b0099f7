// A round core in a round window.
SetFactory("OpenCASCADE");
DefineConstant[radius = 1, window = 2];
Disk(1) = {0, 0, 0, radius};
Disk(2) = {0, 0, 0, window};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("core") = {1};
Physical Surface("cladding") = {2};
