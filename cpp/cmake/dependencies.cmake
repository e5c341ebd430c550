# Each dependency comes from the host project, the system or a Python package, in that order.
# Nothing is downloaded.
find_package(Threads REQUIRED)

# Sets `variable` to the folder `name` in each place where Python looks for packages.
function(gdmocde_python_folders variable name)
  find_package(Python QUIET COMPONENTS Interpreter)
  if(Python_EXECUTABLE)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c
              "import os, sys; print(';'.join(os.path.join(p, '${name}') for p in sys.path if p))"
      OUTPUT_VARIABLE folders OUTPUT_STRIP_TRAILING_WHITESPACE)
    set(${variable} "${folders}" PARENT_SCOPE)
  endif()
endfunction()

if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 3.4 QUIET NO_MODULE)
endif()
if(NOT TARGET Eigen3::Eigen)
  gdmocde_python_folders(eigen_hints cmeel.prefix)
  # A cross build may use these headers too, though they lie outside its root.
  find_package(Eigen3 3.4 QUIET NO_MODULE HINTS ${eigen_hints} NO_CMAKE_FIND_ROOT_PATH)
endif()
if(NOT TARGET Eigen3::Eigen)
  message(FATAL_ERROR "Eigen 3.4 is needed: install libeigen3-dev, or run 'pip install \"cmeel-eigen<4\"'")
endif()

if(GDMOCDE_JSON)
  if(TARGET nlohmann_json::nlohmann_json)
    add_library(gdmocde_json_parser INTERFACE)
    target_link_libraries(gdmocde_json_parser INTERFACE nlohmann_json::nlohmann_json)
  else()
    if(NOT GDMOCDE_JSON_INCLUDE_DIR)
      gdmocde_python_folders(json_hints nlohmann_json/include)
      find_path(GDMOCDE_JSON_INCLUDE_DIR nlohmann/json.hpp PATHS ${json_hints})
    endif()
    set(advice "install nlohmann-json3-dev, or run 'pip install nlohmann-json'")
    if(GDMOCDE_JSON_INCLUDE_DIR)
      add_library(gdmocde_json_parser INTERFACE)
      target_include_directories(gdmocde_json_parser SYSTEM INTERFACE "${GDMOCDE_JSON_INCLUDE_DIR}")
    elseif(NOT GDMOCDE_JSON STREQUAL "AUTO" OR GDMOCDE_BENCH)
      message(FATAL_ERROR "The JSON and C interfaces and the benchmarks need nlohmann/json: ${advice}")
    elseif(NOT SKBUILD)
      message(STATUS "gdmocde: building without the JSON and C interfaces. For them, ${advice}")
    endif()
  endif()
endif()
