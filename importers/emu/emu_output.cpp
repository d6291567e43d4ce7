// reduced0D.dat, in which Emu's `development` branch writes a row of domain means at each step.
#include <fmt/format.h>

#include <algorithm>

#include "core/base/errors.hpp"
#include "importers/emu/sample_log.hpp"
#include "io/text/text_rows.hpp"
#include "io/text/typed_words.hpp"

namespace moa::emu {
namespace {

using OutputCells = std::vector<std::string_view>;

bool is_header(const OutputCells& cells) {
  return !parse_number(cells.front()) && std::ranges::count(cells, "time", column_name) > 0;
}

/// A run that restarts in a new folder writes no header. Each flavor has 8 columns, or 20 with the
/// pressure; 4 stand before them, and 3 or 4 after.
std::optional<OutputColumns> columns_by_count(std::size_t count) {
  for (const int flavors : {2, 3}) {
    for (const std::size_t each : {8, 20}) {
      OutputColumns columns{.count = count, .flavors = flavors, .coherence = 4 + each * flavors};
      for (int a = 0; a < flavors; ++a) {
        const std::size_t first = 4 + each * a;
        columns.density[neutrino][a] = first;
        columns.density[antineutrino][a] = first + 1;
        columns.flux[neutrino][a] = {first + 2, first + 3, first + 4};
        columns.flux[antineutrino][a] = {first + 5, first + 6, first + 7};
      }
      if (count == columns.coherence + 3 || count == columns.coherence + 4) {
        return columns;
      }
    }
  }
  return std::nullopt;
}

class OutputReader {
 public:
  explicit OutputReader(const InputText& input) : input_(input), rows_(input) {}

  Output read() {
    while (rows_.next()) {
      if (is_header(rows_.cells())) {
        use_header();
      } else if (!rows_.is_comment() &&
                 (!log_.samples().empty() || count_numbers(rows_.cells()) >= 2)) {
        read_row();  // what has no numbers and stands above them is a caption or the units
      }
    }
    rows_.check_commas();
    if (broken_) {
      log_.warn(fmt::format("The last row ({}) is cut off or damaged, and is left out.",
                            input_.position(broken_->place)));
    }
    return log_.finish(input_.name());
  }

 private:
  struct BrokenRow {
    std::string_view place;
    std::size_t cells;
    double restart_by;  // the highest step with which a restart could follow it
  };

  [[nodiscard]] ColumnRefusal refusal() const {
    return [this](std::size_t column, const std::string& problem) {
      input_.refuse(rows_.cells()[column], problem);
    };
  }

  void use_header() {
    const OutputColumns named = columns_by_title(rows_.cells(), refusal());
    if (columns_ && columns_->flavors != named.flavors) {
      input_.refuse(rows_.cells().front(), "this header has other flavors than the rows above");
    }
    columns_ = named;
  }

  void read_row() {
    const OutputCells& cells = rows_.cells();
    if (!columns_) {
      columns_ = columns_by_count(cells.size());
      if (!columns_) {
        input_.refuse(cells.front(),
                      "this is not Emu's reduced0D.dat: no header above this row names the step, "
                      "the time, N00 and N_offdiag_mag");
      }
      log_.warn("The file has no header, so the columns are in Emu's order.");
    }
    // No digit may be missing from a cell that is used.
    if (cells.size() != columns_->count ||
        (rows_.ends_abruptly() && columns_->coherence + 1 == cells.size())) {
      set_broken_row_aside();
      return;
    }
    const OutputRow row{*columns_, std::bind_front(&TextRows::number, &rows_), refusal()};
    if (broken_) {
      if (static_cast<double>(row.sample().step) > broken_->restart_by) {
        refuse_broken_row();
      }
      log_.count_replaced_row();
      broken_.reset();
    }
    log_.append(row);
  }

  /// A kill cuts a row off, and a restart may go on in that same line. Any other such row is wrong.
  void set_broken_row_aside() {
    if (broken_) {
      refuse_broken_row();
    }
    const OutputCells& cells = rows_.cells();
    const double next_step =
        log_.samples().empty() ? 0 : static_cast<double>(log_.samples().back().step) + 1;
    const double step = std::max(next_step, parse_number(cells.front()).value_or(0));
    broken_ = {cells.front(), cells.size(), step + (cells.size() > columns_->count ? 1 : 0)};
  }

  [[noreturn]] void refuse_broken_row() const {
    input_.refuse(broken_->place, fmt::format("the row has {} values, but the file has {} columns",
                                              broken_->cells, columns_->count));
  }

  const InputText& input_;
  TextRows rows_;
  std::optional<OutputColumns> columns_;
  std::optional<BrokenRow> broken_;
  SampleLog log_;
};

}  // namespace

Output read_output(const InputText& input) {
  if (input.text().starts_with("‰HDF")) {
    throw InputError(input.name() +
                     ": this is HDF5, which cannot be read from a pipe. Give the file's name");
  }
  return OutputReader(input).read();
}

}  // namespace moa::emu
