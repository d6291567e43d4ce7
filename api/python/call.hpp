// One call from Python: a request in JSON, and an answer in JSON with arrays beside it.
#pragma once

#include <nlohmann/json.hpp>
#include <vector>

#include "io/files/json.hpp"
#include "studies/batch/run_control.hpp"

namespace moa::python {

/// Numbers that reach NumPy without becoming text.
class Arrays {
 public:
  /// Returns what stands for them in the answer.
  Json add(std::vector<double> values) {
    arrays_.push_back(std::move(values));
    return {{"array", arrays_.size() - 1}, {"size", arrays_.back().size()}};
  }

  [[nodiscard]] const std::vector<double>& operator[](std::size_t index) const {
    return arrays_[index];
  }

 private:
  std::vector<std::vector<double>> arrays_;
};

/// It is answered on a thread of its own, which is `Interruptible`.
struct Call {
  Json request;
  RunControl control{};
  Arrays arrays{};

  [[nodiscard]] std::string text(const char* key) const { return request.value(key, ""); }

  [[nodiscard]] std::vector<std::string> texts(const char* key) const {
    return request.value(key, std::vector<std::string>());
  }
};

/// What python/moa/in_process.py asks for.
Json answer_stability(Call& call);
Json answer_sweep(Call& call);
Json answer_open_sweep(Call& call);

/// What python/moa/runner.py, reader.py and closures.py ask for, since the executable cannot call a
/// closure in Python.
Json answer_run(Call& call);
Json answer_open_run(Call& call);
Json answer_closures(Call& call);

/// What python/moa/simulation.py asks for. The first gives the number by which the others name the
/// simulation.
Json answer_simulation(Call& call);
Json answer_advance(Call& call);
Json answer_time(Call& call);
Json answer_field(Call& call);

/// It ends when the last call that uses it has ended.
void drop_simulation(int number);

}  // namespace moa::python
