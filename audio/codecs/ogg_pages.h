#ifndef TIMBREL_AUDIO_CODECS_OGG_PAGES_H_
#define TIMBREL_AUDIO_CODECS_OGG_PAGES_H_

#include <vector>

#include "absl/strings/string_view.h"

namespace timbrel {

// The streams that follow each other in an Ogg file, as after `cat a.ogg b.ogg` or in a recording
// of a radio station. Together they are the whole file. The last holds all that is past the
// `most`th.
std::vector<absl::string_view> SplitOggChain(absl::string_view file, size_t most);

// The last page of a whole Ogg stream is complete, and says that it is the last.
bool OggIsCutOff(absl::string_view stream);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_OGG_PAGES_H_
