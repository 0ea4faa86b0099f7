// An aluminium wire of 10 by 2 um in the oxide of a silicon chip.
SetFactory("OpenCASCADE");
Rectangle(1) = {-100, -100, 0, 200, 100};
Rectangle(2) = {-100, 0, 0, 200, 8};
Rectangle(3) = {-100, 8, 0, 200, 100};
Rectangle(4) = {-5, 4, 0, 10, 2};
BooleanFragments{Surface{:}; Delete;}{}
Physical Surface("silicon") = {1};
Physical Surface("air") = {3};
Physical Surface("wire") = {4};
Physical Surface("oxide") = {5};
