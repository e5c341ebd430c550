# A project written against the release with commitment. It may not change.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES C)

find_package(gdmocde 0.1 REQUIRED COMPONENTS json)
add_executable(host program.c)
target_link_libraries(host PRIVATE gdmocde::gdmocde)
