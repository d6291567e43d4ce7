#include "studies/batch/memory_run.hpp"

#include "core/compute/interruption.hpp"
#include "methods/registry.hpp"
#include "studies/batch/extension.hpp"

namespace moa {
namespace {

class InterruptionObserver final : public Observer {
 public:
  Request poll(const LiveRun& /*run*/) override {
    return is_interrupted() ? Request::stop : Request::nothing;
  }
};

/// One seed, with the runs of its methods.
struct SeedInMemory {
  Case setup;
  ByName<std::unique_ptr<ContinuedRun>> runs{};
};

}  // namespace

Result run_in_memory(RunRequest request, bool keeps_solvers) {
  InterruptionObserver observer;
  std::vector<SeedInMemory> seeds(request.seeds);
  std::vector<ByName<MethodResult>> results(request.seeds);
  while (true) {
    for (int member = 0; member < request.seeds; ++member) {
      SeedInMemory& seed = seeds[member];
      seed.setup = request.member_case(member);
      for (const std::string& name : request.methods) {
        const Method& method = method_named(name);
        if (!method.takes_steps()) {
          // Neither the seed nor the end changes its answer.
          const MethodResult* known = results.front().find(name);
          MethodResult found = known != nullptr ? *known : evaluate(seed.setup, method);
          found.seed = seed.setup.perturbation.seed;
          results[member][name] = std::move(found);
          continue;
        }
        std::unique_ptr<ContinuedRun>& run = seed.runs[name];
        if (!run) {
          run =
              std::make_unique<ContinuedRun>(seed.setup, method, std::vector<Observer*>{&observer});
        }
        const RunRecord& record = run->run_to_end();
        check_interruption();
        results[member][name] = result_of_run(seed.setup, record);
        if (!keeps_solvers) {
          run.reset();
        }
      }
    }
    Result result = result_of_request(request, results);
    const std::optional<double> end_s = later_end_s(request, result);
    if (!end_s) {
      return result;
    }
    request.setup.time.end_s = end_s;
  }
}

}  // namespace moa
