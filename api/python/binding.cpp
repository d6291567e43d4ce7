// The C functions that python/moa/library.py calls through ctypes, so that one library serves every
// version of Python. They are no promise: the package and the library come together.
//
// A call runs on a thread of its own while Python waits for it in short spells. So the interpreter
// runs its other threads and its signal handlers, and no exception crosses into it.
#include <omp.h>

#include <algorithm>
#include <bit>
#include <future>
#include <map>
#include <shared_mutex>

#include "api/python/call.hpp"
#include "api/python/turns.hpp"
#include "core/base/errors.hpp"
#include "methods/moment/plugins.hpp"

namespace moa::python {
namespace {

/// Guards the list of closures.
std::shared_mutex& closures_mutex() {
  static std::shared_mutex mutex;
  return mutex;
}

/// Loads the call's new plug-ins. No other is loaded while the returned lock lives.
std::shared_lock<std::shared_mutex> use_plugins(const Call& call) {
  std::shared_mutex& mutex = closures_mutex();
  static std::vector<std::string> loaded;
  const auto is_loaded = [](const std::string& file) {
    return std::ranges::count(loaded, file) > 0;
  };
  const std::vector<std::string> files = call.texts("plugins");
  auto reading = wait_for_turn<std::shared_lock<std::shared_mutex>>(mutex);
  if (std::ranges::all_of(files, is_loaded)) {
    return reading;
  }
  reading.unlock();
  auto writing = wait_for_turn<std::unique_lock<std::shared_mutex>>(mutex);
  for (const std::string& file : files) {
    if (!is_loaded(file)) {
      std::ranges::for_each(load_plugins({file}), call.control.notify);
      loaded.push_back(file);
    }
  }
  writing.unlock();
  reading.lock();
  return reading;
}

/// What python/moa/own_closure.py asks for.
Json answer_add_closure(const Call& call) {
  const auto writing = wait_for_turn<std::unique_lock<std::shared_mutex>>(closures_mutex());
  const auto* exported =
      std::bit_cast<const void*>(call.request.at("address").get<std::uintptr_t>());
  std::ranges::for_each(add_python_closure(exported, call.text("file"), call.text("source")),
                        call.control.notify);
  return {};
}

Json answer_to(Call& call) {
  if (call.text("function") == "add_closure") {
    return answer_add_closure(call);
  }
  static const std::map<std::string, Json (*)(Call&)> functions{{"stability", answer_stability},
                                                                {"run", answer_run},
                                                                {"open_run", answer_open_run},
                                                                {"closures", answer_closures},
                                                                {"sweep", answer_sweep},
                                                                {"open_sweep", answer_open_sweep},
                                                                {"simulation", answer_simulation},
                                                                {"advance", answer_advance},
                                                                {"time", answer_time},
                                                                {"field", answer_field}};
  const auto plugins = use_plugins(call);
  return functions.at(call.text("function"))(call);
}

class Task {
 public:
  explicit Task(std::string request)
      : outcome_(std::async(std::launch::async,
                            [this, text = std::move(request), threads = omp_get_max_threads()] {
                              omp_set_num_threads(threads);
                              return outcome_of(text);
                            })) {}

  /// The news since the last time, with the outcome once there is one. It lives until the next.
  const std::string& wait(double seconds) {
    const bool has_ended =
        outcome_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
    const std::scoped_lock lock(mutex_);
    news_.update(has_ended ? outcome_.get() : Json::object());
    news_text_ = compact(std::exchange(news_, Json::object()));
    return news_text_;
  }

  void interrupt() { is_interrupted_ = true; }
  [[nodiscard]] const Arrays& arrays() const { return call_.arrays; }

 private:
  void connect_control() {
    const auto add_to = [this](const char* list) {
      return [this, list](const std::string& message) {
        const std::scoped_lock lock(mutex_);
        news_[list].push_back(message);
      };
    };
    call_.control.announce = add_to("announcements");
    call_.control.notify = add_to("notices");
    call_.control.progress = [this](const std::string& /*label*/, double done) {
      const std::scoped_lock lock(mutex_);
      news_["done"] = done;
    };
    call_.control.stop_is_urgent = [this] { return is_interrupted_.load(); };
    call_.control.stop_requested = call_.control.stop_is_urgent;
  }

  Json outcome_of(const std::string& request) {
    try {
      const Interruptible interruptible(is_interrupted_);
      connect_control();
      call_.request = Json::parse(request);
      return {{"answer", answer_to(call_)}};
    } catch (const Interrupted&) {
      return {{"failure", "the call was interrupted"}};
    } catch (const InputError& error) {
      return {{"bad_input", error.what()}};
    } catch (const std::invalid_argument& error) {
      return {{"bad_input", error.what()}};
    } catch (const std::bad_alloc&) {
      return {{"failure", "the run does not fit in memory"}};
    } catch (const std::exception& error) {
      return {{"failure", error.what()}};
    }
  }

  Call call_;
  std::atomic<bool> is_interrupted_ = false;
  std::mutex mutex_;  // guards the news
  Json news_ = Json::object();
  std::string news_text_;
  std::future<Json> outcome_;  // last, since its thread uses the others until it is destroyed
};

}  // namespace
}  // namespace moa::python

#pragma GCC visibility push(default)
extern "C" {

/// Rises with each change of these functions, or of the requests.
int moa_binding_version() { return 2; }

/// Null if there is no memory or no thread for it.
void* moa_start(const char* request) {
  try {
    return std::make_unique<moa::python::Task>(request).release();
  } catch (...) {
    return nullptr;
  }
}

/// Null if the answer does not fit in memory. Not again after the outcome.
const char* moa_wait(void* task, double seconds) {
  try {
    return static_cast<moa::python::Task*>(task)->wait(seconds).c_str();
  } catch (...) {
    return nullptr;
  }
}

const double* moa_array(void* task, std::size_t index) {
  return static_cast<moa::python::Task*>(task)->arrays()[index].data();
}

/// Interrupts the task if it is still at work, waits for its thread, and frees it.
void moa_end(void* task) {
  const std::unique_ptr<moa::python::Task> owned(static_cast<moa::python::Task*>(task));
  owned->interrupt();
}

void moa_drop_simulation(int number) { moa::python::drop_simulation(number); }
}
#pragma GCC visibility pop
