// A silicon wire in a narrow window of oxide, in um.
SetFactory("OpenCASCADE");
DefineConstant[margin = 0.4];
Rectangle(1) = {-0.25, -0.11, 0, 0.5, 0.22};
Rectangle(2) = {-0.25 - margin, -0.11 - margin, 0, 0.5 + 2 * margin, 0.22 + 2 * margin};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("core") = {1};
Physical Surface("oxide") = {2};
