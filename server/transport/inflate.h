#ifndef TIMBREL_SERVER_TRANSPORT_INFLATE_H_
#define TIMBREL_SERVER_TRANSPORT_INFLATE_H_

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

enum class Compression { kZlibOrGzip, kBrotli };

// Inflates `bytes`, a piece at a time. Before each piece is kept, admit(its size) may refuse it,
// and that ends the work. `expected_most` only saves copying.
absl::StatusOr<std::string> Inflate(absl::string_view bytes, Compression compression,
                                    size_t expected_most,
                                    absl::FunctionRef<absl::Status(size_t)> admit);

// Appends `piece`. Once `text` is large, it takes room for `most` at once: untouched pages cost
// nothing, whereas doubling would hold two copies.
void AppendWithoutCopies(absl::string_view piece, size_t most, std::string& text);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_INFLATE_H_
