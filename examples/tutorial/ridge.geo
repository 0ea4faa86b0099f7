// WR-90 with a ridge on one broad wall, in mm.
a = 22.86;
b = 10.16;
width = 6;
gap = 3;
h = 6;

Point(1) = {-a / 2, 0, 0, h};
Point(2) = {a / 2, 0, 0, h};
Point(3) = {a / 2, b, 0, h};
Point(4) = {width / 2, b, 0, h};
Point(5) = {width / 2, gap, 0, h};
Point(6) = {-width / 2, gap, 0, h};
Point(7) = {-width / 2, b, 0, h};
Point(8) = {-a / 2, b, 0, h};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("wall") = {1:8};
