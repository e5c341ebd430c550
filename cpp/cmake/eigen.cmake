# Eigen comes from the system, or else from the Python package cmeel-eigen. Nothing is downloaded.
find_package(Eigen3 3.4 QUIET NO_MODULE)
if(NOT Eigen3_FOUND)
  find_package(Python QUIET COMPONENTS Interpreter)
  if(Python_EXECUTABLE)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c
              "import os, sys; print(';'.join(os.path.join(p, 'cmeel.prefix') for p in sys.path if p))"
      OUTPUT_VARIABLE cmeel_prefixes OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  find_package(Eigen3 3.4 QUIET NO_MODULE HINTS ${cmeel_prefixes})
endif()
if(NOT Eigen3_FOUND)
  message(FATAL_ERROR "Eigen 3.4 is needed: install libeigen3-dev, or run 'pip install \"cmeel-eigen<4\"'")
endif()
