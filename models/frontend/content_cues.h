#ifndef TIMBREL_MODELS_FRONTEND_CONTENT_CUES_H_
#define TIMBREL_MODELS_FRONTEND_CONTENT_CUES_H_

#include <span>
#include <vector>

#include "models/frontend/analyzer.h"
#include "models/frontend/front_end.h"

namespace timbrel {

// The content head's inputs beside the timbre. Stored heads depend on both lists and their order.

// What happens around the sound, and the front end's own verdicts.
std::vector<float> ContextOf(const HeardSound& heard, int sample_rate_hz);

// The measures behind those verdicts, and the pulse. `context` is that of `heard`.
ContentCues CuesOf(const HeardSound& heard, std::span<const float> context,
                   std::span<const float> clip);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_FRONTEND_CONTENT_CUES_H_
