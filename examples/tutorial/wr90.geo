// WR-90, the standard guide of the X band, in mm.
a = 22.86;
b = 10.16;

Point(1) = {0, 0, 0, b};
Point(2) = {a, 0, 0, b};
Point(3) = {a, b, 0, b};
Point(4) = {0, b, 0, b};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("wall") = {1:4};
