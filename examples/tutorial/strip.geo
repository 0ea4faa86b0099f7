// A silicon strip of 500 nm by 220 nm, buried in oxide, in um.
x[] = {0.25, 3};
y[] = {0.11, 3};
h[] = {0.25, 2};

For k In {0:1}
  Point(4 * k + 1) = {-x[k], -y[k], 0, h[k]};
  Point(4 * k + 2) = {x[k], -y[k], 0, h[k]};
  Point(4 * k + 3) = {x[k], y[k], 0, h[k]};
  Point(4 * k + 4) = {-x[k], y[k], 0, h[k]};
  For i In {1:4}
    Line(4 * k + i) = {4 * k + i, 4 * k + i % 4 + 1};
  EndFor
  Curve Loop(k + 1) = {4 * k + 1:4 * k + 4};
EndFor
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};

Physical Surface("silicon") = {1};
Physical Surface("oxide") = {2};
Physical Curve("window") = {5:8};
