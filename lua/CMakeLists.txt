pkg_search_module(LUA REQUIRED IMPORTED_TARGET GLOBAL lua5.4 lua-5.4 lua54 lua>=5.4)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS opial/*.lua)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded.inc)
add_custom_command(OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DROOT=${CMAKE_CURRENT_SOURCE_DIR} -DOUTPUT=${embedded}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${modules} embed.cmake VERBATIM)

file(GLOB_RECURSE binding CONFIGURE_DEPENDS binding/*.c)
add_custom_target(opial_embedded DEPENDS ${embedded})

# Only the header is needed here: the library is loaded at run time, and only under mpirun.
option(OPIAL_MPI "Spread sweeps over the ranks of mpirun, if Open MPI is found" ON)
if(OPIAL_MPI)
  pkg_check_modules(OMPI ompi-c>=3)
endif()
if(OPIAL_MPI AND OMPI_FOUND)
  file(GLOB ranks CONFIGURE_DEPENDS binding/ranks/*.c)
  set_source_files_properties(${ranks} PROPERTIES INCLUDE_DIRECTORIES "${OMPI_INCLUDE_DIRS}"
                              COMPILE_DEFINITIONS OPIAL_MPI_FOLDER="${OMPI_LIBDIR}")
endif()

# The binding as the objects OBJECTS, and as MODULE in lib/lua/VERSION, for the Lua with these header folders.
function(add_binding objects module version)
  add_library(${objects} OBJECT ${binding})
  add_dependencies(${objects} opial_embedded)
  target_include_directories(${objects} PUBLIC binding PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(${objects} SYSTEM PUBLIC ${ARGN})
  target_link_libraries(${objects} PUBLIC opial_engine)

  # The module takes Lua from the program that loads it. It stays loaded, since threads may outlive lua_close.
  add_library(${module} MODULE)
  target_link_libraries(${module} PRIVATE ${objects} opial_engine)
  target_link_options(${module} PRIVATE LINKER:-z,nodelete)
  set_target_properties(${module} PROPERTIES PREFIX "" OUTPUT_NAME opial
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lua/${version})
endfunction()

add_binding(opial_binding opial_module 5.4 ${LUA_INCLUDE_DIRS})

option(OPIAL_LUAJIT "Also build the module for LuaJIT, if that is found" ON)
if(OPIAL_LUAJIT)
  pkg_check_modules(LUAJIT luajit>=2.1)
endif()
if(OPIAL_LUAJIT AND LUAJIT_FOUND)
  add_binding(opial_luajit_binding opial_luajit_module 5.1 ${LUAJIT_INCLUDE_DIRS})
endif()

pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)
file(GLOB cli CONFIGURE_DEPENDS cli/*.c)
add_executable(opial_program ${cli})
target_link_libraries(opial_program PRIVATE opial_binding opial_engine PkgConfig::LUA PkgConfig::EDIT)
set_target_properties(opial_program PROPERTIES OUTPUT_NAME opial RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
