// What Emu's reduced0D.dat and reduced0D.h5 share: their columns, and how rows become samples.
#pragma once

#include "importers/emu/emu.hpp"

namespace moa::emu {

inline constexpr std::size_t max_output_rows = 2'000'000;

/// Throws the InputError for a problem in a column, with its place in the file.
using ColumnRefusal = std::function<void(std::size_t column, const std::string& problem)>;

struct OutputColumns {
  std::size_t count = 0;
  int flavors = 2;
  std::size_t step = 0;
  std::size_t time = 1;
  std::size_t coherence = 0;
  PerSpecies<std::size_t> density{};
  PerSpecies<std::array<std::optional<std::size_t>, 3>> flux{};
};

/// "5:N00(1|ccm)" gives "n00".
std::string column_name(std::string_view title);

OutputColumns columns_by_title(const std::vector<std::string_view>& titles,
                               const ColumnRefusal& refuse);

struct OutputRow {
  const OutputColumns& columns;
  std::function<double(std::size_t column, std::string_view what)> number;
  ColumnRefusal refuse;

  [[nodiscard]] double within(std::size_t column, std::string_view what, double low,
                              double high) const;
  [[nodiscard]] Sample sample() const;
};

/// The samples of a run that may have been restarted.
class SampleLog {
 public:
  void append(const OutputRow& row);

  /// Counts a damaged row that a restart has made good.
  void count_replaced_row() { ++replaced_rows_; }

  [[nodiscard]] const std::vector<Sample>& samples() const { return output_.samples; }
  void warn(std::string text) { output_.warnings.push_back(std::move(text)); }

  /// Throws InputError, which names `file`, for fewer than two samples.
  Output finish(const std::string& file);

 private:
  Output output_;
  std::size_t replaced_rows_ = 0;
};

}  // namespace moa::emu
