#ifndef TIMBREL_CLIENT_LIBRARY_SFZ_TEXT_H_
#define TIMBREL_CLIENT_LIBRARY_SFZ_TEXT_H_

#include <span>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/strings/string_view.h"
#include "client/library/keymap.h"

namespace timbrel {

// SFZ has no quoting. Whether a player would read this path as itself, and as nothing more.
bool IsPlainSfzPath(absl::string_view path);

// A file name like `name` that is plain.
std::string PlainSfzName(absl::string_view name);

// `sample_of` gives the plain path of a take's file, from the SFZ file's folder.
std::string SfzText(std::span<const Zone> zones,
                    absl::FunctionRef<std::string(const std::string& path)> sample_of);

// Whether this is a text of SfzText(), as it was made.
bool IsUneditedSfz(absl::string_view text);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SFZ_TEXT_H_
