// The silicon wire of Bienstman et al., Opt. Quantum Electron. 38 (2006), which leaks through 1 um of
// oxide. In um.
SetFactory("OpenCASCADE");
DefineConstant[margin = 0.5];
w = 0.5 + 2 * margin;
Rectangle(1) = {-0.25, 0, 0, 0.5, 0.22};
Rectangle(2) = {-w / 2, -1, 0, w, 1};
Rectangle(3) = {-w / 2, -1 - margin / 2, 0, w, margin / 2};
Rectangle(4) = {-w / 2, 0, 0, w, 0.22 + margin};
BooleanFragments{Surface{1:4}; Delete;}{}
Physical Surface("core") = {1};
Physical Surface("oxide") = {2};
Physical Surface("wafer") = {3};
Physical Surface("air") = {4};
