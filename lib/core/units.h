// Constants of nature, by CODATA 2018.
#pragma once

#define SPEED_OF_LIGHT 299792458.0     // m/s
#define VACUUM_IMPEDANCE 376.730313668 // ohm
