# What `cmake --install` puts in place, and what a wheel takes from this build.
include(CMakePackageConfigHelpers)
include(cmake/notices.cmake)

if(SKBUILD)
  install(TARGETS _core DESTINATION gdmocde_cpp COMPONENT python EXCLUDE_FROM_ALL)
  gdmocde_write_notices(python/THIRD-PARTY-NOTICES.txt eigen pybind11)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/python/THIRD-PARTY-NOTICES.txt
          DESTINATION "${SKBUILD_METADATA_DIR}/licenses" COMPONENT python EXCLUDE_FROM_ALL)
endif()

install(TARGETS gdmocde EXPORT gdmocde-targets)
if(TARGET gdmocde_interchange)
  set(has_json TRUE)
  install(DIRECTORY include/ TYPE INCLUDE)
  gdmocde_write_notices(THIRD-PARTY-NOTICES.txt eigen json)
else()
  set(has_json FALSE)
  install(DIRECTORY include/ TYPE INCLUDE PATTERN json.hpp EXCLUDE PATTERN gdmocde.h EXCLUDE)
  gdmocde_write_notices(THIRD-PARTY-NOTICES.txt eigen)
endif()
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/THIRD-PARTY-NOTICES.txt
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/gdmocde)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gdmocde)
install(EXPORT gdmocde-targets NAMESPACE gdmocde:: DESTINATION ${package_dir})
configure_file(cmake/gdmocde-config.cmake.in gdmocde-config.cmake @ONLY)
write_basic_package_version_file(gdmocde-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gdmocde-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/gdmocde-config-version.cmake DESTINATION ${package_dir})

# The pkg-config file finds the rest from its own place, so the installed tree can be moved.
file(RELATIVE_PATH includes_from_libraries "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
set(static_libraries "")
if(NOT BUILD_SHARED_LIBS)
  list(TRANSFORM runtime PREPEND " -l" OUTPUT_VARIABLE flags)
  string(JOIN "" static_libraries ${flags} " -pthread")
endif()
configure_file(cmake/gdmocde.pc.in gdmocde.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gdmocde.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
