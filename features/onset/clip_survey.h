#ifndef TIMBREL_FEATURES_ONSET_CLIP_SURVEY_H_
#define TIMBREL_FEATURES_ONSET_CLIP_SURVEY_H_

#include <span>
#include <vector>

namespace timbrel {

// A quick look over a whole clip for notes besides the one in an excerpt.
struct ClipSurvey {
  int num_attacks = 0;  // Sharp rises to near the clip's peak level.
  // A few loud frames from outside the excerpt, whose pitch is worth a look.
  std::vector<std::vector<float>> other_frames;
};

ClipSurvey SurveyClip(std::span<const float> clip, size_t excerpt_start, size_t excerpt_length);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_CLIP_SURVEY_H_
