// The least that a program on SLEPc does.
#include <slepcsys.h>

int main(int argc, char **argv) {
  return SlepcInitialize(&argc, &argv, NULL, NULL) != 0 || SlepcFinalize() != 0;
}
