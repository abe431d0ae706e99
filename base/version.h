#ifndef TIMBREL_BASE_VERSION_H_
#define TIMBREL_BASE_VERSION_H_

namespace timbrel {

// The release, such as "0.1.0".
const char* Version();

}  // namespace timbrel

#endif  // TIMBREL_BASE_VERSION_H_
