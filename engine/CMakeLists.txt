find_package(OpenMP REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(SLEEF REQUIRED IMPORTED_TARGET sleef)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(opial_engine OBJECT ${sources})
target_include_directories(opial_engine PUBLIC include PRIVATE .)
target_link_libraries(opial_engine PUBLIC PkgConfig::FFTW PkgConfig::LAPACKE PkgConfig::OPENBLAS PkgConfig::SLEEF ${CMAKE_DL_LIBS} OpenMP::OpenMP_C Threads::Threads m)

# matio is loaded when it is first needed, with its HDF5, so only headers and the name of its library are taken here.
pkg_check_modules(IO REQUIRED IMPORTED_TARGET libpng zlib)
pkg_check_modules(MATIO REQUIRED matio hdf5)
find_library(MATIO_LIBRARY matio HINTS ${MATIO_LIBRARY_DIRS} REQUIRED)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${MATIO_LIBRARY} OUTPUT_VARIABLE matio_headers COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCH "SONAME +([^\n]+)" matio_soname_line "${matio_headers}")
set_source_files_properties(io/mat/worker.c PROPERTIES COMPILE_DEFINITIONS MATIO_SONAME="${CMAKE_MATCH_1}")
target_include_directories(opial_engine SYSTEM PRIVATE ${MATIO_INCLUDE_DIRS})
target_link_libraries(opial_engine PUBLIC PkgConfig::IO)

# Each kernel set is the same loops compiled for other instructions. Nothing reads the floating-point flags, and
# saying so lets choices between entries be vectorised. Joining scalar statements would bring in fused
# multiply-adds in some compilers.
set(loop_options -O3 -fno-trapping-math -fno-tree-slp-vectorize)
set_source_files_properties(kernels/portable.c PROPERTIES COMPILE_OPTIONS "${loop_options}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(kernels/avx2.c PROPERTIES COMPILE_OPTIONS "${loop_options};-mavx2")
  set_source_files_properties(kernels/avx512.c PROPERTIES COMPILE_OPTIONS
                              "${loop_options};-mavx512f;-mavx512dq;-mavx512vl;-mprefer-vector-width=512")
endif()
