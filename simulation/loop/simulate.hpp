// The one loop that runs any solver. It works in memory: files are one of its observers.
#pragma once

#include "methods/interface/method.hpp"
#include "simulation/loop/observer.hpp"

namespace moa {

/// All that a run leaves.
struct RunRecord {
  History history;
  SolverNeeds needs{};
  bool finished = false;
  double steps = 0;
  double stepping_s = 0;
};

/// Runs a method that takes steps on a complete case, until its end or until an observer stops it.
/// Throws NonFiniteError if it diverges. Collective.
RunRecord simulate(const Case& setup, const Method& method,
                   const std::vector<Observer*>& observers = {}, const Communicator& ranks = {});

class RunLoop;

/// The same on one rank, for a run that goes on when the end of its case is raised. The case must
/// outlive it.
class ContinuedRun {
 public:
  ContinuedRun(const Case& setup, const Method& method, std::vector<Observer*> observers);
  ContinuedRun(const ContinuedRun&) = delete;
  ContinuedRun& operator=(const ContinuedRun&) = delete;
  ~ContinuedRun();

  const RunRecord& run_to_end();

 private:
  std::unique_ptr<RunLoop> loop_;
  RunRecord record_;
};

}  // namespace moa
