#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace moa {

/// A set of MPI ranks. The default is this process alone, which needs no MPI at all.
/// Unless noted, every rank of the set must make the same calls in the same order.
class Communicator {
 public:
  Communicator() = default;

  /// All ranks of the job. Without a ParallelJob under a launcher, this process alone.
  static Communicator world();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  /// For MPI_Comm_f2c. Only a set of more than one rank has one.
  [[nodiscard]] int handle() const { return *handle_; }

  /// The ranks that give the same `team`.
  [[nodiscard]] Communicator split(int team) const;

  /// The ranks that share this one's memory.
  [[nodiscard]] Communicator on_this_node() const;

  void barrier() const;
  void sum(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] double min(double value) const { return -max(-value); }

  /// Every rank's text, in rank order.
  [[nodiscard]] std::vector<std::string> all_gather(const std::string& text) const;

  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
  [[nodiscard]] std::vector<std::vector<double>> all_to_all(
      const std::vector<std::vector<double>>& outgoing) const;

  struct Message {
    int sender;
    std::string text;
  };

  /// Between two ranks, so the others need not take part. `send` may wait for the receiver.
  void send(int to, const std::string& text) const;
  [[nodiscard]] std::optional<Message> receive_if_sent() const;

  /// Runs `work` on the root and returns its text on every rank. If it throws, every rank throws.
  std::string from_root(const std::function<std::string()>& work) const;
  bool root_says(const std::function<bool()>& work) const;
  void on_root(const std::function<void()>& work) const;

 private:
  static Communicator adopt(int handle);

  std::shared_ptr<const int> handle_;
  int rank_ = 0;
  int size_ = 1;
};

/// Messages in flight between pairs of ranks. Buffers must live until `wait` returns.
class Transfers {
 public:
  void send(const Communicator& ranks, int to, int tag, std::span<const std::byte> data);
  void receive(const Communicator& ranks, int from, int tag, std::span<std::byte> data);
  void wait();

 private:
  std::vector<int> requests_;
};

}  // namespace moa
