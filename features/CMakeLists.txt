file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
# Released programs find MakeVariant() in this library.
file(GLOB augment CONFIGURE_DEPENDS ../models/training/augment/*.cc)
list(APPEND sources ${augment})
timbrel_library(features ${sources})
target_link_libraries(timbrel_features PUBLIC timbrel::audio PRIVATE hwy::hwy $<BUILD_INTERFACE:timbrel_highway> PkgConfig::timbrel_fftw3f)
set_source_files_properties(math/products.cc math/spectrum_math.cc math/vector_math.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
