// A strip of no thickness on a substrate, in a metal box, in mm.
// The curve "strip" lies inside the mesh, so it conducts only if it is named as an electric wall.
box = 12.7;
height = 1.27;
width = 1.27;
far = 6;

Point(1) = {-box / 2, 0, 0, far};
Point(2) = {box / 2, 0, 0, far};
Point(3) = {box / 2, height, 0, far};
Point(4) = {width / 2, height, 0, width};
Point(5) = {-width / 2, height, 0, width};
Point(6) = {-box / 2, height, 0, far};
Point(7) = {box / 2, box, 0, far};
Point(8) = {-box / 2, box, 0, far};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {3, 7};
Line(8) = {7, 8};
Line(9) = {8, 6};
Curve Loop(1) = {1:6};
Curve Loop(2) = {7, 8, 9, -5, -4, -3};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Surface("substrate") = {1};
Physical Surface("air") = {2};
Physical Curve("strip") = {4};
Physical Curve("box") = {1, 2, 6, 7, 8, 9};
