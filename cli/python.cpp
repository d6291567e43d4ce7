#include "cli/python.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <optional>

#include "core/base/errors.hpp"

namespace moa::cli {
namespace {

namespace fs = std::filesystem;

/// Each has this name in pip, and python3-NAME in Debian and Ubuntu.
constexpr std::array needed_modules{"numpy", "h5py", "matplotlib", "jinja2"};

/// The probe's exit code is this plus one bit for each module that it cannot find.
constexpr int probe_base = 64;

/// The exit code, as a shell gives it. None if the program cannot be started.
std::optional<int> spawn_and_wait(std::vector<std::string> words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) {
    pointers[i] = words[i].data();
  }
  pid_t child = 0;
  if (posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0) {
    return std::nullopt;
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) {
      return std::nullopt;
    }
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/// Empty if this Python has all that the package needs.
std::string why_unfit(const std::string& python) {
  const std::optional<int> code = spawn_and_wait(
      {python, "-c",
       fmt::format(
           "import sys; from importlib.util import find_spec; sys.exit({} + sum(2**i for i, "
           "name in enumerate('{} moa'.split()) if not find_spec(name)))",
           probe_base, fmt::join(needed_modules, " "))});
  if (!code || *code < probe_base || *code >= probe_base + (2 << needed_modules.size())) {
    return python + " cannot be run as Python 3";
  }
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < needed_modules.size(); ++i) {
    if (((*code >> i) & 1) != 0) {
      missing.emplace_back(needed_modules.at(i));
    }
  }
  if (!missing.empty()) {
    return fmt::format("{} lacks {}: `apt install python3-{}`, or `{} -m pip install {}`", python,
                       fmt::join(missing, ", "), fmt::join(missing, " python3-"), python,
                       fmt::join(missing, " "));
  }
  return *code == probe_base
             ? ""
             : python + " cannot find Moa's package: add the checkout's python/ to PYTHONPATH";
}

std::string variable_or_empty(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// `prefix` holds bin/moa: it is a checkout's build/, an installation, or the package of a wheel.
void put_package_on_path(const fs::path& prefix) {
  for (const fs::path& folder :
       {prefix / "share/moa/python", prefix.parent_path() / "python", prefix.parent_path()}) {
    std::error_code ignored;
    if (fs::exists(folder / "moa/py.typed", ignored)) {
      const std::string rest = variable_or_empty("PYTHONPATH");
      setenv("PYTHONPATH", (folder.string() + (rest.empty() ? "" : ":" + rest)).c_str(), 1);
      return;
    }
  }
}

std::string find_python(const fs::path& prefix) {
  std::vector<std::string> candidates{"/usr/bin/python3", "python3"};
  std::error_code ignored;
  if (const std::string chosen = variable_or_empty("MOA_PYTHON"); !chosen.empty()) {
    candidates = {chosen};
  } else if (const fs::path own = prefix / "venv/bin/python"; fs::exists(own, ignored)) {
    candidates.insert(candidates.begin(), own.string());
  }
  std::string reasons;
  for (const std::string& python : candidates) {
    const std::string reason = why_unfit(python);
    if (reason.empty()) {
      return python;
    }
    reasons += "\n  " + reason;
  }
  throw RunError(
      "this command needs Python. In a checkout, scripts/moa sets it up; MOA_PYTHON names "
      "another." +
      reasons);
}

}  // namespace

int run_python_module(const std::string& module, const std::vector<std::string>& arguments) {
  const fs::path executable = fs::read_symlink("/proc/self/exe");
  const fs::path prefix = executable.parent_path().parent_path();
  setenv("MOA_EXECUTABLE", executable.c_str(), 1);
  // Otherwise a user's moa.py or numpy.py in the working directory would be imported.
  setenv("PYTHONSAFEPATH", "1", 1);
  put_package_on_path(prefix);
  std::vector<std::string> words{find_python(prefix), "-m", module};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return spawn_and_wait(words).value_or(1);
}

}  // namespace moa::cli
