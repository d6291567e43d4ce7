#include "core/compute/interruption.hpp"

#include <utility>

namespace moa {
namespace {

thread_local const std::atomic<bool>* interruption_flag = nullptr;

}  // namespace

Interruptible::Interruptible(const std::atomic<bool>& flag)
    : before_(std::exchange(interruption_flag, &flag)) {}

Interruptible::~Interruptible() { interruption_flag = before_; }

bool is_interrupted() { return interruption_flag != nullptr && *interruption_flag; }

void check_interruption() {
  if (is_interrupted()) {
    throw Interrupted();
  }
}

}  // namespace moa
