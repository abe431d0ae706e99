file(GLOB sources CONFIGURE_DEPENDS *.cc)
timbrel_library(cli ${sources})
target_link_libraries(timbrel_cli PUBLIC timbrel::audio absl::synchronization)
