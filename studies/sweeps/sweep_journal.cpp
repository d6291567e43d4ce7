#include "studies/sweeps/sweep_journal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files/files.hpp"
#include "io/text/typed_words.hpp"
#include "methods/registry.hpp"

namespace moa {
namespace {

bool is_row_of_points(const std::string& line) {
  const Json row = Json::parse(line, nullptr, false);
  return row.is_array() && row.size() == 3 && row[0].is_string() && row[1].is_array() &&
         row[2].is_string();
}

void check_stored_plan(const SweepPlan& plan, const std::filesystem::path& file) {
  auto points = static_cast<double>(std::max<std::size_t>(plan.points.rows.size(), 1));
  for (const VariedKey& varied : plan.points.varied) {
    points *= static_cast<double>(varied.values.size());
  }
  const auto is_flavor_count = [](int flavors) { return flavors == 2 || flavors == 3; };
  if (points < 1 || points > most_points || plan.methods.empty() || plan.seeds < 1 ||
      plan.seeds > most_seeds || plan.flavors.empty() ||
      !std::ranges::all_of(plan.flavors, is_flavor_count) ||
      (!plan.reference.empty() && std::ranges::count(plan.methods, plan.reference) == 0)) {
    throw InputError(file.string() + ": the file is damaged: its first line is no valid plan");
  }
  for (const std::string& method : plan.methods) {
    if (find_method(method) == nullptr) {
      throw InputError(file.string(), "a method", quoted_excerpt(method),
                       fmt::format("this Moa knows only {}", fmt::join(method_names(), ", ")));
    }
  }
}

}  // namespace

bool is_sweep_directory(const std::filesystem::path& directory) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(directory / sweep_journal_name, ignored);
}

std::string plan_text(const SweepPlan& plan) {
  Json head = json_of(plan);
  head["rows"] = plan.points.rows.size();
  std::string text = compact(head) + "\n";
  for (const std::string& row : plan.points.rows) {
    text += row + "\n";
  }
  return text;
}

SweepPlan read_plan(std::istream& lines, const std::filesystem::path& file) {
  std::string line;
  std::getline(lines, line);
  const Json head = Json::parse(line, nullptr, false);
  if (!head.contains("format") || !head["format"].is_number_integer()) {
    throw InputError(file.string() + ": the file is damaged, or it is not Moa's");
  }
  check_format(file, head["format"].get<std::int64_t>(), sweep_format);
  auto plan = read_json_as<SweepPlan>(head, file);
  const auto rows = read_json_as<std::size_t>(head.value("rows", Json()), file);
  while (plan.points.rows.size() < rows) {
    if (!std::getline(lines, line) || !is_row_of_points(line)) {
      throw InputError(fmt::format("{}: the file is damaged at line {}", file.string(),
                                   plan.points.rows.size() + 2));
    }
    plan.points.rows.push_back(line);
  }
  check_stored_plan(plan, file);
  return plan;
}

SweepJournal::SweepJournal(const std::filesystem::path& directory)
    : file_(directory / sweep_journal_name), input_(file_, std::ios::binary) {
  if (!input_) {
    throw InputError(fmt::format("{}: this is not the directory of a sweep: it has no {}",
                                 directory.string(), sweep_journal_name));
  }
  plan_ = read_plan(input_, file_);
  offsets_.resize(plan_.points.count());
  end_ = input_.tellg();
  if (end_ < 0) {
    throw InputError(file_.string() + ": the file is damaged: its plan is cut short");
  }
}

int SweepJournal::read_records(const std::function<void(const PointRecord&)>& take) {
  int damaged = 0;
  for (std::string line; std::getline(input_, line) && !input_.eof();
       end_ += std::ssize(line) + 1) {
    try {
      const auto record = read_json_as<PointRecord>(Json::parse(line, nullptr, false), file_);
      if (record.index < 0 || record.index >= std::ssize(offsets_)) {
        throw InputError("there is no such point");
      }
      offsets_[record.index] = end_;
      take(record);
    } catch (const InputError&) {
      ++damaged;
    }
  }
  return damaged;
}

void SweepJournal::append(int index, const std::string& line) {
  if (!output_.is_open()) {
    std::error_code error;
    std::filesystem::resize_file(file_, end_, error);
    if (error) {
      throw_write_error(file_, error.value());
    }
    output_.open(file_, std::ios::app | std::ios::binary);
  }
  if (!(output_ << line << '\n' << std::flush)) {
    throw_write_error(file_, errno);
  }
  offsets_[index] = end_;
  end_ += std::ssize(line) + 1;
  // A kill loses nothing that was written. This bounds what a crash of the machine can lose.
  constexpr double longest_unsynced_s = 5;
  if (wall_clock_s() - synced_s_ > longest_unsynced_s) {
    sync_file(file_);
    synced_s_ = wall_clock_s();
  }
}

std::optional<Json> SweepJournal::record_of(int index) {
  if (offsets_[index] == 0) {
    return std::nullopt;
  }
  std::string line;
  input_.clear();
  std::getline(input_.seekg(offsets_[index]), line);
  return Json::parse(line);
}

}  // namespace moa
