# The shared library, and what `cmake --install` copies. No installed file names the prefix, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(here ${CMAKE_CURRENT_LIST_DIR})

function(export_only target map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${here}/${map})
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${here}/${map})
endfunction()

# ---- For C ----

# It stays loaded after dlclose, since OpenMP's threads may outlive that.
add_library(opial_library SHARED)
target_link_libraries(opial_library PRIVATE opial_engine)
target_include_directories(opial_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include>)
target_link_options(opial_library PRIVATE LINKER:-z,nodelete)
export_only(opial_library library.map)
set_target_properties(opial_library PROPERTIES OUTPUT_NAME opial EXPORT_NAME opial VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR} LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
install(TARGETS opial_library EXPORT opial INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY engine/include/opial TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/opial)
write_basic_package_version_file(opial-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT opial NAMESPACE opial:: FILE opial-config.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/opial-config-version.cmake DESTINATION ${package_folder})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE prefix_from_pkgconfig)
file(RELATIVE_PATH lib_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH include_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${here}/opial.pc.in opial.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/opial.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- For Lua ----

export_only(opial_module module.map)
install(TARGETS opial_module DESTINATION lib/lua/5.4)
if(TARGET opial_luajit_module)
  export_only(opial_luajit_module module.map)
  install(TARGETS opial_luajit_module DESTINATION lib/lua/5.1)
endif()

# Not opial.lua, which `require` would find before the module.
set(definitions ${PROJECT_BINARY_DIR}/share/lua/5.4/opial/meta.lua)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lua/5.4/opial)
add_custom_command(OUTPUT ${definitions} COMMAND opial_program -E ${here}/write_definitions.lua ${definitions}
                   DEPENDS opial_program ${here}/write_definitions.lua VERBATIM)
add_custom_target(opial_definitions ALL DEPENDS ${definitions})
install(FILES ${definitions} DESTINATION share/lua/5.4/opial)

# ---- The program, its scripts and the manual ----

install(TARGETS opial_program)
configure_file(${here}/opial.1.in opial.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/opial.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY scripts/papers scripts/variants scripts/applications scripts/embedding
        DESTINATION ${CMAKE_INSTALL_DATADIR}/opial OPTIONAL)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)

include(${here}/debian.cmake)
