# CPack runs this on the staged tree. Debian's luajit looks for modules only under the architecture's own folder.
set(lib ${CPACK_TEMPORARY_DIRECTORY}/usr/lib)
if(CPACK_OPIAL_ARCHITECTURE AND EXISTS ${lib}/lua/5.1/opial.so)
  set(folder ${CPACK_OPIAL_ARCHITECTURE}/lua/5.1)
  file(MAKE_DIRECTORY ${lib}/${folder})
  file(CHMOD_RECURSE ${lib}/${CPACK_OPIAL_ARCHITECTURE}
       DIRECTORY_PERMISSIONS ${CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS})
  file(CREATE_LINK ../../../lua/5.1/opial.so ${lib}/${folder}/opial.so SYMBOLIC)
endif()
