# Builds square.c against an installed Strata.
cmake_minimum_required(VERSION 3.25)
project(Square C)

find_package(Strata 0.1 REQUIRED)
add_executable(square square.c)
target_link_libraries(square PRIVATE Strata::strata)
