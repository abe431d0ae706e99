find_package(Eigen3 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/training/augment[a-z_]*.cc$")  # See features/CMakeLists.txt.
timbrel_library(models ${sources})
target_link_libraries(timbrel_models
  PUBLIC timbrel::features timbrel_proto
  PRIVATE hwy::hwy $<BUILD_INTERFACE:timbrel_highway> $<BUILD_INTERFACE:Eigen3::Eigen> ${TIMBREL_LIBSVM})
set_source_files_properties(svm/rbf_kernel.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

timbrel_embed(default_model.cc TIMBREL_MODEL default.tmbl)
timbrel_embed(phrases/tracker_models.cc TIMBREL_LIVE_HEAD phrases/live.head)
timbrel_embed(phrases/tracker_models.cc TIMBREL_WHOLE_HEAD phrases/whole.head)
timbrel_embed(phrases/tracker_models.cc TIMBREL_FRAGMENT_HEAD phrases/fragment.head)
timbrel_embed(chord_head.cc TIMBREL_CHORD_HEAD chord-2.head)
