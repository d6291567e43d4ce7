// moa.Simulation, which is libmoa's.
#include <map>

#include "api/python/call.hpp"
#include "api/python/turns.hpp"
#include "core/base/errors.hpp"
#include "moa/simulation.hpp"

namespace moa::python {
namespace {

/// Python's threads may share a simulation, so their calls take turns.
struct SharedSimulation {
  explicit SharedSimulation(Simulation made) : simulation(std::move(made)) {}

  Simulation simulation;
  std::mutex mutex;
};

class Simulations {
 public:
  /// It is never destroyed, since a daemon thread's call may outlive the interpreter.
  static Simulations& all() {
    static Simulations& simulations = *std::make_unique<Simulations>().release();
    return simulations;
  }

  int add(Simulation simulation) {
    const std::scoped_lock lock(mutex_);
    by_number_[++last_number_] = std::make_shared<SharedSimulation>(std::move(simulation));
    return last_number_;
  }

  std::shared_ptr<SharedSimulation> find(int number) {
    const std::scoped_lock lock(mutex_);
    if (!by_number_.contains(number)) {
      throw InputError("the simulation has been closed");
    }
    return by_number_[number];
  }

  void drop(int number) {
    const std::scoped_lock lock(mutex_);
    by_number_.erase(number);
  }

 private:
  std::mutex mutex_;
  std::map<int, std::shared_ptr<SharedSimulation>> by_number_;
  int last_number_ = 0;
};

Json with_simulation(const Call& call, const std::function<Json(Simulation&)>& work) {
  const auto shared = Simulations::all().find(call.request.at("simulation").get<int>());
  const auto turn = wait_for_turn<std::unique_lock<std::mutex>>(shared->mutex);
  return work(shared->simulation);
}

}  // namespace

Json answer_simulation(Call& call) {
  const std::string method = call.text("method");
  const std::vector<std::string> settings = call.texts("settings");
  Simulation simulation = call.request.contains("case_text")
                              ? Simulation::from_json(call.text("case_text"), method, settings)
                              : Simulation(call.text("case_file"), method, settings);
  Json answer{{"case", Json::parse(simulation.case_json())},
              {"flavors", simulation.flavors()},
              {"cells", simulation.cells()},
              {"length_cm", simulation.length_cm()},
              {"warnings", simulation.warnings()}};
  check_interruption();  // since nobody would then drop it
  answer["simulation"] = Simulations::all().add(std::move(simulation));
  return answer;
}

Json answer_advance(Call& call) {
  return with_simulation(call, [&](Simulation& simulation) {
    simulation.advance_to(call.request.at("time_s").get<double>());
    return Json();
  });
}

Json answer_time(Call& call) {
  return with_simulation(call, [](Simulation& simulation) { return Json(simulation.time_s()); });
}

Json answer_field(Call& call) {
  const auto number = [&](const char* key) { return call.request.at(key).get<int>(); };
  const auto kind = call.request.at("antineutrinos").get<bool>() ? Simulation::Kind::antineutrino
                                                                 : Simulation::Kind::neutrino;
  return with_simulation(call, [&](Simulation& simulation) {
    const Simulation::Field field =
        call.request.contains("axis")
            ? simulation.flux_per_cm3(kind, number("axis"), number("a"), number("b"))
            : simulation.density_per_cm3(kind, number("a"), number("b"));
    std::vector<double> parts;
    parts.reserve(2 * field.size());
    for (const std::complex<double>& value : field) {
      parts.insert(parts.end(), {value.real(), value.imag()});
    }
    return call.arrays.add(std::move(parts));
  });
}

void drop_simulation(int number) { Simulations::all().drop(number); }

}  // namespace moa::python
