// A silicon rib on its slab, on oxide, in um.
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.3, 0.09, 0, 0.6, 0.13};
Rectangle(2) = {-0.8, 0, 0, 1.6, 0.09};
Rectangle(3) = {-0.8, -0.4, 0, 1.6, 0.4};
Rectangle(4) = {-0.8, 0.09, 0, 1.6, 0.5};
BooleanFragments{Surface{1:4}; Delete;}{}
Physical Surface("silicon") = {1, 2};
Physical Surface("oxide") = {3};
Physical Surface("air") = {4};
