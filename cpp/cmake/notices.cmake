# The notices of the libraries that are compiled in, taken from the copies that this build uses.

# Appends to `text` the comment with which a header opens.
function(gdmocde_quote_header header)
  if(EXISTS "${header}")
    file(READ "${header}" content LIMIT 6000)
    string(REGEX REPLACE "\n#if.*" "" comment "${content}")
    set(text "${text}\n${comment}\n" PARENT_SCOPE)
  endif()
endfunction()

# Appends to `text` the first file that matches one of the patterns, and sets `quoted`.
function(gdmocde_quote_file)
  set(quoted FALSE PARENT_SCOPE)
  foreach(pattern ${ARGN})
    file(GLOB found "${pattern}")
    if(found)
      list(GET found 0 first)
      file(READ "${first}" content)
      set(text "${text}\n${content}\n" PARENT_SCOPE)
      set(quoted TRUE PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

# Writes the notices of some of eigen, pybind11 and json to `file` in the build folder.
function(gdmocde_write_notices file)
  set(text "This build of gdmocde contains the libraries below. Their terms cover them alone.\n")
  if(eigen IN_LIST ARGN)
    string(APPEND text "\n==== Eigen ${Eigen3_VERSION}\n\n"
      "Eigen is used unchanged, under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/\n"
      "Its source code is at https://gitlab.com/libeigen/eigen\n"
      "These are the notices of its core and of its sparse orderings:\n")
    get_target_property(folders Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
    list(GET folders 0 folder)
    foreach(header Core src/OrderingMethods/Amd.h src/OrderingMethods/Eigen_Colamd.h)
      gdmocde_quote_header("${folder}/Eigen/${header}")
    endforeach()
  endif()
  if(pybind11 IN_LIST ARGN)
    string(APPEND text "\n==== pybind11 ${pybind11_VERSION}\n")
    set(packages "${pybind11_INCLUDE_DIR}/../..")
    gdmocde_quote_file("${packages}/pybind11-*.dist-info/licenses/LICENSE"
                       "${packages}/pybind11-*.dist-info/LICENSE"
                       "${pybind11_INCLUDE_DIR}/../share/doc/pybind11-dev/copyright")
    if(NOT quoted)
      message(WARNING "pybind11's licence was not found; add it before you pass this wheel on")
    endif()
  endif()
  if(json IN_LIST ARGN)
    string(APPEND text "\n==== JSON for Modern C++\n")
    gdmocde_quote_header("${GDMOCDE_JSON_INCLUDE_DIR}/nlohmann/json.hpp")
    string(APPEND text "\nIt is used unchanged, under the MIT License: https://github.com/nlohmann/json\n")
    gdmocde_quote_file("${GDMOCDE_JSON_INCLUDE_DIR}/../../nlohmann_json-*.dist-info/licenses/LICENSE"
                       "${GDMOCDE_JSON_INCLUDE_DIR}/../share/doc/nlohmann-json3-dev/copyright")
  endif()
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/${file}" "${text}")
endfunction()
