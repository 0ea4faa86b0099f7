// Between the mesh's unit of length and frequencies in Hz.
#ifndef CLI_UNITS_H
#define CLI_UNITS_H

// `unit` is a value of --unit. The wave number is omega, or 2 pi over the wavelength in vacuum.
double frequency_in_hz(const char *unit, double wave_number);
double wave_number_of(const char *unit, double hertz);

// The length of a micrometre in that unit. Without one, the mesh is taken to be in micrometres.
double micrometre_in(const char *unit);

// The multiple of the hertz that suits a frequency, such as "GHz", and its size.
const char *frequency_unit(double hertz, double *size);

#endif
