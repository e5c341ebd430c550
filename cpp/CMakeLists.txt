include(GNUInstallDirs)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "simd/kernels\\.cpp$")
add_library(gdmocde STATIC ${sources})
add_library(gdmocde::gdmocde ALIAS gdmocde)
target_compile_features(gdmocde PUBLIC cxx_std_17)
target_include_directories(gdmocde
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
# Eigen is in no public header, so users of the installed package do not need it.
target_link_libraries(gdmocde PRIVATE Threads::Threads $<BUILD_INTERFACE:Eigen3::Eigen>)

# Only the kernels get instruction-set flags, so the library runs on any processor of its platform.
function(add_kernels name)
  string(TOUPPER ${name} upper)
  add_library(gdmocde_${name} OBJECT src/simd/kernels.cpp)
  target_include_directories(gdmocde_${name} PRIVATE src)
  target_compile_definitions(gdmocde_${name} PRIVATE GDMOCDE_KERNELS_${upper})
  target_compile_options(gdmocde_${name} PRIVATE ${ARGN})
  target_sources(gdmocde PRIVATE $<TARGET_OBJECTS:gdmocde_${name}>)
  target_compile_definitions(gdmocde PRIVATE GDMOCDE_HAS_${upper})
endfunction()
if(MSVC)
  add_kernels(scalar)
else()
  add_kernels(scalar -fno-tree-vectorize)
  add_kernels(baseline)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
    add_kernels(avx2 -mavx2 -mfma -ffp-contract=fast)
  endif()
endif()

if(GDMOCDE_PYTHON)
  execute_process(COMMAND "${Python_EXECUTABLE}" -m pybind11 --cmakedir
                  OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(pybind11 2.13 CONFIG REQUIRED HINTS "${pybind11_hint}")
  pybind11_add_module(_core NO_EXTRAS bindings/module.cpp bindings/read.cpp)
  target_link_libraries(_core PRIVATE gdmocde)
endif()

if(SKBUILD)
  install(TARGETS _core DESTINATION gdmocde_cpp)
else()
  include(CMakePackageConfigHelpers)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gdmocde)
  install(TARGETS gdmocde EXPORT gdmocde-targets)
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT gdmocde-targets NAMESPACE gdmocde:: DESTINATION ${package_dir})
  write_basic_package_version_file(gdmocde-config-version.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES cmake/gdmocde-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/gdmocde-config-version.cmake
          DESTINATION ${package_dir})
endif()
