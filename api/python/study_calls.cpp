// moa.stability, moa.run, moa.score_closures, moa.sweep and moa.open_sweep.
#include "api/python/call.hpp"
#include "api/python/turns.hpp"
#include "studies/cases/single_case.hpp"
#include "studies/closures/closure_study.hpp"
#include "studies/closures/score_files.hpp"
#include "studies/inspection/named_wavevectors.hpp"
#include "studies/inspection/stability.hpp"
#include "studies/store/result_json.hpp"
#include "studies/store/stored_runs.hpp"
#include "studies/sweeps/sweep.hpp"
#include "studies/sweeps/sweep_files.hpp"

namespace moa::python {
namespace {

std::optional<std::string> text_if_given(const Call& call, const char* key) {
  return call.request.contains(key) ? std::optional(call.text(key)) : std::nullopt;
}

CaseOrder order_of(const Call& call) {
  return {.file = call.text("case_file"),
          .settings = call.texts("settings"),
          .methods = listed_methods(call.text("methods")),
          .reference = call.text("reference"),
          .seeds = call.request.value("seeds", 1),
          .directory = call.text("out"),
          .overwrite = call.request.value("overwrite", false)};
}

/// HDF5 must not be called by two threads at once, and one study uses all cores anyway.
std::unique_lock<std::mutex> turn_to_write_files() {
  static std::mutex mutex;
  return wait_for_turn<std::unique_lock<std::mutex>>(mutex);
}

RunControl timed_control(const Call& call) {
  const double end_s =
      wall_clock_s() + call.request.value("max_wall_s", std::numeric_limits<double>::infinity());
  RunControl control = call.control;
  control.stop_requested = [&call, end_s] {
    return call.control.stop_requested() || wall_clock_s() >= end_s;
  };
  return control;
}

Json columns_answer(const ByName<Column>& columns, Arrays& arrays) {
  Json answer = Json::object();
  for (const auto& [name, column] : columns) {
    const auto* numbers = std::get_if<std::vector<double>>(&column);
    answer[name] = numbers != nullptr ? arrays.add(*numbers)
                                      : Json(std::get<std::vector<std::string>>(column));
  }
  return answer;
}

Json sweep_answer(const SweepColumns& sweep, Arrays& arrays) {
  Json answer{{"summary", sweep_summary(sweep)},
              {"points", columns_answer(sweep.of_points(), arrays)},
              {"gas", columns_answer(sweep.of_gas(), arrays)}};
  for (const auto& [method, columns] : sweep.of_methods()) {
    answer["methods"][method] = columns_answer(columns, arrays);
  }
  return answer;
}

}  // namespace

Json answer_stability(Call& call) {
  const theory::Wavevectors wavevectors = wavevectors_named(call.text("k"), call.text("along"));
  const CaseOrder order = order_of(call);
  const std::optional<std::string> text = text_if_given(call, "case_text");
  const auto [setup, warnings] =
      text ? read_user_case(InputText("the case", *text), order.settings, "")
           : read_user_case(order.file, order.settings);
  std::ranges::for_each(warnings, call.control.notify);
  const StabilityReport report = stability_report(setup, wavevectors);
  Json answer{{"report", to_json(report)}, {"has_failed_search", report.has_failed_search()}};
  if (call.request.value("curves", false)) {
    answer["curves"] = stability_curves(setup, wavevectors, report);
  }
  return answer;
}

Json answer_run(Call& call) {
  const auto turn = turn_to_write_files();
  return json_of(run_case(order_of(call), {}, timed_control(call)));
}

Json answer_open_run(Call& call) {
  const auto turn = turn_to_write_files();
  return json_of(stored_result(call.text("directory")));
}

Json answer_closures(Call& call) {
  const auto turn = turn_to_write_files();
  const CaseOrder order = order_of(call);
  ClosureStudy study{.closures = closures_to_score(call.text("only")),
                     .seeds = order.seeds,
                     .directory = order.directory,
                     .overwrite = order.overwrite,
                     .with_runs = call.request.value("runs", true),
                     .reuse = call.text("reuse")};
  for (const std::string& file : call.texts("case_files")) {
    study.cases.push_back(read_case_to_score(file, order.settings, {}, call.control));
  }
  const Json entries = json_of(run_closure_study(study, {}, call.control));
  return {{"directory", study.directory.string()}, {"entries", entries}};
}

Json answer_sweep(Call& call) {
  const auto turn = turn_to_write_files();
  const SweepOrder order{
      order_of(call),
      call.texts("vary"),
      call.text("rows_file"),
      {call.text("slice"), call.request.value("sample", 0), call.request.value("fastest", 0)},
      call.request.value("keep_runs", false),
      text_if_given(call, "case_text"),
      text_if_given(call, "rows_text")};
  const RunControl control = timed_control(call);
  const SweepOptions options{.writes_files = !order.directory.empty(),
                             .tells_cost = call.request.value("progress", false)};
  return sweep_answer(run_sweep(order, options, {}, control)->columns(), call.arrays);
}

Json answer_open_sweep(Call& call) {
  return sweep_answer(SweepStore(call.text("directory"), call.control).columns(), call.arrays);
}

}  // namespace moa::python
