#include "studies/sweeps/sweep_files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/algorithm/string/replace.hpp>
#include <fstream>

#include "core/base/version.hpp"
#include "io/files/partial_file.hpp"
#include "io/tables/escape.hpp"
#include "studies/sweeps/model_scores.hpp"

namespace moa {
namespace {

constexpr std::array gas_columns_in_csv{"crossing", "crossing_depth", "error"};

std::string csv_cell(const Column& column, int index) {
  if (const auto* texts = std::get_if<std::vector<std::string>>(&column)) {
    return escape_csv((*texts)[index]);
  }
  const double value = std::get<std::vector<double>>(column)[index];
  return std::isnan(value) ? "" : fmt::to_string(value);
}

std::string csv_titles(const SweepColumns& sweep) {
  std::vector<std::string> results = sweep.of_methods().front().second.names();
  results.insert(results.begin(), "method");
  results.insert(results.end(), gas_columns_in_csv.begin(), gas_columns_in_csv.end());
  std::vector<std::string> taken = results;
  taken.emplace_back("point");
  std::vector<std::string> titles = titles_beside(sweep.plan().points, taken);
  std::ranges::transform(titles, titles.begin(), escape_csv);
  return fmt::format("point,{},{}\n", fmt::join(titles, ","), fmt::join(results, ","));
}

/// HDF5 takes a slash for a path, and a dot alone for the group itself.
std::string dataset_name(std::string title) {
  boost::replace_all(title, "%", "%25");
  boost::replace_all(title, "/", "%2F");
  boost::replace_all(title, std::string(1, '\0'), "%00");
  return title == "." ? "%2E" : title;
}

void write_columns(const hdf5::Node& group, const ByName<Column>& columns) {
  std::vector<std::string> names;
  for (const auto& [title, column] : columns) {
    names.push_back(dataset_name(title));
    if (const auto* numbers = std::get_if<std::vector<double>>(&column)) {
      group.write_dataset(names.back(), {numbers->size()}, *numbers);
    } else {
      group.write_texts(names.back(), std::get<std::vector<std::string>>(column));
    }
  }
  group.set_texts("order", names);
}

}  // namespace

std::vector<std::string> titles_beside(const Points& points,
                                       const std::vector<std::string>& taken) {
  const std::vector<PointColumn> columns = points.columns();
  std::vector<std::string> titles;
  for (const PointColumn& column : columns) {
    std::string title = column.name;
    while (std::ranges::count(taken, title) > 0 ||
           (title != column.name && std::ranges::count(columns, title, &PointColumn::name) > 0)) {
      title.insert(0, "label_");
    }
    titles.push_back(title);
  }
  return titles;
}

std::string csv_lines(const SweepColumns& sweep, int index) {
  const Points& points = sweep.plan().points;
  const std::vector<PointColumn> columns = points.columns();
  const Point point = points.at(index);
  std::string start = std::to_string(index);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string text = text_of_value(point.values[i]);
    const bool is_number =
        point.values[i].is_number() || columns[i].kind == ColumnKind::number_label;
    start += "," + (is_number ? text : escape_csv(text));
  }
  std::string lines;
  for (const auto& [method, results] : sweep.of_methods()) {
    lines += start + "," + escape_csv(method);
    for (const auto& [name, column] : results) {
      lines += "," + csv_cell(column, index);
    }
    for (const char* name : gas_columns_in_csv) {
      lines += "," + csv_cell(*sweep.of_gas().find(name), index);
    }
    lines += "\n";
  }
  return lines;
}

void write_sweep_csv(const std::filesystem::path& directory, const SweepColumns& sweep) {
  const std::filesystem::path path = directory / sweep_csv_name;
  const PartialFile partial(path);
  std::ofstream file(partial.path(), std::ios::binary);
  file << csv_titles(sweep);
  for (int index = 0; index < sweep.plan().points.count() && file; ++index) {
    if (sweep.state(index) != PointState::open) {
      file << csv_lines(sweep, index);
    }
  }
  file.close();
  if (!file) {
    throw_write_error(path, errno);
  }
  commit_file(partial.path(), path);
}

Json sweep_summary(const SweepColumns& sweep) {
  const SweepPlan& plan = sweep.plan();
  Json keys = Json::array();
  for (const PointColumn& column : plan.points.columns()) {
    if (column.kind == ColumnKind::key) {
      keys.push_back(column.name);
    }
  }
  Json varied = Json::object();
  for (const VariedKey& one : plan.points.varied) {
    varied[one.key] = one.values.size();
  }
  return {{"format", sweep_format},
          {"moa_version", version()},
          {"moa_commit", plan.moa_commit},
          {"name", plan.name},
          {"case_file", plan.case_file},
          {"source", plan.points.source},
          {"settings", plan.settings},
          {"methods", plan.methods},
          {"reference", plan.reference.empty() ? Json() : Json(plan.reference)},
          {"seeds", plan.seeds},
          {"points", plan.points.count()},
          {"rows", plan.points.rows.size()},
          {"keys", keys},
          {"vary", varied},
          {"finished", sweep.count(PointState::open) == 0},
          {"scores", json_of(score_models(sweep))}};
}

void write_sweep_hdf5(const std::filesystem::path& directory, const SweepColumns& sweep) {
  const std::filesystem::path path = directory / sweep_hdf5_name;
  const PartialFile partial(path);
  hdf5::File file = hdf5::File::create(partial.path());
  file.set_number<std::int64_t>("moaFormat", sweep_format);
  file.set_text("moaSweep", compact(sweep_summary(sweep)));
  write_columns(file.create_group("points"), sweep.of_points());
  write_columns(file.create_group("gas"), sweep.of_gas());
  {
    const hdf5::Node methods = file.create_group("methods");
    for (const auto& [method, columns] : sweep.of_methods()) {
      write_columns(methods.create_group(method), columns);
    }
  }
  file.close();
  commit_file(partial.path(), path);
}

}  // namespace moa
