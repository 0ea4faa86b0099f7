cmake_minimum_required(VERSION 3.13)
project(demo C)

find_package(PkgConfig REQUIRED)
pkg_check_modules(MAXWELL2D REQUIRED IMPORTED_TARGET maxwell2d)

# demo.c is the first program of the README.
add_executable(demo demo.c)
target_link_libraries(demo PkgConfig::MAXWELL2D)
