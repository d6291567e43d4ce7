#include "comparison/tables/paper_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "comparison/tables/paper_columns.hpp"
#include "methods/registry.hpp"
#include "simulation/setup/automatic_setup.hpp"

namespace moa {
namespace {

/// One row for each case. Cases of one name are told apart by their directories.
std::vector<PaperRow> rows_of_cases(const std::vector<Result>& results, bool tell_apart) {
  std::map<std::string, int> cases_named;
  for (const Result& result : results) {
    ++cases_named[result.name];
  }
  std::vector<PaperRow> rows;
  rows.reserve(results.size());
  for (const Result& result : results) {
    const bool ambiguous = tell_apart && !result.directory.empty() && cases_named[result.name] > 1;
    rows.push_back(
        {&result, ambiguous ? result.name + " (" + result.directory + ")" : result.name});
  }
  return rows;
}

std::vector<PaperRow> rows_of_methods(const std::vector<PaperRow>& cases) {
  std::vector<PaperRow> rows;
  for (const PaperRow& row : cases) {
    bool continues = false;
    bool all_finished = true;
    for (const auto& [name, found] : row.result->methods) {
      rows.push_back({row.result, row.label, name, &found, continues});
      continues = true;
      all_finished = all_finished && found.finished;
    }
    // A run that stopped between two methods must not pass for a whole run of the first.
    if (row.result->methods.empty() || (!row.result->finished && all_finished)) {
      rows.push_back({.result = row.result, .label = row.label, .continues = continues});
    }
  }
  return rows;
}

std::string status_of_row(const PaperRow& row) {
  if (!row.result->error.empty()) {
    return "FAILED";
  }
  if (row.found == nullptr) {
    return "not started";
  }
  std::string status = name_of_enum(row.found->status);
  if (row.found->finished) {
    return status;
  }
  // A run that has not risen yet may still do so.
  return row.found->status == Status::stable ? "unfinished" : status + ", unfinished";
}

/// Those that entered the mean, which in an unfinished run are fewer than planned.
int seeds_of_row(const PaperRow& row) {
  return row.found == nullptr ? 1 : std::max(1, static_cast<int>(row.found->runs.size()));
}

MethodSetting setting_of_row(const PaperRow& row) {
  const Method* method = find_method(row.method);
  return method != nullptr && row.result->setup ? method->describe(*row.result->setup)
                                                : MethodSetting();
}

/// Such as "invariant scheme, flavor_traced closure".
std::string scheme_of_row(const PaperRow& row) {
  const MethodSetting setting = setting_of_row(row);
  return (setting.scheme.empty() ? "" : setting.scheme + " scheme") +
         (setting.closure.empty() ? "" : ", " + setting.closure + " closure");
}

PaperColumn words_column(const std::string& key, const std::string& name,
                         const std::function<std::string(const PaperRow&)>& words) {
  return {{{key}, {name}}, [words](const PaperRow& row) { return TableCell::text(words(row)); }};
}

PaperColumn name_column() { return words_column("case", "Case", &PaperRow::label); }

/// What a row with a method is about. The notes say what all rows share.
std::vector<PaperColumn> run_columns(const std::vector<PaperRow>& rows) {
  PaperColumn status = words_column("status", "Status", status_of_row);
  status.is_plain = [](const PaperRow& row) { return status_of_row(row) == "saturated"; };
  PaperColumn seeds{{{"seeds"}, {"Seeds"}}, [](const PaperRow& row) {
                      const int count = seeds_of_row(row);
                      return row.method.empty() ? TableCell()
                                                : TableCell::number(count, std::to_string(count));
                    }};
  seeds.is_plain = [most = std::ranges::max(rows, {}, seeds_of_row)](const PaperRow& row) {
    return row.method.empty() || seeds_of_row(row) == seeds_of_row(most);
  };
  return {name_column(), words_column("method", "Method", &PaperRow::method), status, seeds};
}

/// "PREFIX: text." if all cases have the same text, and otherwise one for each text, with its
/// cases.
void add_row_notes(const std::vector<PaperRow>& rows, const std::string& prefix,
                   const std::function<std::string(const PaperRow&)>& text_of, Table& table) {
  ByName<std::vector<std::string>> groups;
  std::vector<std::string> all_labels;
  for (const PaperRow& row : rows) {
    add_once(all_labels, row.label);
    if (const std::string text = text_of(row); !text.empty()) {
      add_once(groups[text], row.label);
    }
  }
  for (const auto& [text, labels] : groups) {
    const bool holds_for_all = groups.size() == 1 && labels == all_labels;
    const std::string which = holds_for_all ? "" : fmt::format(" ({})", fmt::join(labels, "; "));
    table.notes.push_back(fmt::format("{}{}: {}.", prefix, which, text));
  }
}

Table fill_table(std::string caption, const std::vector<std::vector<PaperColumn>>& parts,
                 const std::vector<PaperRow>& rows, bool keep_all) {
  Table table{.caption = std::move(caption)};
  table.rows.resize(rows.size());
  for (const std::vector<PaperColumn>& part : parts) {
    for (const PaperColumn& column : part) {
      if (!keep_all && column.is_plain && std::ranges::all_of(rows, column.is_plain)) {
        continue;
      }
      table.columns.push_back(column.heading);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        table.rows[i].cells.push_back(column.cell(rows[i]));
        table.rows[i].continues = rows[i].continues;
      }
    }
  }
  return table;
}

Table table_of_parameters(const std::vector<PaperRow>& cases) {
  PaperColumn status = words_column("status", "Status", [](const PaperRow& row) {
    return row.result->error.empty() ? "" : status_of_row(row);
  });
  status.is_plain = [](const PaperRow& row) { return row.result->error.empty(); };
  Table table = fill_table(
      "Initial number densities, flux factors and grids. The heavy density is the sum of four "
      "species.",
      {{name_column(), status}, parameter_columns()}, cases, false);
  add_row_notes(
      cases, "Gas",
      [](const PaperRow& row) {
        return row.result->setup && row.result->setup->gas_varies() ? "the mean over its profile"
                                                                    : "";
      },
      table);
  return table;
}

void add_seed_note(const std::vector<PaperRow>& rows, const std::string& more, Table& table) {
  const int seeds = seeds_of_row(std::ranges::max(rows, {}, seeds_of_row));
  if (seeds > 1) {
    const bool differ = std::ranges::any_of(rows, [&](const PaperRow& row) {
      return !row.method.empty() && seeds_of_row(row) != seeds;
    });
    table.notes.push_back(fmt::format(
        "Means over {} seeds. Brackets give the standard deviation in the last digits{}.",
        differ ? "the" : std::to_string(seeds), more));
  }
}

void add_emu_note(const std::vector<PaperRow>& rows, Table& table) {
  if (std::ranges::count(rows, emu_method_name, &PaperRow::method) > 0) {
    table.notes.emplace_back(
        "Emu's A is a root mean square, so it does not compare with Moa's mean.");
  }
}

void add_published_note(const std::vector<PaperRow>& rows, Table& table) {
  add_row_notes(
      rows, "Published",
      [](const PaperRow& row) {
        return row.result->published ? row.result->published->source : "";
      },
      table);
}

void add_reference_note(const std::vector<PaperRow>& rows, const PaperTableOptions& options,
                        Table& table) {
  if (options.differences) {
    add_row_notes(
        rows, "Differences",
        [](const PaperRow& row) { return "each method minus " + row.result->reference_name(); },
        table);
  }
}

DisplayUnits units_of_rows(const std::vector<PaperRow>& rows) {
  std::vector<double> rates(rows.size());
  std::ranges::transform(rows, rates.begin(), [](const PaperRow& row) {
    return row.found != nullptr ? (*row.found)[Metric::growth_rate].value_or(0) : 0;
  });
  return units_for_growths(rates);
}

/// Where a column means something else than its heading says.
void add_meaning_notes(const std::vector<PaperRow>& rows, Table& table) {
  add_row_notes(
      rows, "Coherence",
      [](const PaperRow& row) {
        const bool in_flux = row.result->setup && row.result->setup->perturbation.in_flux;
        return in_flux ? "A is that of the flux" : "";
      },
      table);
  add_row_notes(
      rows, "Growth",
      [](const PaperRow& row) { return row.result->setup ? note_on_line(*row.result->setup) : ""; },
      table);
}

/// For the flags on the metrics that the table shows.
void add_flag_notes(const std::vector<PaperRow>& rows, const std::vector<Metric>& shown,
                    Table& table) {
  std::vector<Flag> flags;
  for (const PaperRow& row : rows) {
    if (row.found != nullptr) {
      std::ranges::copy(flags_on(row.found->flags, shown), std::back_inserter(flags));
    }
  }
  std::ranges::copy(notes_on_marks(flags), std::back_inserter(table.notes));
}

Table table_of_results(const std::vector<PaperRow>& rows, const PaperTableOptions& options) {
  Table table = fill_table(
      "Results: the mean coherence A at saturation, the share of it left after the decoherence "
      "delay, the asymptotic survival, the growth rate and the fastest mode.",
      {run_columns(rows), result_columns(options, units_of_rows(rows))}, rows, false);
  add_seed_note(rows, ", and for the wavenumber at least π/L", table);
  if (table.notes.empty()) {
    table.notes.emplace_back("One seed. Brackets give π/L in the last digits.");
  }
  add_flag_notes(rows, metrics_that_are(MetricRole::compared), table);
  add_meaning_notes(rows, table);
  for (const Method& method : all_methods()) {
    add_row_notes(
        rows, method.label,
        [&](const PaperRow& row) { return row.method == method.name ? scheme_of_row(row) : ""; },
        table);
  }
  add_reference_note(rows, options, table);
  add_emu_note(rows, table);
  if (options.published) {
    add_published_note(rows, table);
  }
  if (options.theory) {
    table.notes.emplace_back("Theory: the fastest linear mode that the box holds.");
    add_row_notes(
        rows, "No linear theory",
        [](const PaperRow& row) {
          const MethodTheory* theory = row.result->theory_of(row.method);
          return theory != nullptr ? theory->why_none : "";
        },
        table);
  }
  return table;
}

Table table_of_times(const std::vector<PaperRow>& rows, const PaperTableOptions& options) {
  Table table = fill_table(
      "The initial mean coherence A over the electron neutrino density, and the time of "
      "saturation.",
      {run_columns(rows), time_columns(options, units_of_rows(rows))}, rows, false);
  add_seed_note(rows, "", table);
  add_flag_notes(rows, {Metric::saturation_time}, table);
  add_meaning_notes(rows, table);
  add_reference_note(rows, options, table);
  add_emu_note(rows, table);
  if (options.published) {
    add_published_note(rows, table);
  }
  return table;
}

std::string flags_of_row(const PaperRow& row) {
  return row.found == nullptr ? ""
                              : fmt::format("{}", fmt::join(flag_names(row.found->flags), " "));
}

Table merged_table(const std::vector<PaperRow>& rows, const PaperTableOptions& options) {
  const auto words = [](const std::string& key, std::string (*text)(const PaperRow&)) {
    return words_column(key, key, text);
  };
  const std::vector<PaperColumn> none;
  return fill_table(
      "",
      {run_columns(rows),
       options.results ? result_columns(options, units_of_rows(rows)) : none,
       options.times ? time_columns(options, units_of_rows(rows)) : none,
       options.parameters ? parameter_columns() : none,
       {words("scheme", [](const PaperRow& row) { return setting_of_row(row).scheme; }),
        words("closure", [](const PaperRow& row) { return setting_of_row(row).closure; }),
        words("directory", [](const PaperRow& row) { return row.result->directory; }),
        words("error", [](const PaperRow& row) { return row.result->error; }),
        words("flags", flags_of_row)}},
      rows, true);
}

}  // namespace

std::vector<Table> paper_tables(const std::vector<Result>& results,
                                const PaperTableOptions& options) {
  const std::vector<PaperRow> cases = rows_of_cases(results, !options.merged);
  const std::vector<PaperRow> rows = rows_of_methods(cases);
  if (options.merged) {
    return {merged_table(rows, options)};
  }
  std::vector<Table> tables;
  if (options.parameters) {
    tables.push_back(table_of_parameters(cases));
  }
  if (options.results) {
    tables.push_back(table_of_results(rows, options));
  }
  if (options.times) {
    tables.push_back(table_of_times(rows, options));
  }
  return tables;
}

}  // namespace moa
