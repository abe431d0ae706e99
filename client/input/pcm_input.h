#ifndef TIMBREL_CLIENT_INPUT_PCM_INPUT_H_
#define TIMBREL_CLIENT_INPUT_PCM_INPUT_H_

#include <string>

#include "absl/status/statusor.h"
#include "timbrel/v1/audio.pb.h"

namespace timbrel {

// What has arrived on a file descriptor, after waiting for at least a byte. Empty at the end.
std::string ReadAvailable(int descriptor);

// Reads a stream's first bytes into `pcm.data`. If they are a WAV header, as `arecord` and `sox`
// write one, it sets the format in place of the one in `pcm`, and is left out of the data.
absl::Status ReadPcmStart(int descriptor, v1::RawPcm& pcm);

// Reads a descriptor as ReadAvailable() does, until another thread stops it.
class StoppableInput {
 public:
  explicit StoppableInput(int descriptor);
  ~StoppableInput();
  StoppableInput(const StoppableInput&) = delete;
  StoppableInput& operator=(const StoppableInput&) = delete;

  // Empty at the end, and after Stop().
  std::string Read() const;
  void Stop() const;

 private:
  int descriptor_;
  int stop_;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_INPUT_PCM_INPUT_H_
