// Three slabs between two plates, and what lies beside them.
SetFactory("OpenCASCADE");
DefineConstant[core = 1, gap = 1, margin = 0.5, height = 0.1];
Rectangle(1) = {-margin, 0, 0, margin, height};
Rectangle(2) = {0, 0, 0, core, height};
Rectangle(3) = {core, 0, 0, gap, height};
Rectangle(4) = {core + gap, 0, 0, margin, height};
BooleanFragments{Surface{1:4}; Delete;}{}
Physical Surface("cover") = {1};
Physical Surface("core") = {2};
Physical Surface("gap") = {3};
Physical Surface("wafer") = {4};
