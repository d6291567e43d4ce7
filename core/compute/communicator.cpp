#include "core/compute/communicator.hpp"

#include <mpi.h>

#include <algorithm>
#include <numeric>

#include "core/base/errors.hpp"

namespace moa {
namespace {

constexpr int text_tag = 98;

MPI_Comm native(const Communicator& ranks) { return MPI_Comm_f2c(ranks.handle()); }

/// Where each part starts, and lastly the total.
std::vector<int> displacements(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

/// MPI counts are ints, so a long message goes in pieces, which arrive in order.
template <class Byte, class Post>
void in_pieces(std::span<Byte> data, Post post) {
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t start = 0; start < data.size(); start += piece) {
    post(data.data() + start, static_cast<int>(std::min(piece, data.size() - start)));
  }
}

}  // namespace

Communicator Communicator::adopt(int handle) {
  Communicator result;
  // Freeing is collective, and after an error the other ranks may never come to it.
  result.handle_.reset(new int(handle), [](const int* owned) {
    MPI_Comm ranks = MPI_Comm_f2c(*owned);
    if (ranks != MPI_COMM_WORLD && std::uncaught_exceptions() == 0) {
      MPI_Comm_free(&ranks);
    }
    delete owned;
  });
  MPI_Comm_rank(native(result), &result.rank_);
  MPI_Comm_size(native(result), &result.size_);
  return result;
}

Communicator Communicator::world() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0 ? adopt(MPI_Comm_c2f(MPI_COMM_WORLD)) : Communicator();
}

Communicator Communicator::split(int team) const {
  if (size_ == 1) {
    return {};
  }
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(native(*this), team, rank_, &part);
  return adopt(MPI_Comm_c2f(part));
}

Communicator Communicator::on_this_node() const {
  if (size_ == 1) {
    return {};
  }
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split_type(native(*this), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &part);
  return adopt(MPI_Comm_c2f(part));
}

void Communicator::barrier() const {
  if (size_ > 1) {
    MPI_Barrier(native(*this));
  }
}

void Communicator::sum(std::span<double> values) const {
  if (size_ > 1) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  native(*this));
  }
}

double Communicator::sum(double value) const {
  sum(std::span(&value, 1));
  return value;
}

double Communicator::max(double value) const {
  if (size_ > 1) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, native(*this));
  }
  return value;
}

std::vector<std::string> Communicator::all_gather(const std::string& text) const {
  if (size_ == 1) {
    return {text};
  }
  const int length = static_cast<int>(text.size());
  std::vector<int> lengths(size_);
  MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, native(*this));
  const std::vector<int> starts = displacements(lengths);
  std::string joined(starts.back(), ' ');
  MPI_Allgatherv(text.data(), length, MPI_CHAR, joined.data(), lengths.data(), starts.data(),
                 MPI_CHAR, native(*this));
  std::vector<std::string> texts(size_);
  for (int r = 0; r < size_; ++r) {
    texts[r] = joined.substr(starts[r], lengths[r]);
  }
  return texts;
}

std::vector<std::vector<double>> Communicator::all_to_all(
    const std::vector<std::vector<double>>& outgoing) const {
  if (size_ == 1) {
    return outgoing;
  }
  std::vector<std::int64_t> counts(size_);
  std::ranges::transform(outgoing, counts.begin(),
                         [](const auto& part) { return std::ssize(part); });
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT64_T, counts.data(), 1, MPI_INT64_T, native(*this));
  constexpr int tag = 99;
  std::vector<std::vector<double>> incoming(size_);
  Transfers transfers;
  for (int r = 0; r < size_; ++r) {
    incoming[r].resize(counts[r]);
    transfers.receive(*this, r, tag, std::as_writable_bytes(std::span(incoming[r])));
    transfers.send(*this, r, tag, std::as_bytes(std::span(outgoing[r])));
  }
  transfers.wait();
  return incoming;
}

void Communicator::send(int to, const std::string& text) const {
  MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, to, text_tag, native(*this));
}

std::optional<Communicator::Message> Communicator::receive_if_sent() const {
  int was_sent = 0;
  MPI_Status status{};
  if (size_ > 1) {
    MPI_Iprobe(MPI_ANY_SOURCE, text_tag, native(*this), &was_sent, &status);
  }
  if (was_sent == 0) {
    return std::nullopt;
  }
  int length = 0;
  MPI_Get_count(&status, MPI_CHAR, &length);
  Message message{status.MPI_SOURCE, std::string(length, ' ')};
  MPI_Recv(message.text.data(), length, MPI_CHAR, message.sender, text_tag, native(*this),
           MPI_STATUS_IGNORE);
  return message;
}

std::string Communicator::from_root(const std::function<std::string()>& work) const {
  if (size_ == 1) {
    return work();
  }
  std::string reply;  // a letter for the outcome, then the text
  try {
    reply = is_root() ? "T" + work() : "";
  } catch (const InputError& error) {
    reply = std::string("I") + error.what();
  } catch (const std::exception& error) {
    reply = std::string("R") + error.what();
  }
  reply = all_gather(reply).front();
  if (reply[0] == 'I') {
    throw InputError(reply.substr(1));
  }
  if (reply[0] == 'R') {
    throw RunError(reply.substr(1));
  }
  return reply.substr(1);
}

bool Communicator::root_says(const std::function<bool()>& work) const {
  return !from_root([&] { return work() ? "yes" : ""; }).empty();
}

void Communicator::on_root(const std::function<void()>& work) const {
  from_root([&] {
    work();
    return std::string();
  });
}

void Transfers::send(const Communicator& ranks, int to, int tag, std::span<const std::byte> data) {
  in_pieces(data, [&](const std::byte* start, int length) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(start, length, MPI_BYTE, to, tag, native(ranks), &request);
    requests_.push_back(MPI_Request_c2f(request));
  });
}

void Transfers::receive(const Communicator& ranks, int from, int tag, std::span<std::byte> data) {
  in_pieces(data, [&](std::byte* start, int length) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(start, length, MPI_BYTE, from, tag, native(ranks), &request);
    requests_.push_back(MPI_Request_c2f(request));
  });
}

void Transfers::wait() {
  for (const int handle : requests_) {
    MPI_Request request = MPI_Request_f2c(handle);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  }
  requests_.clear();
}

}  // namespace moa
