#include "base/version.h"

namespace timbrel {

const char* Version() { return TIMBREL_VERSION; }

}  // namespace timbrel
