#include "server/transport/http/openapi.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>

#include <map>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "base/embedded_file.h"
#include "base/version.h"

// The descriptors that are compiled in have lost their comments.
TIMBREL_EMBED_FILE(CommentedProtos, TIMBREL_COMMENTED_PROTOS)

namespace timbrel {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;

constexpr absl::string_view kPackage = "timbrel.v1.";

std::string CommentOn(const auto& descriptor) {
  google::protobuf::SourceLocation place;
  descriptor.GetSourceLocation(&place);
  return absl::StrJoin(
      absl::StrSplit(place.leading_comments, absl::ByAnyChar(" \n"), absl::SkipEmpty()), " ");
}

Json Typed(const char* type, const char* format = nullptr) {
  Json schema = {{"type", type}};
  if (format != nullptr) schema["format"] = format;
  return schema;
}

Json ReferenceTo(const std::string& name) { return {{"$ref", "#/components/schemas/" + name}}; }

Json ContentOf(const char* media_type, Json schema) {
  return {{media_type, {{"schema", std::move(schema)}}}};
}

class OpenApiWriter {
 public:
  OpenApiWriter() {
    google::protobuf::FileDescriptorSet files;
    files.ParseFromString(std::string(CommentedProtos()));
    for (const auto& file : files.file()) {
      const google::protobuf::FileDescriptor& built = *pool_.BuildFile(file);
      for (int s = 0; s < built.service_count(); ++s) {
        for (int m = 0; m < built.service(s)->method_count(); ++m)
          summaries_[built.service(s)->method(m)->name()] = CommentOn(*built.service(s)->method(m));
      }
    }
  }

  Json Operation(const OpenApiCall& call) {
    const Descriptor& request = Message(call.name + "Request");
    const Descriptor& response = Message(call.name + "Response");
    Json operation = {{"operationId", call.name},
                      {"description",
                       summaries_.contains(call.name) ? summaries_[call.name] : CommentOn(request)},
                      {"parameters", Json::array()}};
    AddParameters(request, operation["parameters"]);
    if (call.uploads) {
      Json content = ContentOf("application/octet-stream", Typed("string", "binary"));
      content.update(ContentOf("application/json", SchemaOf(request)));
      operation["requestBody"] = {{"required", true}, {"content", content}};
    }
    Json answer = ContentOf("application/json", SchemaOf(response));
    if (response.FindFieldByName("midi") != nullptr)
      answer.update(ContentOf("audio/midi", Typed("string", "binary")));
    operation["responses"] = {
        {"200", {{"description", "The answer."}, {"content", answer}}},
        {"default",
         {{"description", "An error, with its cause."},
          {"content", ContentOf("application/json", ReferenceTo("Failure"))}}}};
    return operation;
  }

  // Of all that the operations have named.
  const Json& schemas() const { return schemas_; }

 private:
  const Descriptor& Message(const std::string& name) const {
    return *pool_.FindMessageTypeByName(std::string(kPackage) + name);
  }

  // The query takes each field but audio and messages, and also those of the `options`.
  void AddParameters(const Descriptor& request, Json& parameters) {
    for (int f = 0; f < request.field_count(); ++f) {
      const FieldDescriptor& field = *request.field(f);
      if (field.name() == "options") AddParameters(*field.message_type(), parameters);
      if (field.message_type() != nullptr || field.type() == FieldDescriptor::TYPE_BYTES) continue;
      parameters.push_back({{"name", field.name()},
                            {"in", "query"},
                            {"description", CommentOn(field)},
                            {"schema", SchemaOf(field)}});
    }
  }

  Json SchemaOf(const Descriptor& message) {
    const std::string name = absl::StrReplaceAll(message.full_name(), {{kPackage, ""}, {".", ""}});
    if (schemas_.contains(name)) return ReferenceTo(name);
    schemas_[name] = {{"type", "object"}, {"description", CommentOn(message)}};
    for (int f = 0; f < message.field_count(); ++f) {
      const FieldDescriptor& field = *message.field(f);
      Json schema = SchemaOf(field);
      if (const std::string comment = CommentOn(field); !comment.empty()) {
        // Nothing may stand beside a reference.
        if (schema.contains("$ref")) schema = {{"allOf", Json::array({schema})}};
        schema["description"] = comment;
      }
      schemas_[name]["properties"][field.name()] = schema;
    }
    return ReferenceTo(name);
  }

  Json SchemaOf(const google::protobuf::EnumDescriptor& choices) {
    Json schema = Typed("string");
    for (int v = 0; v < choices.value_count(); ++v)
      schema["enum"].push_back(choices.value(v)->name());
    schemas_[choices.name()] = schema;
    return ReferenceTo(choices.name());
  }

  Json SchemaOf(const FieldDescriptor& field) {
    const Json one = SchemaOfOne(field);
    return field.is_repeated() ? Json{{"type", "array"}, {"items", one}} : one;
  }

  // As Protobuf's JSON form writes it.
  Json SchemaOfOne(const FieldDescriptor& field) {
    if (field.name() == "lowest_note" || field.name() == "highest_note")
      return {{"oneOf", {Typed("integer", "int32"), Typed("string")}}};
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        return SchemaOf(*field.message_type());
      case FieldDescriptor::CPPTYPE_ENUM:
        return SchemaOf(*field.enum_type());
      case FieldDescriptor::CPPTYPE_STRING:
        return Typed("string", field.type() == FieldDescriptor::TYPE_BYTES ? "byte" : nullptr);
      case FieldDescriptor::CPPTYPE_BOOL:
        return Typed("boolean");
      case FieldDescriptor::CPPTYPE_FLOAT:
      case FieldDescriptor::CPPTYPE_DOUBLE:
        return Typed("number", field.cpp_type_name());
      case FieldDescriptor::CPPTYPE_INT64:
      case FieldDescriptor::CPPTYPE_UINT64:
        return Typed("string", field.cpp_type_name());
      default:
        return Typed("integer", "int32");
    }
  }

  google::protobuf::DescriptorPool pool_;
  std::map<std::string, std::string> summaries_;  // Of the RPCs, by their names.
  Json schemas_ = Json::object();
};

}  // namespace

Json DescribeAsOpenApi(std::span<const OpenApiCall> calls) {
  Json document = Json::parse(R"({
    "openapi": "3.0.3",
    "info": {"title": "Timbrel", "license": {"name": "Apache-2.0"}},
    "security": [{}, {"token": []}],
    "paths": {"/v1/health": {"get": {"operationId": "Health", "security": [], "responses": {
      "200": {"description": "The server takes calls."},
      "503": {"description": "The server is draining."}}}}},
    "components": {
      "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
      "schemas": {"Failure": {"type": "object", "required": ["error"], "properties": {"error": {
        "type": "object", "required": ["code", "message"],
        "properties": {"code": {"type": "string"}, "message": {"type": "string"}}}}}}}})");
  document["info"]["version"] = Version();
  OpenApiWriter writer;
  for (const OpenApiCall& call : calls)
    document["paths"][call.path][call.uploads ? "post" : "get"] = writer.Operation(call);
  document["components"]["schemas"].update(writer.schemas());
  return document;
}

}  // namespace timbrel
