file(GLOB sources CONFIGURE_DEPENDS remote/*.cc input/*.cc output/*.cc datasets/*.cc report/*.cc library/*.cc)
timbrel_library(client ${sources} ../timbrel/timbrel.cc)
target_link_libraries(timbrel_client PUBLIC timbrel::server PRIVATE timbrel_grpc PkgConfig::timbrel_libpng
  PkgConfig::timbrel_taglib)

# The target that timbrel/timbrel.h names.
add_library(timbrel_timbrel INTERFACE)
add_library(timbrel::timbrel ALIAS timbrel_timbrel)
set_target_properties(timbrel_timbrel PROPERTIES EXPORT_NAME timbrel)
target_link_libraries(timbrel_timbrel INTERFACE timbrel::client)

file(GLOB commands CONFIGURE_DEPENDS commands/*.cc)
add_executable(timbrel ${commands})
timbrel_options(timbrel)
target_link_libraries(timbrel PRIVATE timbrel::client PkgConfig::timbrel_libcrypto)

foreach(subject IN ITEMS parts rhythm tracker)
  add_executable(timbrel-train-${subject} tools/train_${subject}.cc)
  timbrel_options(timbrel-train-${subject})
  target_link_libraries(timbrel-train-${subject} PRIVATE timbrel::client)
endforeach()
