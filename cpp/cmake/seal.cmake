# A static library shows the linker every symbol, hidden or not, and the linker keeps one copy of
# each template: the host's or ours, whichever comes first. Sealing links our objects into one and
# makes all but the public interface local to it. It needs ELF objects and GNU or LLVM tools.

set(seal_link "${CMAKE_LINKER}" -r --force-group-allocation)
set(seal_localize "${CMAKE_OBJCOPY}" --localize-hidden --wildcard
    --keep-global-symbol=gdmocde_* --keep-global-symbol=_ZN7gdmocde* --keep-global-symbol=_ZT?N7gdmocde*)

set(can_seal OFF)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_LINKER AND CMAKE_OBJCOPY)
  execute_process(COMMAND "${CMAKE_LINKER}" --help OUTPUT_VARIABLE linker_help ERROR_QUIET)
  if(linker_help MATCHES "force-group-allocation")
    set(can_seal ON)
  endif()
endif()

# Gives `target` the objects of the object libraries that follow it, sealed where that can be done.
function(gdmocde_add_sealed target)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  if(NOT can_seal)
    target_sources(${target} PRIVATE ${objects})
    return()
  endif()
  set(sealed "${CMAKE_CURRENT_BINARY_DIR}/${target}$<CONFIG>.o")
  add_custom_command(OUTPUT "${sealed}"
    COMMAND ${seal_link} ${objects} -o "${sealed}"
    COMMAND ${seal_localize} "${sealed}"
    DEPENDS ${ARGN} ${objects}
    COMMENT "Sealing ${target}"
    COMMAND_EXPAND_LISTS VERBATIM)
  target_sources(${target} PRIVATE "${sealed}")
endfunction()
