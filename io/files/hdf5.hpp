// A small RAII wrapper of HDF5. Every failure is a RunError that names the file. In a file opened
// by several ranks, every rank makes every call, with the same arguments but for its slab.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/compute/communicator.hpp"

namespace moa::hdf5 {

using Extents = std::vector<std::size_t>;

/// A box within a dataset.
struct Slab {
  Extents start;
  Extents count;
};

/// How a dataset is stored.
struct Storage {
  bool holds_numbers = false;  // false for a group too
  Extents chunk;               // empty unless it is stored in chunks
  std::size_t bytes = 0;
  std::string missing_filter;  // one that this HDF5 library cannot undo
};

/// A file's root, a group or a dataset. Templates take double and float. Attributes and
/// `write_dataset` also take std::int64_t, and attributes std::uint32_t.
class Node {
 public:
  Node(Node&& other) noexcept;
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  Node& operator=(Node&&) = delete;
  ~Node();

  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] bool is_group() const;
  [[nodiscard]] std::vector<std::string> children() const;
  [[nodiscard]] Node open(const std::string& name) const;
  [[nodiscard]] Node create_group(const std::string& name) const;
  template <class T>
  [[nodiscard]] Node create_dataset(const std::string& name, const Extents& shape) const;
  void remove(const std::string& name) const;

  /// Attributes. Setting one replaces it.
  void set_text(const std::string& name, const std::string& text) const;
  void set_texts(const std::string& name, const std::vector<std::string>& texts) const;
  template <class T>
  void set_number(const std::string& name, T value) const;
  void set_numbers(const std::string& name, const std::vector<double>& values) const;
  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  template <class T>
  [[nodiscard]] T number(const std::string& name) const;

  /// Of a dataset. Values are converted to and from the stored type.
  [[nodiscard]] Extents shape() const;
  [[nodiscard]] Storage storage() const;
  template <class T>
  void write(const Slab& slab, const T* values) const;
  template <class T>
  void read(const Slab& slab, T* values) const;

  /// A whole child dataset, which the root rank writes and every rank reads.
  template <class T>
  void write_dataset(const std::string& name, const Extents& shape,
                     const std::vector<T>& values) const;
  template <class T>
  [[nodiscard]] std::vector<T> read_dataset(const std::string& name) const;

  /// A list of UTF-8 texts of any length, in a file of one rank.
  void write_texts(const std::string& name, const std::vector<std::string>& texts) const;

 private:
  friend class File;
  struct Context;

  Node(std::int64_t id, std::shared_ptr<const Context> context);
  void set_attribute(const std::string& name, std::int64_t type, const Extents& shape,
                     const void* values) const;

  std::int64_t id_;
  std::shared_ptr<const Context> context_;
};

class File : public Node {
 public:
  /// `header_bytes` at the start of the file are left to the caller: 0, or a power of two ≥ 512.
  static File create(const std::filesystem::path& path, const Communicator& ranks = {},
                     std::size_t header_bytes = 0);
  static File read_only(const std::filesystem::path& path, const Communicator& ranks = {});
  static File read_write(const std::filesystem::path& path, const Communicator& ranks = {});

  /// Reports what the destructor cannot: a failure to flush. All nodes must be gone by now.
  void close();

 private:
  explicit File(Node root) : Node(std::move(root)) {}
  static File open_existing(const std::filesystem::path& path, const Communicator& ranks,
                            bool writable);
};

}  // namespace moa::hdf5
