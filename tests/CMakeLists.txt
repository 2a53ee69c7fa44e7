pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each engine/*_test.c is one cmocka program. The other C files there are shared by all of them.
file(GLOB programs CONFIGURE_DEPENDS engine/*_test.c)
file(GLOB support CONFIGURE_DEPENDS engine/*.c)
list(REMOVE_ITEM support ${programs})
add_library(opial_test_support STATIC ${support})
target_include_directories(opial_test_support PUBLIC ${PROJECT_SOURCE_DIR}/engine engine)
target_link_libraries(opial_test_support PUBLIC opial_engine PkgConfig::CMOCKA)

foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE opial_test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# Each terminal/*_test.py drives the program through a pseudo-terminal.
find_program(PYTHON python3 REQUIRED)
file(GLOB sessions CONFIGURE_DEPENDS terminal/*_test.py)
foreach(source ${sessions})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E env OPIAL_BUILD=${PROJECT_BINARY_DIR} ${PYTHON} -B ${source})
endforeach()

# The embedding example, linked to the shared library alone.
add_executable(embedding_example ${PROJECT_SOURCE_DIR}/scripts/embedding/example.c)
target_link_libraries(embedding_example PRIVATE opial_library)
set_target_properties(embedding_example PROPERTIES BUILD_WITH_INSTALL_RPATH OFF)

# Each files/*_test.py exchanges files with the program. Debian installs NumPy and SciPy for its own Python only.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB exchanges CONFIGURE_DEPENDS files/*_test.py)
foreach(source ${exchanges})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -B ${source})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT OPIAL_BUILD=${PROJECT_BINARY_DIR})
endforeach()

add_subdirectory(fuzz)

# Each host/*_test.lua runs in a Lua that can count allocations and make them fail. It gets a scratch folder.
add_executable(host host/host.c)
target_include_directories(host PRIVATE ${PROJECT_SOURCE_DIR}/engine)
target_link_libraries(host PRIVATE opial_binding opial_engine PkgConfig::LUA)
file(GLOB hosted CONFIGURE_DEPENDS host/*_test.lua)
foreach(source ${hosted})
  get_filename_component(name ${source} NAME_WE)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${name}.files)
  add_test(NAME ${name} COMMAND host ${source} WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${name}.files)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "OPIAL_NATIVE=never;OMP_NUM_THREADS=1")
endforeach()
