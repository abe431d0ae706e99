#include "server/transport/grpc/reflection.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>
#include <google/protobuf/unknown_field_set.h>

#include <algorithm>
#include <vector>

#include "absl/status/status.h"
#include "base/embedded_file.h"

TIMBREL_EMBED_FILE(timbrel_grpc_protos, TIMBREL_GRPC_PROTOS)

namespace timbrel {
namespace {

using google::protobuf::FileDescriptor;
using google::protobuf::UnknownFieldSet;

// The fields' numbers in grpc/reflection/v1/reflection.proto.
enum ReflectionQuestion {
  kFileByName = 3,
  kFileOfSymbol = 4,
  kFileOfExtension = 5,
  kExtensionsOfType = 6,
  kListServices = 7
};
enum ReflectionReply {
  kOriginalRequest = 2,
  kFiles = 4,
  kExtensionNumbers = 5,
  kServices = 6,
  kFailure = 7
};

// Our own protos, and gRPC's for health and reflection.
const google::protobuf::DescriptorPool& DescribedProtos() {
  static const auto* const kPool = [] {
    auto* pool =
        new google::protobuf::DescriptorPool(google::protobuf::DescriptorPool::generated_pool());
    google::protobuf::FileDescriptorSet standard;
    standard.ParseFromString(std::string(timbrel_grpc_protos()));
    for (const auto& file : standard.file()) pool->BuildFile(file);
    return pool;
  }();
  return *kPool;
}

void AddMessage(int number, const UnknownFieldSet& message, UnknownFieldSet& outer) {
  message.SerializeToString(outer.AddLengthDelimited(number));
}

void AddFailure(absl::StatusCode code, UnknownFieldSet& reply) {
  UnknownFieldSet failure;
  failure.AddVarint(1, static_cast<uint64_t>(code));
  failure.AddLengthDelimited(2, absl::StatusCodeToString(code));
  AddMessage(kFailure, failure, reply);
}

// The file, and all that it imports.
void AddFiles(const FileDescriptor* first, UnknownFieldSet& reply) {
  if (first == nullptr) return AddFailure(absl::StatusCode::kNotFound, reply);
  UnknownFieldSet list;
  std::vector<const FileDescriptor*> files = {first};
  for (size_t i = 0; i < files.size(); ++i) {
    google::protobuf::FileDescriptorProto described;
    files[i]->CopyTo(&described);
    list.AddLengthDelimited(1, described.SerializeAsString());
    for (int d = 0; d < files[i]->dependency_count(); ++d) {
      if (std::ranges::count(files, files[i]->dependency(d)) == 0)
        files.push_back(files[i]->dependency(d));
    }
  }
  AddMessage(kFiles, list, reply);
}

void AddAnswer(int question, const std::string& subject, std::span<const std::string> services,
               UnknownFieldSet& reply) {
  const auto& pool = DescribedProtos();
  if (question == kFileByName) return AddFiles(pool.FindFileByName(subject), reply);
  if (question == kFileOfSymbol) return AddFiles(pool.FindFileContainingSymbol(subject), reply);
  UnknownFieldSet list;
  if (question == kListServices) {
    for (const std::string& name : services) {
      UnknownFieldSet service;
      service.AddLengthDelimited(1, name);
      AddMessage(1, service, list);
    }
    return AddMessage(kServices, list, reply);
  }
  // No message has an extension.
  if (question == kFileOfExtension || pool.FindMessageTypeByName(subject) == nullptr)
    return AddFailure(absl::StatusCode::kNotFound, reply);
  list.AddLengthDelimited(1, subject);
  AddMessage(kExtensionNumbers, list, reply);
}

}  // namespace

google::protobuf::Empty AnswerReflection(const google::protobuf::Empty& request,
                                         std::span<const std::string> services) {
  const auto& reflection = *google::protobuf::Empty::GetReflection();
  const UnknownFieldSet& fields = reflection.GetUnknownFields(request);
  google::protobuf::Empty response;
  UnknownFieldSet& reply = *reflection.MutableUnknownFields(&response);
  AddMessage(kOriginalRequest, fields, reply);
  for (int i = 0; i < fields.field_count(); ++i) {
    const google::protobuf::UnknownField& field = fields.field(i);
    if (field.type() != google::protobuf::UnknownField::TYPE_LENGTH_DELIMITED ||
        field.number() < kFileByName || field.number() > kListServices)
      continue;
    AddAnswer(field.number(), field.length_delimited(), services, reply);
    return response;
  }
  AddFailure(absl::StatusCode::kUnimplemented, reply);
  return response;
}

}  // namespace timbrel
