// A table of a case, from a file as spreadsheets save it.
#pragma once

#include "io/cases/options.hpp"
#include "io/text/input_text.hpp"

namespace moa {

struct TableFile {
  NumberRows rows;                 // in the order of the columns of one of the layouts
  std::vector<std::size_t> lines;  // where each row stands in the file, from 1
};

/// An angle in the file becomes its cosine. Throws InputError.
TableFile parse_table_file(const InputText& input, const RowsType& type);

}  // namespace moa
