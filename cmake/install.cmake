# The component "runtime" becomes the package timbrel, and "dev" becomes timbrel-dev.
# The target `programs` builds all that they hold.
add_custom_target(programs)
foreach(program IN ITEMS timbrel timbrel-server)
  set(stem ${PROJECT_BINARY_DIR}/manual/${program})
  add_custom_command(OUTPUT ${stem}.1
    BYPRODUCTS ${stem}.bash ${stem}.zsh ${stem}.fish
    COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/manual
    COMMAND ${program} --completion bash > ${stem}.bash
    COMMAND ${program} --completion zsh > ${stem}.zsh
    COMMAND ${program} --completion fish > ${stem}.fish
    COMMAND ${program} --manual > ${stem}.1
    DEPENDS ${program})
  add_custom_target(${program}-manual ALL DEPENDS ${stem}.1)
  add_dependencies(programs ${program}-manual)
  install(TARGETS ${program} COMPONENT runtime)
  install(FILES ${stem}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT runtime)
  install(FILES ${stem}.bash RENAME ${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT runtime)
  install(FILES ${stem}.zsh RENAME _${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions COMPONENT runtime)
  install(FILES ${stem}.fish
    DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d COMPONENT runtime)
endforeach()
install(DIRECTORY examples TYPE DOC USE_SOURCE_PERMISSIONS COMPONENT runtime
  PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(FILES cmake/timbrel.service DESTINATION lib/systemd/system COMPONENT runtime)
install(FILES README.md LICENSE TYPE DOC COMPONENT runtime)
# A slim image drops every other file of the documentation.
set(notices LICENSE docs/credits.md docs/credits.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${notices})
set(copyright ${PROJECT_BINARY_DIR}/copyright)
file(WRITE ${copyright} "Timbrel is GPL-3.0-or-later, and its protos are Apache-2.0. "
  "The licence follows, and then the credits of its built-in models.\n")
foreach(notice IN LISTS notices)
  file(READ ${notice} text)
  file(APPEND ${copyright} "\n==== ${notice} ====\n\n${text}")
endforeach()
install(FILES ${copyright} TYPE DOC COMPONENT runtime)
install(DIRECTORY docs TYPE DOC COMPONENT runtime)
install(DIRECTORY proto/timbrel DESTINATION ${CMAKE_INSTALL_DATADIR}/timbrel/proto COMPONENT runtime)

set(headers ${CMAKE_INSTALL_INCLUDEDIR}/timbrel)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/timbrel)
install(TARGETS timbrel_proto timbrel_grpc timbrel_base timbrel_audio timbrel_features timbrel_models
  timbrel_api timbrel_cli timbrel_server timbrel_client timbrel_timbrel EXPORT timbrel-targets COMPONENT dev)
install(CODE "set(sources [[${PROJECT_SOURCE_DIR}]])\nset(headers [[${headers}]])" COMPONENT dev)
install(SCRIPT compat/install_headers.cmake COMPONENT dev)
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/timbrel DESTINATION ${headers} COMPONENT dev
  FILES_MATCHING PATTERN *.h)
install(EXPORT timbrel-targets NAMESPACE timbrel:: DESTINATION ${config} COMPONENT dev)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(timbrel-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/timbrel-config.cmake cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/timbrel-config-version.cmake
  DESTINATION ${config} COMPONENT dev)

file(STRINGS scripts/packages.txt development_packages REGEX "-dev$|^pkg-config$")
list(JOIN development_packages ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Timbrel maintainers")
set(CPACK_PACKAGE_DESCRIPTION "A gRPC service and a command, with a trained model built in.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME timbrel)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SHLIBDEPS ON)
# Both are loaded on first need; FFmpeg's only in the major version whose headers were used.
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS libfluidsynth3)
pkg_check_modules(timbrel_libavformat QUIET libavformat)
if(timbrel_libavformat_VERSION MATCHES "^[0-9]+")
  string(APPEND CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS ", libavformat${CMAKE_MATCH_0}")
endif()
include(CPack)
