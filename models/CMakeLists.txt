find_package(Eigen3 CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/training/augment/")  # See features/CMakeLists.txt.
timbrel_library(models ${sources})
target_link_libraries(timbrel_models
  PUBLIC timbrel::features timbrel_proto
  PRIVATE absl::time hwy::hwy $<BUILD_INTERFACE:timbrel_highway> $<BUILD_INTERFACE:Eigen3::Eigen> ${TIMBREL_LIBSVM})
set_source_files_properties(svm/rbf_kernel.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

timbrel_embed(default_model.cc TIMBREL_MODEL weights/default.tmbl)
timbrel_embed(transcription/tracker_models.cc TIMBREL_LIVE_HEAD weights/live.head)
timbrel_embed(transcription/tracker_models.cc TIMBREL_WHOLE_HEAD weights/whole.head)
timbrel_embed(transcription/tracker_models.cc TIMBREL_KEYS_HEAD weights/keys.head)
timbrel_embed(transcription/tempo_and_key.cc TIMBREL_TEMPO_WEIGHTS weights/tempo.txt)
timbrel_embed(transcription/tempo_and_key.cc TIMBREL_KEY_WEIGHTS weights/key.txt)
timbrel_embed(parts/part_model.cc TIMBREL_MASKED_HEAD weights/masked.head)
timbrel_embed(parts/part_model.cc TIMBREL_SEATING_WEIGHTS weights/seating.txt)
timbrel_embed(parts/part_model.cc TIMBREL_PART_HEAD weights/part.head)
timbrel_embed(parts/part_model.cc TIMBREL_MIX_HEAD weights/mix.head)
timbrel_embed(frontend/chord_head.cc TIMBREL_CHORD_HEAD weights/chord-2.head)
