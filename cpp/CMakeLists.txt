include(GNUInstallDirs)
include(cmake/seal.cmake)

# What the library's own sources, its tests and its benchmarks are compiled with.
add_library(gdmocde_private INTERFACE)
target_include_directories(gdmocde_private INTERFACE include src)
# Under another name, our Eigen can never be taken for a host's, whatever the platform.
target_compile_definitions(gdmocde_private INTERFACE Eigen=gdmocde_eigen)
target_link_libraries(gdmocde_private INTERFACE Eigen3::Eigen Threads::Threads)
# objcopy cannot make a "unique" symbol local, and one would keep a shared library from unloading.
target_compile_options(gdmocde_private INTERFACE $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)

function(gdmocde_add_part name)
  add_library(gdmocde_${name} OBJECT ${ARGN})
  target_link_libraries(gdmocde_${name} PRIVATE gdmocde_private)
  set_target_properties(gdmocde_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  if(WIN32 AND BUILD_SHARED_LIBS)
    target_compile_definitions(gdmocde_${name} PRIVATE GDMOCDE_BUILDING_SHARED)
  endif()
endfunction()

# Less optimisation shortens the build.
function(gdmocde_optimise_less target level)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release,RelWithDebInfo>:${level}>)
  endif()
endfunction()

# A unity build joins the sources in the folders of each list into one translation unit.
function(gdmocde_join target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(folders ${ARGN})
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "/src/(${folders})/")
    string(MAKE_C_IDENTIFIER ${folders} group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Profiles put over nine tenths of a solve in these files. Only they are optimised in full.
set(hot
    support/sparse_ldl model/curve model/loss model/network model/objectives
    model/components/balance model/record model/recorder model/tightening model/unit
    nlp/dense_block nlp/newton_system nlp/predictor_corrector
    proof/bundle proof/ramp_dp repair/load_balance repair/water_balance
    evolution/gradient evolution/variation
    dispatch/breakpoints dispatch/exchange dispatch/reallocation dispatch/water_supply
    commitment/duals commitment/formulation commitment/price_ascent commitment/unit_dp
    commitment/merit_order commitment/priority_list commitment/unit_rows milp/basis_factor milp/dual_simplex
    milp/model milp/part milp/pivot_row milp/simplex_setup)
list(TRANSFORM hot REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/src/\\0.cpp")
file(GLOB_RECURSE cold CONFIGURE_DEPENDS src/*.cpp)
file(GLOB interchange CONFIGURE_DEPENDS src/interchange/*.cpp)
list(REMOVE_ITEM cold ${hot} ${interchange} ${CMAKE_CURRENT_SOURCE_DIR}/src/simd/kernels.cpp)
gdmocde_add_part(hot ${hot})
gdmocde_join(gdmocde_hot "support|model|nlp|repair|evolution" "milp|proof|dispatch|commitment")
gdmocde_add_part(cold ${cold})
gdmocde_join(gdmocde_cold "support|simd|input|model" "nlp|proof|front|repair|evolution|api" dispatch
             "milp|commitment")
gdmocde_optimise_less(gdmocde_cold -O1)
# The linker keeps the first copy of a template, so the best optimised part comes first.
set(core gdmocde_hot gdmocde_cold)

# Only the kernels get instruction-set flags, so the library runs on any processor of its platform.
macro(gdmocde_add_kernels name)
  string(TOUPPER ${name} upper)
  gdmocde_add_part(${name} src/simd/kernels.cpp)
  target_compile_definitions(gdmocde_${name} PRIVATE GDMOCDE_KERNELS_${upper})
  target_compile_options(gdmocde_${name} PRIVATE ${ARGN})
  target_compile_definitions(gdmocde_cold PRIVATE GDMOCDE_HAS_${upper})
  list(APPEND core gdmocde_${name})
endmacro()
if(MSVC)
  gdmocde_add_kernels(scalar)
else()
  gdmocde_add_kernels(scalar -fno-tree-vectorize)
  gdmocde_add_kernels(baseline)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
    gdmocde_add_kernels(avx2 -mavx2 -mfma -ffp-contract=fast)
  endif()
endif()

# The core with its private symbols in reach, for tests and benchmarks.
list(TRANSFORM core REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE core_objects)
add_library(gdmocde_internal STATIC EXCLUDE_FROM_ALL ${core_objects})
target_link_libraries(gdmocde_internal PUBLIC gdmocde_private)

set(parts ${core})
if(TARGET gdmocde_json_parser)
  gdmocde_add_part(interchange ${interchange})
  target_link_libraries(gdmocde_interchange PRIVATE gdmocde_json_parser)
  target_compile_definitions(gdmocde_interchange PRIVATE GDMOCDE_VERSION="${PROJECT_VERSION}")
  gdmocde_optimise_less(gdmocde_interchange -O1)
  list(APPEND parts gdmocde_interchange)
endif()

add_library(gdmocde)
add_library(gdmocde::gdmocde ALIAS gdmocde)
set_target_properties(gdmocde PROPERTIES LINKER_LANGUAGE CXX VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(gdmocde PUBLIC cxx_std_17)
target_include_directories(gdmocde PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gdmocde PRIVATE Threads::Threads)
gdmocde_add_sealed(gdmocde ${parts})

# A program in C or Fortran needs the C++ runtime beside the static library.
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
if(NOT BUILD_SHARED_LIBS)
  foreach(library ${runtime})
    target_link_libraries(gdmocde INTERFACE $<$<NOT:$<LINK_LANGUAGE:CXX>>:${library}>)
  endforeach()
endif()

if(GDMOCDE_PYTHON)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m pybind11 --cmakedir
                  OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(pybind11 2.13 CONFIG REQUIRED HINTS "${pybind11_hint}")
  pybind11_add_module(_core NO_EXTRAS bindings/module.cpp)
  target_include_directories(_core PRIVATE include src)
  target_link_libraries(_core PRIVATE Threads::Threads)
  gdmocde_add_part(bound bindings/bound.cpp)
  gdmocde_optimise_less(gdmocde_bound -O1)
  gdmocde_add_sealed(_core ${core} gdmocde_bound)
  if(can_seal) # Otherwise the core would be left with the bindings' slow copies of templates.
    gdmocde_optimise_less(_core -O0)
  endif()
endif()

if(GDMOCDE_INSTALL)
  include(cmake/install.cmake)
endif()
