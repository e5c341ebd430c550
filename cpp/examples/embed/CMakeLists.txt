cmake_minimum_required(VERSION 3.20)
project(embed LANGUAGES CXX)

find_package(gdmocde 0.1 REQUIRED COMPONENTS json)
add_executable(embed main.cpp)
target_link_libraries(embed PRIVATE gdmocde::gdmocde)
target_compile_definitions(embed PRIVATE EXAMPLE_CASE="${CMAKE_CURRENT_SOURCE_DIR}/morning.json")
