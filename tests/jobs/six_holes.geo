// The fibre of White et al., J. Opt. Soc. Am. B 19 (2002), in um.
SetFactory("OpenCASCADE");
DefineConstant[window = 10.5];
For j In {1:6}
  Disk(j) = {6.75 * Cos(j * Pi / 3), 6.75 * Sin(j * Pi / 3), 0, 2.5};
EndFor
Disk(7) = {0, 0, 0, window};
BooleanFragments{Surface{1:7}; Delete;}{}
Physical Surface("air") = {1:6};
Physical Surface("silica") = {7};
