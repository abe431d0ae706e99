file(GLOB sources CONFIGURE_DEPENDS *.cc)
timbrel_library(api ${sources})
target_link_libraries(timbrel_api PUBLIC timbrel::base timbrel_proto)
