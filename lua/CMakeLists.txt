pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)

file(GLOB_RECURSE modules CONFIGURE_DEPENDS opial/*.lua)
set(embedded ${CMAKE_CURRENT_BINARY_DIR}/embedded.inc)
add_custom_command(OUTPUT ${embedded}
  COMMAND ${CMAKE_COMMAND} -DROOT=${CMAKE_CURRENT_SOURCE_DIR} -DOUTPUT=${embedded}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${modules} embed.cmake VERBATIM)

file(GLOB_RECURSE binding CONFIGURE_DEPENDS binding/*.c)
add_library(opial_binding OBJECT ${binding} ${embedded})
target_include_directories(opial_binding PUBLIC binding PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(opial_binding SYSTEM PUBLIC ${LUA_INCLUDE_DIRS})
target_link_libraries(opial_binding PUBLIC opial_engine)

# The module takes Lua from the program that loads it. It stays loaded, since threads may outlive lua_close.
add_library(opial_module MODULE)
target_link_libraries(opial_module PRIVATE opial_binding opial_engine)
target_link_options(opial_module PRIVATE LINKER:-z,nodelete)
set_target_properties(opial_module PROPERTIES PREFIX "" OUTPUT_NAME opial
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lua/5.4)

file(GLOB cli CONFIGURE_DEPENDS cli/*.c)
add_executable(opial_program ${cli})
target_link_libraries(opial_program PRIVATE opial_binding opial_engine PkgConfig::LUA)
set_target_properties(opial_program PROPERTIES OUTPUT_NAME opial RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
