// A step-index fibre with a core of radius 0.6, in a round window, in um.
r[] = {0.6, 2.4};
h[] = {0.5, 1.5};

Point(9) = {0, 0, 0};
For k In {0:1}
  For i In {1:4}
    Point(4 * k + i) = {r[k] * Cos(i * Pi / 2), r[k] * Sin(i * Pi / 2), 0, h[k]};
  EndFor
  For i In {1:4}
    Circle(4 * k + i) = {4 * k + i, 9, 4 * k + i % 4 + 1};
  EndFor
  Curve Loop(k + 1) = {4 * k + 1:4 * k + 4};
EndFor
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};

Physical Surface("core") = {1};
Physical Surface("cladding") = {2};
Physical Curve("window") = {5:8};
