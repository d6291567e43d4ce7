#include "io/files/directories.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "core/base/errors.hpp"
#include "io/files/files.hpp"
#include "io/text/utf8.hpp"

namespace moa {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view lock_name = ".lock";

}  // namespace

void make_directories(const fs::path& directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (error) {
    throw_write_error(directory, error.value());
  }
}

std::string safe_file_name(const std::string& name) {
  constexpr std::size_t longest_name = 60;  // in bytes, but a letter is not cut in two
  std::string safe;
  for (const char letter : name) {
    const auto byte = static_cast<unsigned char>(letter);
    if (safe.size() >= longest_name && !utf8::continues_letter(letter)) {
      break;
    }
    if (!utf8::is_ascii(letter) || std::isalnum(byte) != 0) {
      safe += static_cast<char>(std::tolower(byte));
    } else if (!safe.empty() && safe.back() != '-') {
      safe += '-';
    }
  }
  safe = safe.substr(0, longest_name + 10);  // for text that is not UTF-8
  return safe.empty() ? "case-" : safe + (safe.back() == '-' ? "" : "-");
}

DirectoryLock::DirectoryLock(const fs::path& directory, const Communicator& ranks) {
  ranks.on_root([&] {
    const fs::path path = directory / lock_name;
    const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) {
      throw_write_error(path, errno);
    }
    // The kernel drops the lock however the process ends. Some file systems have no locks at all.
    if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      ::close(descriptor);
      throw InputError(fmt::format(
          "{}: another Moa process is writing this directory. Wait for it, or choose another",
          directory.string()));
    }
    descriptor_ = descriptor;
  });
}

DirectoryLock::DirectoryLock(DirectoryLock&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)) {}

DirectoryLock::~DirectoryLock() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

fs::path new_results_directory(const std::string& case_name, const Communicator& ranks,
                               const fs::path& parent) {
  return ranks.from_root([&] {
    make_directories(parent);
    for (int number = 1;; ++number) {
      const fs::path directory = parent / (safe_file_name(case_name) + std::to_string(number));
      std::error_code error;
      if (fs::create_directory(directory, error)) {
        return directory.string();
      }
      if (error && error != std::errc::file_exists) {
        throw_write_error(directory, error.value());
      }
    }
  });
}

std::vector<fs::path> entries_of(const fs::path& directory) {
  std::vector<fs::path> entries{fs::directory_iterator(directory), fs::directory_iterator()};
  std::erase_if(entries, [](const fs::path& path) { return path.filename() == lock_name; });
  return entries;
}

bool was_claimed_but_not_used(const fs::path& directory) {
  std::error_code ignored;
  return fs::exists(directory / lock_name, ignored) &&
         std::ranges::all_of(entries_of(directory), [](const fs::path& entry) {
           return entry.string().ends_with(partial_suffix);
         });
}

void refuse_unfit_out(const fs::path& directory, bool may_be_used, std::string_view other_advice) {
  std::error_code ignored;
  if (fs::is_regular_file(directory, ignored)) {
    throw InputError(directory.string() + ": this is a file, but --out must name a directory");
  }
  if (!may_be_used && fs::is_directory(directory, ignored) && !entries_of(directory).empty() &&
      !was_claimed_but_not_used(directory)) {
    throw InputError(
        fmt::format("{}: the directory is not empty. Choose another --out, or add --overwrite "
                    "to replace Moa's own files in it{}",
                    directory.string(), other_advice));
  }
}

void refuse_existing_file(const fs::path& file, bool overwrite, std::string_view option) {
  if (!overwrite && fs::exists(file)) {
    throw InputError(fmt::format("{}: the file exists. Choose another {}, or add --overwrite",
                                 file.string(), option));
  }
}

void refuse_foreign_file(const fs::path& file) {
  throw InputError(file.string() + ": this file is not Moa's. Move it, or choose another --out");
}

DirectoryLock claim_directory(const fs::path& directory, bool overwrite, const Communicator& ranks,
                              std::string_view other_advice) {
  ranks.on_root([&] {
    // A directory that is refused gets no lock file. If it has one, its holder is the better news.
    std::error_code ignored;
    refuse_unfit_out(directory, overwrite || fs::exists(directory / lock_name, ignored),
                     other_advice);
    make_directories(directory);
  });
  DirectoryLock lock(directory, ranks);
  ranks.on_root([&] { refuse_unfit_out(directory, overwrite, other_advice); });
  return lock;
}

fs::path numbered_json(const fs::path& directory, const std::string& stem) {
  for (int number = 1;; ++number) {
    if (fs::path path = directory / fmt::format("{}-{}.json", stem, number); !fs::exists(path)) {
      return path;
    }
  }
}

}  // namespace moa
