#ifndef TIMBREL_TESTS_SUPPORT_WORKSPACE_H_
#define TIMBREL_TESTS_SUPPORT_WORKSPACE_H_

#include <sys/types.h>

#include <filesystem>
#include <string>
#include <vector>

namespace timbrel {

// A path in the source tree.
std::string SourcePath(const std::string& relative);

struct Outcome {
  int status;
  std::string out;
  std::string err;

  std::vector<std::string> lines() const;
};

// A scratch folder, and a shell that runs in it with the built programs on its PATH.
class Workspace {
 public:
  Workspace();
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  std::string Path(const std::string& name) const { return (folder_ / name).string(); }
  // Makes the folders on the way, and returns the path.
  std::string Write(const std::string& name, const std::string& bytes) const;
  std::string Read(const std::string& name) const;
  Outcome Run(const std::string& command) const;

  // A folder of `count` WAV clips for each of the labels "hollow", "plucked" and "pure".
  void WriteLabelledTones(const std::string& folder, int count, double first_note = 50) const;

 private:
  std::filesystem::path folder_;
};

// The real timbrel-server, on a free loopback port unless `flags` name one.
class ServerProcess {
 public:
  explicit ServerProcess(const Workspace& workspace, const std::string& flags = "");
  ~ServerProcess();
  ServerProcess(const ServerProcess&) = delete;
  ServerProcess& operator=(const ServerProcess&) = delete;

  // Empty if it did not start.
  const std::string& address() const { return address_; }
  std::string log() const { return workspace_.Read(log_name_); }
  // The value of a field in the log.
  std::string Logged(const std::string& field) const;
  pid_t pid() const { return pid_; }
  // Returns the exit status, or 128 plus the signal that ended it.
  int Stop(int signal);

 private:
  const Workspace& workspace_;
  std::string log_name_;
  std::string address_;
  pid_t pid_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_WORKSPACE_H_
