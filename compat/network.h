#ifndef TIMBREL_COMPAT_NETWORK_H_
#define TIMBREL_COMPAT_NETWORK_H_

#include "models/heads/mlp_ensemble.h"

namespace timbrel {

using Network = MlpEnsemble;

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_NETWORK_H_
