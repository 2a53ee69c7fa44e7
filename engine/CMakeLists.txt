find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(opial_engine OBJECT ${sources})
target_include_directories(opial_engine PUBLIC include PRIVATE .)
target_link_libraries(opial_engine PUBLIC PkgConfig::OPENBLAS OpenMP::OpenMP_C Threads::Threads m)
